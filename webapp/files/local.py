"""Stored files as paths on this machine, which is what the engine needs."""

import shutil
import socket
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import IO, Any

from webapp.files import cache
from webapp.files.errors import storage_trouble
from webapp.files.store import store

START_BYTES = 8 << 20
END_BYTES = 1 << 20
_BLOCK_BYTES = 1 << 20
_MARK_SECONDS = 90 * 24 * 3600
_bucket: Any = store


def whole(name: str) -> Path:
    """Good until the request or task ends. Raises `FileNotFoundError` if the file is gone."""
    return _in_folder(name) or _copy(name, partial(_download, name))


def ends(name: str, size: int) -> Path:
    """A file that is true at its start, and at its end, where a zip archive has its index."""
    if size <= START_BYTES + END_BYTES:
        return whole(name)
    return _in_folder(name) or _copy(f"ends/{name}", partial(_download_ends, name, size))


def sound(name: str, is_sound: Callable[[Path], bool], afresh: bool = False) -> Path | None:
    """The whole file, or None if it is gone or damaged.

    `is_sound` is asked once on each machine, and again only if the file changes or `afresh`.
    """
    with suppress(FileNotFoundError):
        if _passes(name, path := whole(name), is_sound, afresh):
            return path
        if not _in_folder(name):  # The damage may be to this machine's copy alone.
            path.unlink(missing_ok=True)
            if _passes(name, whole(name), is_sound, afresh=True):
                return path
            path.unlink(missing_ok=True)
    return None


def at_hand(name: str) -> Path | None:
    """The file, if it is known to be sound without downloading or reading it."""
    with suppress(FileNotFoundError):
        path = _in_folder(name) or cache.existing(name)
        if path and _mark_of(name).read_text() == _state_of(path):
            return path
    return None


def _passes(name: str, path: Path, is_sound: Callable[[Path], bool], afresh: bool) -> bool:
    mark, state = _mark_of(name), _state_of(path)
    with suppress(OSError, ValueError):
        if not afresh and mark.read_text() == state:
            return True
    passes = is_sound(path)
    with suppress(OSError):  # Without its mark, a file is only checked once more.
        mark.parent.mkdir(parents=True, exist_ok=True)
        mark.write_text(state if passes else "")
        for old in mark.parent.iterdir():
            if old.stat().st_mtime < time.time() - _MARK_SECONDS:
                old.unlink()
    return passes


def _mark_of(name: str) -> Path:
    return cache.folder() / "checked" / cache.key_of(f"{socket.gethostname()}/{name}")


def _state_of(path: Path) -> str:
    state = path.stat()  # A program can set the time of modification back, but not that of change.
    return f"{state.st_ino} {state.st_size} {state.st_mtime_ns} {state.st_ctime_ns}"


def _in_folder(name: str) -> Path | None:
    try:
        path = Path(store.path(name))
    except NotImplementedError:
        return None
    if not path.is_file():
        raise FileNotFoundError(name)
    return path


def _copy(name: str, fill: Callable[[IO[bytes]], None]) -> Path:
    try:
        return cache.copy_of(name, fill)
    except OSError as error:
        if trouble := storage_trouble(error):
            raise trouble from error
        raise


def _download(name: str, file: IO[bytes]) -> None:
    with _bucket.reading(name) as stream:
        cache.trim(room_for=_bucket.size(name))
        shutil.copyfileobj(stream, file, _BLOCK_BYTES)


def _download_ends(name: str, size: int, file: IO[bytes]) -> None:
    cache.trim(room_for=START_BYTES + END_BYTES)
    for span in (range(START_BYTES), range(size - END_BYTES, size)):
        file.seek(span.start)
        with _bucket.reading(name, span) as stream:
            shutil.copyfileobj(stream, file, _BLOCK_BYTES)
