"""Changing a password, and the three ways to a reset link: by mail, owner or administrator."""

from datetime import timedelta

from axes.utils import reset as forget_failed_sign_ins
from django.db import transaction
from django.utils import timezone

from engine.facade.basics import InputError
from webapp.teams import mail
from webapp.teams.models import Letter, Membership, ResetLink, ResetRequest, User
from webapp.teams.operations import hold_team

LINK_LIFE = timedelta(days=1)
REQUEST_WINDOW = timedelta(hours=1)
MOST_REQUESTS_FOR_AN_EMAIL = 3
MOST_REQUESTS_FROM_AN_ADDRESS = 20
MAIL_PATIENCE = timedelta(hours=1)
"""Whoever has waited longer has found another way in, and would be alarmed by the mail."""

_SUBJECT = "Reset your Seedwise password"
_LETTER = """\
Someone asked to reset the password of your Seedwise account. If it was not you, ignore this \
mail: your password stays as it is.

To choose a new one, open this link. It works once, for a day."""


@transaction.atomic
def set_password(user: User, password: str) -> None:
    """This also ends the user's sessions, their reset links and any lock on their sign-in."""
    user.set_password(password)
    user.save(update_fields=["password"])
    ResetLink.objects.filter(user=user).delete()
    Letter.objects.filter(user=user, resets_password=True).delete()
    forget_failed_sign_ins(username=user.email.lower())


@transaction.atomic
def reset(link: ResetLink, password: str) -> None:
    if not link.spend():
        raise InputError("This link has been used or has expired. Ask for a new one.")
    set_password(link.user, password)


@transaction.atomic
def new_link(user: User, made_by: Membership | None = None) -> str:
    """Give the token of a reset link, in place of any earlier ones."""
    ResetLink.objects.filter(user=user).delete()
    return ResetLink.issue(LINK_LIFE, user=user, made_by=made_by)


def further_link(user: User) -> str:
    """Earlier links stay, or a stranger's request could cancel one that is on its way."""
    return ResetLink.issue(LINK_LIFE, user=user)


@transaction.atomic
def link_for_member(by: Membership, member: Membership) -> str:
    hold_team(by, member)
    if member == by:
        # Or an unattended browser would be enough to take the account.
        raise InputError("Change your own password on your account page.")
    return new_link(member.user, by)


@transaction.atomic  # One commit either way, since a second would show in the time.
def mail_link(email: str, address: str) -> None:
    """Have a reset link mailed. An email with no account is counted and answered like any other."""
    _count_request(email.lower(), address)
    members = Membership.objects.select_related("team", "user")
    if member := members.filter(user__email__iexact=email.lower()).first():
        about = {"user": member.user, "resets_password": True}
        mail.post(member.team, member.user.email, _SUBJECT, _LETTER, MAIL_PATIENCE, **about)


def _count_request(email: str, address: str) -> None:
    now, requests = timezone.now(), ResetRequest.objects
    ResetLink.objects.filter(expires_at__lte=now).delete()
    requests.filter(created_at__lte=now - REQUEST_WINDOW).delete()
    if (
        requests.filter(email=email).count() >= MOST_REQUESTS_FOR_AN_EMAIL
        or requests.filter(address=address).count() >= MOST_REQUESTS_FROM_AN_ADDRESS
    ):
        raise InputError(
            "There have been too many requests. Use a link that was already sent, "
            "try again in an hour, or ask an owner of your team for a reset link."
        )
    requests.create(email=email, address=address)
