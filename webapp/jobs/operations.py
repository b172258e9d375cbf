"""Starting, sending and ending jobs."""

import logging
from collections.abc import Iterable
from functools import partial

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from kombu.exceptions import OperationalError

from webapp.celery import app
from webapp.jobs.models import ACTIVE, Job, State
from webapp.teams.models import Team

log = logging.getLogger(__name__)


def enqueue(team: Team, kind: str, title: str, after: Iterable[Job] = ()) -> Job:
    """Make a job that starts once those in `after` have ended.

    Call it in the transaction that makes the job's subject: the message leaves on commit.
    """
    job = Job.objects.create(team=team, kind=kind, title=title)
    job.waits_for.set(after)
    transaction.on_commit(partial(send, job.pk))
    return job


def send(job_id: int) -> None:
    """Tell the workers of a job. Telling them twice is harmless."""
    try:
        app.send_task("perform", [job_id], ignore_result=True)
    except OperationalError as error:
        log.warning("job %s is left to the sweeper, as the broker is away: %s", job_id, error)
    else:
        Job.objects.filter(pk=job_id).update(sent_at=timezone.now())


def cancel(job: Job) -> None:
    """End a job at once. Its worker finds the claim gone at its next report, and stops."""
    end(Job.objects.filter(pk=job.pk, state__in=ACTIVE), job.pk, State.CANCELLED)


@transaction.atomic
def end(condition: QuerySet[Job], job_id: int, state: State, error: str = "") -> bool:
    """End a job if it still meets `condition`, and wake the jobs that wait for it."""
    if not condition.update(state=state, error=error, ended_at=timezone.now()):
        return False
    transaction.on_commit(partial(_wake_followers, job_id))
    return True


def _wake_followers(job_id: int) -> None:
    for follower in Job.objects.filter(waits_for=job_id, state=State.QUEUED):
        send(follower.pk)
