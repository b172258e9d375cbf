"""Whether the database, the broker and a worker are up."""

from contextlib import suppress

from django.conf import settings
from django.db import DatabaseError
from redis import RedisError

from webapp.jobs.broker import connect
from webapp.jobs.models import Job

ANNOUNCE_SECONDS = 5
_WORKER_KEY = "seedwise:worker"


def announce_worker() -> None:
    """Leave a mark in the broker that fades unless the worker renews it."""
    with suppress(RedisError), connect() as broker:
        broker.set(_WORKER_KEY, 1, ex=3 * ANNOUNCE_SECONDS)


def check() -> dict[str, bool]:
    parts = {"database": False, "broker": False, "worker": False}
    with suppress(DatabaseError):
        Job.objects.exists()
        parts["database"] = True
    if settings.REDIS_URL:
        with suppress(RedisError), connect() as broker:
            parts.update(worker=bool(broker.exists(_WORKER_KEY)), broker=True)
    return parts
