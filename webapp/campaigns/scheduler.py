"""The one beat tick that starts what is due."""

import hashlib
import json
import logging
from collections.abc import Iterator
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import OuterRef, Q, Subquery
from django.utils import timezone

from engine.facade.basics import InputError
from webapp.campaigns.mail import mail_failures
from webapp.campaigns.models import Campaign, Every, Run, Schedule, Trigger
from webapp.campaigns.operations.runs import launch, lock
from webapp.campaigns.snapshot import freeze, freeze_unchecked, inputs_of
from webapp.datasets.models import Version
from webapp.jobs.models import ACTIVE, Job, State
from webapp.jobs.operations import end
from webapp.jobs.outage import is_outage

log = logging.getLogger(__name__)


def tick() -> None:
    for schedule, mark in list(_due(timezone.now())):
        try:
            _act_on(schedule, mark)
        except Exception:
            log.exception("The schedule of campaign %s crashed", schedule.campaign_id)
    mail_failures()


def _due(now: datetime) -> Iterator[tuple[Schedule, str]]:
    """In one query, each schedule whose time or data has come, with a mark of that data."""
    good = Version.objects.filter(job__state=State.DONE, kept=True).order_by("-number").values("pk")
    watching = (
        Schedule.objects.filter(Q(next_run_at__lte=now) | Q(every=Every.CHANGE))
        .filter(paused=False, campaign__archived=False)
        .exclude(campaign__ends_on__lt=now.date() - timedelta(days=1))  # over in every zone
        .select_related("campaign__topic")
        .defer("campaign__topic__report")
        .annotate(
            network=Subquery(good.filter(dataset=OuterRef("campaign__network"))[:1]),
            source=Subquery(good.filter(dataset=OuterRef("campaign__topic__source"))[:1]),
        )
        .order_by("pk")
    )
    for schedule in watching:
        if schedule.campaign.is_over_at(now):
            continue
        topic = schedule.campaign.topic
        audience = topic and (topic.keywords, topic.weighting, topic.window_days, topic.window_from)
        data = json.dumps([schedule.network, schedule.source, audience])
        mark = hashlib.sha256(data.encode()).hexdigest()
        if schedule.every != Every.CHANGE or mark != schedule.data_seen:
            yield schedule, mark


def _act_on(schedule: Schedule, mark: str) -> None:
    """Run, skip or record a refusal. While the campaign is busy, it simply stays due."""
    if _busy(schedule.campaign):
        return
    # Read afresh, since the campaigns before this one may have taken a while.
    run, refusal = _prepare(Campaign.objects.get(pk=schedule.campaign_id))
    run.trigger = Trigger.CHANGE if schedule.every == Every.CHANGE else Trigger.SCHEDULE
    with transaction.atomic():
        schedule.campaign = campaign = lock(schedule.campaign)
        if campaign.archived or campaign.has_ended or _busy(campaign):
            return
        if not _claim(schedule, mark):
            return
        last = campaign.history().first()
        if last and run.trigger == Trigger.CHANGE and _has_answered(last, run):
            return
        if last and not refusal and _still_stands(last, run):
            last.skips, last.skipped_at = last.skips + 1, timezone.now()
            last.save(update_fields=["skips", "skipped_at"])
            return
        launch(campaign, run)
        if refusal:
            end(Job.objects.filter(pk=run.job_id), run.job_id, State.FAILED, refusal)


def _busy(campaign: Campaign) -> bool:
    datasets = [campaign.network_id, *([campaign.topic.source_id] if campaign.topic else [])]
    being_read = Version.objects.filter(dataset__in=datasets, job__state__in=ACTIVE)
    return campaign.under_way().exists() or being_read.exists()


def _prepare(campaign: Campaign) -> tuple[Run, str]:
    """The run, and why it cannot start, if it cannot."""
    try:
        return freeze(campaign), ""
    except InputError as error:
        refusal = str(error)
    except Exception as error:
        if is_outage(error):
            raise  # It stays due.
        log.exception("Campaign %s could not be started", campaign.pk)
        refusal = (
            "Seedwise hit an error of its own. "
            f"Its log has the details, under campaign {campaign.pk}."
        )
    return freeze_unchecked(campaign), refusal


def _claim(schedule: Schedule, mark: str) -> bool:
    """Of any number of ticks that saw the schedule due, one succeeds."""
    seen = ("pk", "every", "paused", "next_run_at", "checked_at", "data_seen")
    unchanged = Schedule.objects.filter(**{name: getattr(schedule, name) for name in seen})
    # Counted from now, so that any downtime is caught up with this one run.
    now = timezone.now()
    next_run_at = schedule.next_after(now)
    return bool(unchanged.update(next_run_at=next_run_at, checked_at=now, data_seen=mark))


def _has_answered(last: Run, run: Run) -> bool:
    """Whether someone ran the campaign on these very versions before the tick came to it."""
    return last.job.done and last.versions == run.versions and inputs_of(last) == inputs_of(run)


def _still_stands(last: Run, run: Run) -> bool:
    # A window that counts back from the run holds other posts each time.
    return last.job.done and run.window_end is None and inputs_of(last) == inputs_of(run)
