"""Making a backup while Seedwise runs."""

from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO
from zipfile import ZipFile

from django.db import connection
from django.utils import timezone

import webapp
from engine.facade.basics import InputError
from engine.facade.data import replacing
from webapp.backups import archive, rows, schema
from webapp.files.store import store


@dataclass(frozen=True)
class Saved:
    files: int
    unsound: list[str]
    """Stored files that were already gone or damaged."""


def back_up(path: Path) -> Saved:
    if path.exists() or path.is_symlink():
        raise InputError(f"{path} already exists. Give the backup another name.")
    if _lacks_database():
        raise _nothing_here()
    with replacing(path) as partial:
        partial.touch(mode=0o600)
        with ZipFile(partial, "w") as zipped, TemporaryFile(dir=path.parent) as lines:
            return _fill(zipped, lines)


def _fill(zipped: ZipFile, lines: IO[bytes]) -> Saved:
    """Nothing is locked, so a file can be deleted between the snapshot and its copying.

    Its row went before it. So the snapshot is taken again, and only the files that are new to it
    are copied: a file never changes. One that the later snapshot still names is truly lost.
    """
    copied: dict[str, str | None] = {}
    while True:
        migrations, named = _take_snapshot(lines)
        fresh = {name: _copy(zipped, name) for name in named if name not in copied}
        copied |= fresh
        if all(fresh.values()):
            break
    files = {name: checksum for name in named if (checksum := copied[name])}
    lines.seek(0)
    manifest = archive.Manifest(
        format=archive.FORMAT,
        release=webapp.__version__,
        made_at=timezone.now().isoformat(),
        migrations=migrations,
        rows=archive.add(zipped, archive.ROWS, lines),
        files=files,
    )
    archive.seal(zipped, manifest)
    unsound = [
        name for name, known in named.items() if name not in files or known not in ("", files[name])
    ]
    return Saved(len(files), unsound)


def _take_snapshot(lines: IO[bytes]) -> tuple[list[tuple[str, str]], dict[str, str]]:
    lines.seek(0)
    lines.truncate()
    with rows.snapshot():
        if not (migrations := schema.applied()):
            raise _nothing_here()
        if not schema.are_known(migrations):
            raise InputError("A newer Seedwise has used this database. Back it up with that one.")
        tables = schema.tables_after(migrations)
        rows.dump(tables, lines)
        return migrations, rows.files_named(tables)


def _copy(zipped: ZipFile, name: str) -> str | None:
    try:
        with store.reading(name) as content:
            return archive.add(zipped, archive.FILES + name, content)
    except FileNotFoundError:
        return None


def _nothing_here() -> InputError:
    return InputError(
        "There is no data to back up. "
        "Give this command the same SEEDWISE_HOME or DATABASE_URL as Seedwise itself."
    )


def _lacks_database() -> bool:
    """SQLite would make an empty one."""
    name = connection.settings_dict["NAME"]
    return connection.vendor == "sqlite" and isinstance(name, Path) and not name.exists()
