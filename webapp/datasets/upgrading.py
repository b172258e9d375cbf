"""Gives the versions that release 1.0.0 stored their events and posts, from their kept uploads."""

from contextlib import suppress
from dataclasses import asdict
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef
from django.utils import timezone

from engine.facade.basics import Cancelled, InputError, load_notes
from webapp.datasets.contents import store_posts, store_texts
from webapp.datasets.models import Kind, Version
from webapp.datasets.networks import store_events_of
from webapp.datasets.operations import lock
from webapp.datasets.report_warnings import with_warnings
from webapp.datasets.settled import may_have_times, settled_reading
from webapp.files.errors import storage_trouble
from webapp.jobs.attempt import Attempt
from webapp.jobs.models import ACTIVE, Job, State
from webapp.jobs.operations import enqueue

RETRY = timedelta(hours=1)
_GAINED = ("history", "timeline", "kinds", "texts")


def start_upgrades() -> None:
    """One at a time for each team, so that its own work never waits behind years of versions."""
    due = Version.objects.filter(upgrade_due__lte=timezone.now(), kept=True, job__state=State.DONE)
    busy = Job.objects.filter(kind="upgrade", state__in=ACTIVE).values("team")
    newer = Version.objects.filter(
        dataset=OuterRef("dataset"), number__gt=OuterRef("number"), job__state=State.DONE
    )
    in_use_first = due.annotate(is_old=Exists(newer)).order_by("is_old", "-pk")
    for team in set(due.exclude(dataset__team__in=busy).values_list("dataset__team", flat=True)):
        if version := in_use_first.filter(dataset__team=team).first():
            with suppress(InputError), transaction.atomic():  # It may have been deleted meanwhile.
                dataset = lock(version.dataset)
                if due.filter(pk=version.pk).update(upgrade_due=None):
                    version.upgrade = enqueue(dataset.team, "upgrade", f'Preparing "{version}"')
                    version.save(update_fields=["upgrade"])


def upgrade(attempt: Attempt) -> None:
    """It is tried once, unless what stopped it was the disk or the bucket."""
    version = Version.objects.select_related("dataset").filter(upgrade=attempt.job).first()
    if version is None:  # Its dataset was deleted.
        raise Cancelled
    try:
        if version.dataset.kind == Kind.POSTS:
            store_posts(version, attempt.progress)
            with attempt.finishing():
                pass
        else:
            _upgrade_network(version, attempt)
    except Exception as error:
        if storage_trouble(error):
            Version.objects.filter(pk=version.pk).update(upgrade_due=timezone.now() + RETRY)
        raise
    start_upgrades()


def _upgrade_network(version: Version, attempt: Attempt) -> None:
    """Its links stay as they were stored, and so do its fingerprint and its results."""
    version.reading = asdict(settled_reading(version))
    found: dict[str, Any] = {"history": None}
    if may_have_times(version):
        found = store_texts(version, store_events_of(version, attempt), attempt.progress)
    with attempt.finishing():
        version.report = _with_gains(version.report, found)
        version.save(update_fields=["reading", "report"])
        for stored in version.stored_networks.all():
            stored.report = _with_gains(stored.report, found)
            stored.save(update_fields=["report"])


def _with_gains(report: dict[str, Any], found: dict[str, Any]) -> dict[str, Any]:
    gained = {key: found[key] for key in _GAINED if key in found}
    return with_warnings(report | gained, load_notes(found, "warnings"))
