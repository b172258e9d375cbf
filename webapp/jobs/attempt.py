"""One worker's hold on one job."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import DatabaseError, connection, transaction
from django.db.models import QuerySet
from django.utils import timezone

from engine.errors import Cancelled
from webapp.jobs.models import Job, State
from webapp.jobs.operations import end

log = logging.getLogger(__name__)

REPORT_SECONDS = 0.4
HEARTBEAT_SECONDS = 5.0


class Attempt:
    """Every write raises `Cancelled` once the job is cancelled or given to another attempt."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self._next_report = 0.0

    @classmethod
    def claim(cls, job_id: int) -> "Attempt | None":
        """Take a waiting job. Of any number of workers that try, one succeeds."""
        job = Job.objects.filter(pk=job_id, state=State.QUEUED).first()
        if job is None or job.awaited():
            return None
        claimed = Job.objects.filter(pk=job_id, state=State.QUEUED, attempt=job.attempt).update(
            state=State.RUNNING,
            attempt=job.attempt + 1,
            heartbeat_at=timezone.now(),
            stage="Starting",
            share_done=None,
        )
        job.attempt += 1
        return cls(job) if claimed else None

    def progress(self, stage: str, done: float | None) -> None:
        """The engine's progress callback, which is called far too often to write each time."""
        if time.monotonic() >= self._next_report:
            self._touch(stage=stage[:200], share_done=done)
            self._next_report = time.monotonic() + REPORT_SECONDS

    @contextmanager
    def holding(self) -> Iterator[None]:
        """A transaction during which the claim cannot be lost."""
        with transaction.atomic():
            self._touch()
            yield

    @contextmanager
    def finishing(self) -> Iterator[None]:
        """The transaction that writes the job's results and marks it done."""
        with self.holding():
            yield
            end(self._held(), self.job.pk, State.DONE)

    def fail(self, message: str) -> None:
        end(self._held(), self.job.pk, State.FAILED, message)

    @contextmanager
    def beating(self) -> Iterator[None]:
        """Show the sweeper that this attempt lives, even through a step that reports nothing."""
        over = threading.Event()
        heart = threading.Thread(target=self._beat, args=[over], daemon=True)
        heart.start()
        try:
            yield
        finally:
            over.set()
            heart.join()

    def _beat(self, over: threading.Event) -> None:
        while not over.wait(HEARTBEAT_SECONDS):
            try:
                self._held().update(heartbeat_at=timezone.now())
            except DatabaseError as error:
                log.warning("%s missed a heartbeat: %s", self.job, error)
            finally:
                connection.close()

    def _held(self) -> QuerySet[Job]:
        return Job.objects.filter(pk=self.job.pk, state=State.RUNNING, attempt=self.job.attempt)

    def _touch(self, **fields: Any) -> None:
        if not self._held().update(heartbeat_at=timezone.now(), **fields):
            raise Cancelled
