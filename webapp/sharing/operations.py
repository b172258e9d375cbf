"""Making, opening and revoking share links."""

from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from webapp.campaigns.models import Campaign
from webapp.campaigns.operations.runs import lock
from webapp.sharing.models import ShareLink
from webapp.teams.hashing import digest
from webapp.teams.models import Membership

_OPENED_WITHIN = timedelta(minutes=1)


@transaction.atomic
def make_link(
    campaign: Campaign,
    by: Membership,
    *,
    label: str,
    days: int,
    shows_fees: bool,
    shows_notes: bool,
) -> tuple[ShareLink, str]:
    """The link and its token, which cannot be had again."""
    token = ShareLink.issue(
        timedelta(days=days),
        team=campaign.team,
        campaign=lock(campaign),
        made_by=by,
        label=label,
        shows_fees=shows_fees,
        shows_notes=shows_notes,
    )
    return ShareLink.objects.get(token_hash=digest(token)), token


def open_link(token: str) -> ShareLink | None:
    """None unless it still works. However often it is opened, that is written once a minute."""
    link, now = ShareLink.find(token), timezone.now()
    if link and not (link.last_opened_at and now - link.last_opened_at < _OPENED_WITHIN):
        ShareLink.objects.filter(pk=link.pk).update(last_opened_at=now)
    return link


def revoke(link: ShareLink) -> None:
    link.delete()
