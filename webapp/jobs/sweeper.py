"""Rescuing jobs whose worker died or whose message was lost."""

import logging
from datetime import timedelta

from django.db.models import F, Q
from django.utils import timezone

from webapp.jobs.models import Job, State
from webapp.jobs.operations import end, send

log = logging.getLogger(__name__)

PATIENCE = timedelta(seconds=60)
MOST_LOSSES = 3


def sweep() -> None:
    overdue = timezone.now() - PATIENCE
    silent = Job.objects.filter(
        Q(heartbeat_at=None) | Q(heartbeat_at__lt=overdue), state=State.RUNNING
    )
    for job in silent:
        log.warning("%s lost its worker", job)
        still_silent = silent.filter(pk=job.pk, attempt=job.attempt)
        if job.losses + 1 < MOST_LOSSES:
            still_silent.update(state=State.QUEUED, sent_at=None, losses=F("losses") + 1)
        else:
            message = (
                f"The worker stopped {MOST_LOSSES} times in the middle of this work. "
                "The usual cause is too little memory."
            )
            end(still_silent, job.pk, State.FAILED, message)

    unheard = Job.objects.filter(Q(sent_at=None) | Q(sent_at__lt=overdue), state=State.QUEUED)
    for job in unheard.order_by("pk"):
        send(job.pk)


def forget_workers() -> None:
    """Spare the next sweep its patience, when every worker and message is known to be gone."""
    Job.objects.filter(state=State.RUNNING).update(heartbeat_at=None)
    Job.objects.filter(state=State.QUEUED).update(sent_at=None)


def release_running() -> None:
    """Put back the jobs of workers that were stopped on purpose, which is not the jobs' fault."""
    Job.objects.filter(state=State.RUNNING).update(state=State.QUEUED, sent_at=None)
