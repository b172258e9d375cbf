"""One worker's hold on one job."""

import logging
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.db import Error, IntegrityError, connection, transaction
from django.db.models import QuerySet
from django.db.models.functions import Now

from engine.facade.basics import Cancelled
from webapp.jobs.models import Job, State
from webapp.jobs.operations import end, requeue
from webapp.jobs.outage import is_outage, patiently

log = logging.getLogger(__name__)

REPORT_SECONDS = 0.4


class Attempt:
    """Every write raises `Cancelled` once the job is cancelled or given to another attempt."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self._next_report = 0.0

    @classmethod
    def claim(cls, job_id: int, worker: str | None = None) -> "Attempt | None":
        """Take a waiting job. Of any number of workers that try, one succeeds."""
        waiting = Job.objects.filter(pk=job_id, state=State.QUEUED)
        job = waiting.first()
        if job is None or job.awaited():
            return None
        try:
            claimed = waiting.filter(attempt=job.attempt).update(
                state=State.RUNNING,
                attempt=job.attempt + 1,
                worker=worker,
                process=os.getpid(),
                started_at=Now(),
                heartbeat_at=Now(),
                missed_at=None,
                stage="Starting",
                share_done=None,
            )
        except IntegrityError:  # This worker has just taken another job that lost one before.
            return None
        job.attempt += 1
        return cls(job) if claimed else None

    def progress(self, stage: str, done: float | None) -> None:
        """The engine's progress callback, which is called far too often to write each time."""
        if time.monotonic() < self._next_report:
            return
        pause = REPORT_SECONDS
        try:
            self._touch(stage=stage[:200], share_done=done)
        except Error as error:
            if not is_outage(error) or connection.in_atomic_block:
                raise
            connection.close()  # The work itself needs no database, and goes on.
            pause = settings.HEARTBEAT_SECONDS
        self._next_report = time.monotonic() + pause

    def confirm(self) -> None:
        """After long work, wait for the database if it is away, so that the work is not lost."""
        patiently(self._touch)

    @contextmanager
    def holding(self) -> Iterator[None]:
        """A transaction during which the claim cannot be lost. Do nothing slow in it."""
        self.confirm()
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
        patiently(lambda: end(self._held(), self.job.pk, State.FAILED, message))

    def begin_again(self) -> None:
        """Hand the job back, once the database that broke off this attempt is there again."""
        patiently(lambda: requeue(self._held(), outages=self.job.outages + 1))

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
        while not over.wait(settings.HEARTBEAT_SECONDS):
            try:
                self._touch()
            except Cancelled:
                break
            except Error as error:
                log.warning("%s missed a heartbeat: %s", self.job, error)
                connection.close()
        connection.close()

    def _held(self) -> QuerySet[Job]:
        return Job.objects.filter(pk=self.job.pk, state=State.RUNNING, attempt=self.job.attempt)

    def _touch(self, **fields: Any) -> None:
        if not self._held().update(heartbeat_at=Now(), missed_at=None, **fields):
            raise Cancelled
