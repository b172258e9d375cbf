"""The format of a backup: a zip archive of `rows.jsonl`, `files/...` and `manifest.json`.

Every later release must read what this one writes, so any change to it needs a new `FORMAT`.
"""

import hashlib
import json
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from pydantic import TypeAdapter

from engine.facade.basics import InputError
from webapp.files.store import FOLDERS

FORMAT = 2
"""The first had no files in `tables/`."""
MANIFEST, ROWS, FILES = "manifest.json", "rows.jsonl", "files/"

_BLOCK_BYTES = 1 << 20
_MOST_MANIFEST_BYTES = 256 << 20
_FILE_NAME = re.compile(rf"(?:{'|'.join(FOLDERS)})(?:/[^./\\\0][^/\\\0]*){{1,2}}")
_NOT_WHOLE = "The file is not a Seedwise backup, or is damaged. Use another copy of it."


@dataclass(frozen=True)
class Manifest:
    format: int
    release: str
    made_at: str
    migrations: list[tuple[str, str]]
    """Those that had been applied, which settle the shape of the rows."""
    rows: str
    """The SHA-256 of `ROWS`."""
    files: dict[str, str]
    """The SHA-256 of each, by its stored name. The archive may hold others, deleted meanwhile."""


def add(archive: ZipFile, member: str, content: IO[bytes]) -> str:
    """Copy a stream into the archive, and give its checksum."""
    info, digest = ZipInfo(member), hashlib.sha256()
    # Deflating gigabytes of files would take many times as long as copying them.
    info.compress_type = ZIP_STORED if member.startswith(FILES) else ZIP_DEFLATED
    with archive.open(info, "w", force_zip64=True) as target:
        while block := content.read(_BLOCK_BYTES):
            digest.update(block)
            target.write(block)
    return digest.hexdigest()


def seal(archive: ZipFile, manifest: Manifest) -> None:
    archive.writestr(MANIFEST, json.dumps(asdict(manifest), indent=1), ZIP_DEFLATED)


@contextmanager
def verified(path: Path) -> Iterator[tuple[ZipFile, Manifest]]:
    """Open a backup, once all of it has been read and found whole."""
    with path.open("rb") as file:
        try:
            archive = ZipFile(file)
            manifest = _manifest_of(archive)
            _require_checksums(archive, manifest)
        except InputError:
            raise
        # Which of these zipfile raises depends on the byte that is wrong.
        except (
            BadZipFile,
            zlib.error,
            EOFError,
            OSError,
            LookupError,
            RuntimeError,
            TypeError,
            ValueError,
        ) as error:
            raise InputError(_NOT_WHOLE) from error
        yield archive, manifest


def too_new() -> InputError:
    return InputError("A newer Seedwise made this backup. Upgrade, and then restore it.")


def _manifest_of(archive: ZipFile) -> Manifest:
    with archive.open(MANIFEST) as member:
        fields = json.loads(member.read(_MOST_MANIFEST_BYTES))
    if fields["format"] > FORMAT:
        raise too_new()
    manifest = TypeAdapter(Manifest).validate_python(fields)
    if not manifest.migrations or not all(map(_FILE_NAME.fullmatch, manifest.files)):
        raise InputError(_NOT_WHOLE)
    return manifest


def _require_checksums(archive: ZipFile, manifest: Manifest) -> None:
    files = {FILES + name: checksum for name, checksum in manifest.files.items()}
    for member, checksum in ({ROWS: manifest.rows} | files).items():
        digest = hashlib.sha256()
        with archive.open(member) as content:
            while block := content.read(_BLOCK_BYTES):
                digest.update(block)
        if digest.hexdigest() != checksum:
            raise InputError(_NOT_WHOLE)
