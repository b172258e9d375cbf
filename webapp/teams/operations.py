"""Making teams, and managing who is in them. `by` is the member who asks."""

from datetime import timedelta

from django.db import IntegrityError, transaction
from django.utils import timezone

from engine.facade.basics import InputError
from webapp.teams import mail
from webapp.teams.access import require_owner
from webapp.teams.models import Invitation, Membership, ResetLink, Team, User

SET_UP_LIFE = timedelta(days=1)
INVITATION_LIFE = timedelta(days=7)
EMAIL_TAKEN = "This email already has an account. Sign in with it, or use another email here."


@transaction.atomic
def invite_first_user() -> str | None:
    """Give the token of a new set-up link, in place of any earlier one, while nobody has joined."""
    if User.objects.exists():
        return None
    Invitation.objects.all().delete()
    return invite_new_team()


def invite_new_team() -> str:
    return Invitation.issue(SET_UP_LIFE)


@transaction.atomic
def invite(by: Membership, role: str, note: str = "") -> str:
    team = hold_team(by)
    Invitation.objects.filter(team=team, expires_at__lte=timezone.now()).delete()
    return Invitation.issue(INVITATION_LIFE, team=team, role=_known(role), note=note, made_by=by)


@transaction.atomic
def invite_by_mail(by: Membership, role: str, email: str, note: str = "") -> None:
    invitation = Invitation.find(invite(by, role, note or email[:100]))
    body = (
        f'{by.user.email} invites you to join the team "{by.team}" in Seedwise, with the role of '
        f"{role}.\n\nTo make your account, open this link. It works once, for "
        f"{INVITATION_LIFE.days} days from when you were invited."
    )
    mail.post(by.team, email, f'Join "{by.team}" in Seedwise', body, invitation=invitation)


@transaction.atomic
def withdraw(by: Membership, invitation: Invitation) -> None:
    Invitation.objects.filter(team=hold_team(by), pk=invitation.pk).delete()


@transaction.atomic
def join(invitation: Invitation, user: User, team_name: str = "") -> Membership:
    """Spend an invitation on a new user. If that fails, the invitation stays open."""
    if not invitation.spend():
        raise InputError("This link has been used or has expired. Ask for a new one.")
    try:
        user.save()
    except IntegrityError:
        raise InputError(EMAIL_TAKEN, field="email") from None
    team = invitation.team or Team.objects.create(name=team_name or "My team")
    return Membership.objects.create(team=team, user=user, role=invitation.role)


@transaction.atomic
def rename(by: Membership, name: str) -> None:
    Team.objects.filter(pk=hold_team(by).pk).update(name=name)


@transaction.atomic
def change_role(by: Membership, member: Membership, role: str) -> None:
    team = hold_team(by, member)
    if _known(role) != Membership.Role.OWNER:
        require_another_owner(member)
        Invitation.objects.filter(made_by=member).delete()
        ResetLink.objects.filter(made_by=member).delete()
    team.memberships.filter(pk=member.pk).update(role=role)


@transaction.atomic
def remove(by: Membership, member: Membership) -> None:
    """Delete a member's account, which ends its sessions, tokens and links and frees its email."""
    hold_team(by, member)
    require_another_owner(member)
    User.objects.filter(pk=member.user_id).delete()


def require_another_owner(member: Membership) -> None:
    owners = Membership.objects.filter(team=member.team_id, role=Membership.Role.OWNER)
    if not owners.exclude(pk=member.pk).exists():
        raise InputError("A team needs an owner. Make another member an owner first.")


def hold_team(by: Membership, member: Membership | None = None) -> Team:
    """Lock the team until the transaction ends, and check what may have changed meanwhile.

    Without this, two owners who remove each other at once would leave a team with none.
    """
    team = Team.objects.select_for_update(no_key=True).get(pk=by.team_id)
    require_owner(team.memberships.filter(pk=by.pk).first())
    if member and not team.memberships.filter(pk=member.pk).exists():
        raise InputError("That person is not in your team.")
    return team


def _known(role: str) -> str:
    if role not in Membership.Role.values:
        raise InputError("Choose a role: owner, analyst or viewer.", field="role")
    return role
