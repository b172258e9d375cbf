"""What a worker's main process does, which stays free while its children work."""

import logging
import os
import secrets
import socket
import threading
import time
from collections import Counter
from contextlib import suppress
from typing import Any

import psutil
from celery import bootsteps
from django.conf import settings
from django.db import Error, connection
from django.db.models import QuerySet

from webapp.celery import JOBS_QUEUE, app
from webapp.jobs import health, sweeper
from webapp.jobs.models import Job, State
from webapp.jobs.operations import requeue

log = logging.getLogger(__name__)

_LOOK_SECONDS = 0.5
_NAME = "_SEEDWISE_WORKER"  # Children inherit a variable whether they are forked or spawned.
_stopping = threading.Event()


def take_name(**_: Any) -> None:
    """Containers can share a host name and a process id, so chance is added."""
    os.environ[_NAME] = f"{socket.gethostname()[:60]}:{os.getpid()}:{secrets.token_hex(4)}"


def name() -> str | None:
    return os.environ.get(_NAME)


def limit_idle_transactions(connection: Any, **_: Any) -> None:
    """Have PostgreSQL free the locks of a worker that is paused or cut off in a transaction."""
    if name() and connection.vendor == "postgresql":
        milliseconds = round(1000 * settings.WORKER_TIMEOUT)
        with connection.cursor() as cursor:
            cursor.execute(f"SET idle_in_transaction_session_timeout = {milliseconds}")


def begin_stopping(**_: Any) -> None:
    """Hand the jobs back. The children find their claims gone and stop, so the worker can end."""

    def keep_handing_back() -> None:
        while True:  # A child may be in the middle of taking one.
            hand_back()
            time.sleep(_LOOK_SECONDS)

    if not _stopping.is_set():
        _stopping.set()
        threading.Thread(target=keep_handing_back, daemon=True).start()


def hand_back(**_: Any) -> None:
    try:
        requeue(_own_jobs())
    except Error as error:
        log.warning("This worker's jobs are left to the sweeper: %s", error)
    finally:
        connection.close()


class Minder(bootsteps.StartStopStep):
    """Announces the worker, and sees to children that die or freeze."""

    requires = ["celery.worker.consumer.tasks:Tasks"]

    def __init__(self, consumer: Any, **options: Any) -> None:
        super().__init__(consumer, **options)
        self._timers: list[Any] = []
        self._children: set[int] = set()
        self._seen_frozen: Counter[int] = Counter()

    def start(self, consumer: Any) -> None:
        if JOBS_QUEUE in app.amqp.queues.consume_from:
            health.announce_worker()
            self._timers = [
                consumer.timer.call_repeatedly(health.ANNOUNCE_SECONDS, health.announce_worker),
                consumer.timer.call_repeatedly(_LOOK_SECONDS, self._look, [consumer.pool]),
            ]
        # Work that a restart interrupted need not wait for beat's first tick.
        app.send_task("work" if self._timers else "sweep")

    def stop(self, consumer: Any) -> None:
        for timer in self._timers:
            timer.cancel()

    def _look(self, pool: Any) -> None:
        children = set(pool.info["processes"])
        self._end_frozen(children)
        if children == self._children or _stopping.is_set():
            return
        try:
            sweeper.lose(_own_jobs().exclude(process__in=children))
            self._children = children
        except Error as error:
            log.warning("The jobs of this worker could not be checked: %s", error)
        finally:
            connection.close()  # The next child must not inherit it.

    def _end_frozen(self, children: set[int]) -> None:
        """One would keep its place for good, and on SQLite maybe the lock that all writers need.

        Looks are counted, and not seconds, since this process may have been paused as well.
        """
        seen, self._seen_frozen = self._seen_frozen, Counter()
        for pid in children:
            with suppress(psutil.Error):
                if (child := psutil.Process(pid)).status() == psutil.STATUS_STOPPED:
                    self._seen_frozen[pid] = seen[pid] + 1
                    if seen[pid] * _LOOK_SECONDS >= settings.WORKER_TIMEOUT:
                        log.warning("Process %s of this worker is frozen, and is replaced", pid)
                        child.kill()


def _own_jobs() -> QuerySet[Job]:
    return Job.objects.filter(state=State.RUNNING, worker=name(), worker__isnull=False)
