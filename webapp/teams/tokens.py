"""API tokens. A token has whatever role its member has at the time."""

from contextlib import suppress
from datetime import timedelta

from django.db import OperationalError
from django.db.models import QuerySet
from django.utils import timezone

from engine.facade.basics import InputError
from webapp.teams.hashing import digest, new_secret
from webapp.teams.models import ApiToken, Membership

PREFIX = "seedwise_"
# A script that polls should not make the database write at every request.
LAST_USE_STEP = timedelta(minutes=1)


def create_token(membership: Membership, name: str) -> str:
    """Make a token and give its secret, which cannot be had again."""
    name = name.strip()
    if not 0 < len(name) <= 100:
        raise InputError("Give the token a name of up to 100 characters.", field="name")
    secret = PREFIX + new_secret()
    ApiToken.objects.create(membership=membership, name=name, token_hash=digest(secret))
    return secret


def membership_for(secret: str) -> Membership | None:
    """The member whose token this is, if any. Notes that the token was used."""
    matching = ApiToken.objects.filter(token_hash=digest(secret))
    token = matching.select_related("membership__team", "membership__user").first()
    if token is None:
        return None
    now = timezone.now()
    if token.last_used_at is None or now - token.last_used_at >= LAST_USE_STEP:
        with suppress(OperationalError):  # A full disk must not stop a token from reading.
            matching.update(last_used_at=now)
    return token.membership


def managed_by(membership: Membership) -> QuerySet[ApiToken]:
    """The tokens that a member may see and revoke: their own, or for an owner the team's."""
    tokens = ApiToken.objects.select_related("membership__user").order_by("-pk")
    if membership.is_owner:
        return tokens.filter(membership__team=membership.team_id)
    return tokens.filter(membership=membership)
