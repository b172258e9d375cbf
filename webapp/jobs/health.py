"""Whether the database, the broker and a worker are up, and the disk has room."""

import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

from django.conf import settings
from django.db import DatabaseError
from redis import RedisError

from webapp.jobs.broker import connect
from webapp.jobs.models import Job

ANNOUNCE_SECONDS = 5
_LEAST_FREE_BYTES = 2 << 20
_WORKER_KEY = "seedwise:worker"


def announce_worker() -> None:
    """Leave a mark in the broker that fades unless the worker renews it."""
    with suppress(RedisError), connect() as broker:
        broker.set(_WORKER_KEY, 1, ex=3 * ANNOUNCE_SECONDS)


def _has_room() -> bool:
    folders = [
        each for each in (settings.DATA_FOLDER, Path(tempfile.gettempdir())) if each.exists()
    ]
    return all(shutil.disk_usage(folder).free >= _LEAST_FREE_BYTES for folder in folders)


def check() -> dict[str, bool]:
    parts = {"database": False, "broker": False, "worker": False, "disk": _has_room()}
    with suppress(DatabaseError):
        Job.objects.exists()
        parts["database"] = True
    if settings.REDIS_URL:
        with suppress(RedisError), connect() as broker:
            parts.update(worker=bool(broker.exists(_WORKER_KEY)), broker=True)
    return parts
