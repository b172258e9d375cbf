"""What is checked before a service starts. Each fault is a message that says what to mend."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir
from uuid import uuid4

from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management import CommandError
from django.db import Error, connection
from django.db.migrations.executor import MigrationExecutor
from redis import RedisError

from webapp.files.errors import DiskFull, StorageError
from webapp.jobs.broker import connect

# The least that Django's own deployment check accepts.
SHORTEST_SECRET, FEWEST_SECRET_SIGNS = 50, 5

Check = Callable[[], Iterator[str]]


def require(*checks: Check) -> None:
    """Report every fault at once, so that one round of mending is enough."""
    faults = [fault for check in checks for fault in check()]
    connection.close()  # A worker's children must not inherit it.
    if faults:
        raise CommandError("\n- ".join(["Seedwise cannot start.", *faults]))


def secret() -> Iterator[str]:
    key = os.environ.get("SEEDWISE_SECRET_KEY", "")
    if len(key) < SHORTEST_SECRET or len(set(key)) < FEWEST_SECRET_SIGNS:
        yield (
            f"Set SEEDWISE_SECRET_KEY to {SHORTEST_SECRET} or more random characters, the same "
            "for every service. This makes such a key: openssl rand -hex 32"
        )


def proxy() -> Iterator[str]:
    if settings.PUBLIC_URL.startswith("https:") and not settings.TRUSTED_PROXY:
        yield (
            "SEEDWISE_URL begins with https://, so a proxy must stand in front of Seedwise. "
            "Set SEEDWISE_TRUSTED_PROXY to the address from which it connects."
        )


def broker() -> Iterator[str]:
    if not settings.REDIS_URL:
        yield "Set REDIS_URL to the broker, such as redis://redis.example.com:6379/0"
        return
    try:
        with connect() as redis:
            redis.ping()
    except (RedisError, ValueError, TypeError) as error:
        yield f"The broker does not answer ({_brief(error)}). Start it, or correct REDIS_URL."


def database() -> Iterator[str]:
    """The database answers, and is empty or holds a Seedwise that this release can open."""
    try:
        tables = connection.introspection.table_names()
        loader = MigrationExecutor(connection).loader
    except Error as error:
        mend = (
            f"Check the data folder, {settings.DATA_FOLDER}, or restore a backup."
            if connection.vendor == "sqlite"
            else "Start it, or correct DATABASE_URL."
        )
        yield f"The database cannot be opened ({_brief(error)}). {mend}"
        return
    applied = loader.applied_migrations
    if tables and "django_migrations" not in tables:
        yield _FOREIGN
    elif unknown := [key for key in applied if key not in loader.graph.nodes]:
        ours = ("teams", "0001_initial") in applied
        yield _NEWER.format(".".join(unknown[0])) if ours else _FOREIGN


_FOREIGN = "The database holds another program's tables. Give DATABASE_URL a database of its own."
_NEWER = "A newer Seedwise has changed this database ({}). Upgrade this one to the same release."


def migrated_database() -> Iterator[str]:
    if faults := list(database()):
        yield from faults
        return
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        yield "The database lacks tables or changes that this release needs. Run: seedwise migrate"


def folders() -> Iterator[str]:
    for folder, variable in ((settings.DATA_FOLDER, "SEEDWISE_HOME"), (gettempdir(), "TMPDIR")):
        try:
            Path(folder).mkdir(mode=0o700, parents=True, exist_ok=True)
            TemporaryDirectory(dir=folder).cleanup()
        except OSError as error:
            yield (
                f"Seedwise cannot write to {folder} ({error.strerror}). "
                f"Set {variable} to a folder that it can write to."
            )


def inbox() -> Iterator[str]:
    if settings.INBOX and not Path(settings.INBOX).is_dir():
        yield f"The inbox {settings.INBOX} is not a folder. Make it, or correct SEEDWISE_INBOX."


def storage() -> Iterator[str]:
    try:
        name = default_storage.save(f"check-{uuid4().hex}", ContentFile(b"check"))
        try:
            with default_storage.open(name) as file:
                file.read()
        finally:
            default_storage.delete(name)
    except DiskFull:
        pass  # Seedwise must run for anyone to delete data in it.
    except StorageError as error:
        yield str(error)
    except Exception as error:  # Each kind of storage has errors of its own.
        yield (
            f"Files cannot be stored and read back ({_brief(error)}). "
            "Check the rights to the data folder, or the bucket's settings."
        )


def _brief(error: Exception) -> str:
    return str(error).strip().partition("\n")[0].rstrip(".")
