"""Making the first account."""

import secrets
from datetime import timedelta
from hashlib import sha256

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from engine.errors import InputError
from webapp.teams.models import Invitation, Membership, Team, User

INVITATION_LIFE = timedelta(days=1)


@transaction.atomic
def invite_first_user() -> str | None:
    """Give the token of a new set-up link, in place of any earlier one, while nobody has joined."""
    if User.objects.exists():
        return None
    Invitation.objects.all().delete()
    token = secrets.token_urlsafe(24)
    Invitation.objects.create(token_hash=_hash(token), expires_at=timezone.now() + INVITATION_LIFE)
    return token


def is_invited(token: str) -> bool:
    return _invitation(token).exists()


@transaction.atomic
def join(token: str, user: User, team_name: str) -> Team:
    """Spend an invitation on a new user, who owns a new team."""
    spent, _ = _invitation(token).delete()
    if not spent:
        raise InputError("This link has been used or has expired.")
    user.save()
    team = Team.objects.create(name=team_name or "My team")
    Membership.objects.create(team=team, user=user, role=Membership.Role.OWNER)
    return team


def _invitation(token: str) -> QuerySet[Invitation]:
    return Invitation.objects.filter(token_hash=_hash(token), expires_at__gt=timezone.now())


def _hash(token: str) -> str:
    return sha256(token.encode()).hexdigest()
