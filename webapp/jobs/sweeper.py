"""Rescuing jobs whose worker died or whose message was lost. All times are the database's."""

import logging
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet
from django.db.models.functions import Now

from webapp.jobs import broker, fair_queue
from webapp.jobs.models import Job, State
from webapp.jobs.operations import end, requeue

log = logging.getLogger(__name__)

MOST_LOSSES = 5


def sweep() -> None:
    # Half of the wait counts from when a sweep first missed the worker. After an outage every
    # heartbeat is old, and those that live need a moment to show it.
    a_while_ago = Now() - timedelta(seconds=settings.WORKER_TIMEOUT / 2)
    running = Job.objects.filter(state=State.RUNNING)
    lose(running.filter(Q(heartbeat_at=None) | Q(missed_at__lt=a_while_ago)))
    with transaction.atomic():
        silent = _unlocked(running.filter(missed_at=None, heartbeat_at__lt=a_while_ago))
        running.filter(pk__in=[job.pk for job in silent]).update(missed_at=Now())

    Job.objects.filter(state=State.QUEUED, sent_at=None).update(sent_at=Now())
    if fair_queue.ready().exists():
        broker.wake_worker()


@transaction.atomic
def lose(jobs: QuerySet[Job]) -> None:
    """Queue again the running jobs whose worker is gone, unless that keeps happening."""
    for job in _unlocked(jobs):
        log.warning("%s lost its worker", job)
        row = Job.objects.filter(pk=job.pk)
        if job.losses + 1 < MOST_LOSSES:
            requeue(row, losses=job.losses + 1)
        else:
            message = (
                f"The worker stopped {MOST_LOSSES} times in the middle of this work. "
                "The usual cause is too little memory."
            )
            end(row, job.pk, State.FAILED, message)


def forget_workers() -> None:
    """Spare the next sweep its patience, when every worker is known to be gone."""
    Job.objects.filter(state=State.RUNNING).update(heartbeat_at=None)


def release_running() -> None:
    """Put back the jobs of workers that were stopped on purpose, which is not the jobs' fault."""
    requeue(Job.objects.all())


def _unlocked(jobs: QuerySet[Job]) -> QuerySet[Job]:
    """A worker that is paused in a transaction holds its row, and must not hold up the sweep."""
    return jobs.select_for_update(skip_locked=True, no_key=True)
