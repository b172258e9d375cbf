"""Small chores that beat starts: telling of pushed data that failed, and tidying up."""

from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from webapp.datasets import drafts
from webapp.datasets.files import drop_unused, unused_uploads
from webapp.datasets.models import Draft, Origin, Version
from webapp.files.orphans import drop_orphans
from webapp.jobs.models import State
from webapp.teams import mail

DRAFT_LIFE = timedelta(days=7)
UPLOAD_GRACE = timedelta(days=1)
"""A file is stored a moment before its row, and an upload before the thing that uses it."""


def tell_of_failures() -> None:
    """Nobody watches pushed data arrive. It is looked for, so that a dead worker's is told too."""
    untold = Version.objects.filter(job__state=State.FAILED, failure_told=False)
    for version in untold.exclude(origin=Origin.BROWSER).select_related(
        "job", "dataset__team", "follows__job"
    ):
        with transaction.atomic():
            row = Version.objects.filter(pk=version.pk, failure_told=False)
            # The version that it follows has its own mail.
            if row.update(failure_told=True) and not version.source_rejected:
                _tell_of(version)


def _tell_of(version: Version) -> None:
    dataset, good = version.dataset, version.dataset.good_version()
    standing = f"Version {good.number} is in use." if good else "It has no data to use yet."
    mail.mail_team(
        dataset.team,
        f'New data for "{dataset}" was not used',
        f'Version {version.number} of "{dataset}" came {version.get_origin_display()} and '
        f"{version.setback}. {standing}\n\n{version.job.error}\n\n"
        f"{mail.absolute(dataset.get_absolute_url())}",
    )


def clean_up() -> None:
    now = timezone.now()
    for draft in Draft.objects.filter(touched_at__lt=now - DRAFT_LIFE):
        drafts.discard(draft)
    drop_unused(unused_uploads().filter(created_at__lt=now - UPLOAD_GRACE))
    drop_orphans(before=now - UPLOAD_GRACE)
