"""Waking the workers. A message says only that there is work, and the database says which."""

import logging
import threading

from django.conf import settings
from kombu.exceptions import OperationalError
from redis import Redis, RedisError

from webapp.celery import JOBS_QUEUE, app

log = logging.getLogger(__name__)

_SOCKET_SECONDS = 2
_next_in_line = threading.Lock()
_calling = threading.Lock()


def connect() -> Redis:
    # Celery and redis-py spell a socket's address differently.
    url = settings.REDIS_URL.replace("redis+socket://", "unix://")
    return Redis.from_url(
        url, socket_timeout=_SOCKET_SECONDS, socket_connect_timeout=_SOCKET_SECONDS
    )


def wake_worker() -> None:
    """Never waits for the broker, so a page is as quick when that is away or hung."""
    # A call that has yet to begin speaks for this one too.
    if settings.REDIS_URL and _next_in_line.acquire(blocking=False):
        threading.Thread(target=_call_in_turn, daemon=False).start()


def _call_in_turn() -> None:
    with _calling:
        _next_in_line.release()
        try:
            with connect() as broker:
                unanswered = broker.llen(JOBS_QUEUE)
            # One is enough for any number of jobs: a worker that takes a job wakes the next.
            if not unanswered:
                app.send_task("work", ignore_result=True)
        except (OperationalError, RedisError) as error:
            log.warning("Waiting jobs are left to the sweeper, as the broker is away: %s", error)
