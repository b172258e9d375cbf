"""Starting, sending and ending jobs."""

from collections.abc import Iterable
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.db.models.functions import Now

from webapp.jobs import broker
from webapp.jobs.models import ACTIVE, Job, State
from webapp.jobs.quota import require_room
from webapp.teams.models import Team


def enqueue(team: Team, kind: str, title: str, after: Iterable[Job] = ()) -> Job:
    """Make a job that starts once those in `after` have ended.

    Call it in the transaction that makes the job's subject: workers see it on commit.
    """
    require_room(team)
    job = Job.objects.create(team=team, kind=kind, title=title)
    job.waits_for.set(after)
    send(job.pk)
    return job


def send(job_id: int) -> None:
    """Offer a job to the workers. Offering it twice is harmless."""
    Job.objects.filter(pk=job_id).update(sent_at=Now())
    transaction.on_commit(broker.wake_worker)


def requeue(jobs: QuerySet[Job], **fields: Any) -> None:
    """Take those that are running from their workers, which can then write nothing."""
    if jobs.filter(state=State.RUNNING).update(state=State.QUEUED, share_done=None, **fields):
        transaction.on_commit(broker.wake_worker)


def cancel(job: Job) -> None:
    """End a job at once. Its worker finds the claim gone at its next report, and stops."""
    end(Job.objects.filter(pk=job.pk, state__in=ACTIVE), job.pk, State.CANCELLED)


def end(condition: QuerySet[Job], job_id: int, state: State, error: str = "") -> bool:
    """End a job if it still meets `condition`, and wake a worker for those that it held up."""
    if not condition.filter(pk=job_id).update(state=state, error=error, ended_at=Now()):
        return False
    transaction.on_commit(broker.wake_worker)
    return True
