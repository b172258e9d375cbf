"""A version's events and posts as Parquet files, so that its uploads are parsed only once."""

import logging
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar
from uuid import uuid4

from django.core.files import File
from django.db import transaction

from webapp.datasets.files import LostUpload, digest_of
from webapp.datasets.models import Holds, StoredTable, Version
from webapp.datasets.operations import lock
from webapp.files import cache, local
from webapp.files.errors import StorageError
from webapp.files.store import store
from webapp.jobs.outage import patiently

log = logging.getLogger(__name__)

T = TypeVar("T")


def save_table(
    version: Version, holds: Holds, write: Callable[[Path], T], damaged: StoredTable | None = None
) -> T:
    """Store what `write` puts at a path, unless the version has such a table by then."""
    with cache.workspace() as folder:
        outcome = write(path := folder / holds)
        digest = digest_of(path)
        with path.open("rb") as file:
            name = store.save(f"tables/{uuid4().hex}.parquet", File(file))
    table = StoredTable(version=version, holds=holds, file=name, digest=digest)
    try:
        patiently(lambda: _record(table, damaged))
    except BaseException:
        store.delete(name)
        raise
    if not version.tables.filter(file=name).exists():
        store.delete(name)
    if damaged:
        store.delete(str(damaged.file.name))
    return outcome


def table_of(version: Version, holds: Holds, write: Callable[[Path], object]) -> Path | None:
    """None if the version has no such table. `write` makes it again if it is gone or damaged."""
    if (table := version.tables.filter(holds=holds).first()) is None:
        return None
    if path := _sound(table):
        return path
    log.warning("The stored table %s is gone or damaged", table.file.name)
    try:
        save_table(version, holds, write, damaged=table)
    except LostUpload as lost:
        raise LostUpload(lost.upload, f"The stored {holds} cannot be rebuilt. ") from lost
    if (table := version.tables.filter(holds=holds).first()) and not (path := _sound(table)):
        raise StorageError(
            f'The {holds} of "{version.dataset}" were damaged as soon as they were stored. '
            "Check the disk or the bucket, and try again."
        )
    return path


@transaction.atomic
def _record(table: StoredTable, damaged: StoredTable | None) -> None:
    """The lock keeps out pruning, and any other job that has made the same table meanwhile."""
    version = lock(table.version.dataset).versions.get(pk=table.version.pk)
    if damaged:
        version.tables.filter(pk=damaged.pk).delete()
    if version.kept and not version.tables.filter(holds=table.holds).exists():
        table.save()


def _sound(table: StoredTable) -> Path | None:
    return local.sound(str(table.file.name), lambda path: digest_of(path) == table.digest)
