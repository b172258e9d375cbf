"""Copies of a bucket's files on this machine's disk, shared by all of its processes.

Each copy has a folder of its own. Whoever uses the copy holds a shared lock on that folder until
the request or task ends, and evicting takes an exclusive one. A killed process holds none.
"""

import fcntl
import os
import shutil
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from hashlib import sha256
from pathlib import Path, PurePosixPath
from typing import IO, Any
from uuid import uuid4

from django.conf import settings

IDLE_SECONDS = 7 * 24 * 3600
"""So that copies of deleted data do not linger where there is room to spare."""
# No stored file's name starts with a dot.
_PARTIAL, _FILLING = ".partial", ".filling"


class _Held(threading.local):
    def __init__(self) -> None:
        self.descriptors: dict[Path, int] = {}


_held = _Held()


def folder() -> Path:
    return Path(settings.MEDIA_ROOT).with_name("cache")


def key_of(name: str) -> str:
    return sha256(name.encode()).hexdigest()[:32]


def copy_of(name: str, fill: Callable[[IO[bytes]], None]) -> Path:
    """The copy, which stays until `release`. If there is none, `fill` writes it."""
    path = _place_of(name)
    _hold(entry := path.parent)
    if not path.exists():
        with (entry / _FILLING).open("w") as turn:
            fcntl.flock(turn, fcntl.LOCK_EX)
            if not path.exists():
                try:
                    with (entry / _PARTIAL).open("wb") as file:
                        fill(file)
                    (entry / _PARTIAL).rename(path)
                finally:
                    (entry / _PARTIAL).unlink(missing_ok=True)
    now = time.time_ns()  # The file system's own clock is too coarse to order by.
    os.utime(entry, ns=(now, now))
    return path


def existing(name: str) -> Path | None:
    """As `copy_of`, but it neither fills nor waits for whoever does."""
    if not (path := _place_of(name)).exists():
        return None
    _hold(path.parent)
    return path if path.exists() else None


@contextmanager
def workspace() -> Iterator[Path]:
    """A folder for temporary files. What a killed process leaves in one is evicted like a copy."""
    _hold(entry := folder() / "copies" / uuid4().hex)
    try:
        (entry / _PARTIAL).touch()
        yield entry
    finally:
        shutil.rmtree(entry, ignore_errors=True)
        os.close(_held.descriptors.pop(entry))
        trim()


def release(**signal: Any) -> None:
    """Let go of the copies that this thread has used."""
    if _held.descriptors:
        while _held.descriptors:
            os.close(_held.descriptors.popitem()[1])
        trim()


def trim(room_for: int = 0) -> None:
    """Evict the least recently used until the rest fit. Those in use stay, whatever their size."""
    found = []
    for entry in (folder() / "copies").glob("*"):
        with suppress(FileNotFoundError):
            found.append((entry.stat().st_mtime, _bytes_in(entry), entry))
    total = room_for + sum(size for _, size, _ in found)
    for used_at, size, entry in sorted(found):
        if total > settings.CACHE_BYTES or used_at < time.time() - IDLE_SECONDS or _is_torn(entry):
            with suppress(BlockingIOError, FileNotFoundError), _alone_with(entry):
                shutil.rmtree(entry)
                total -= size


def _place_of(name: str) -> Path:
    # It keeps the file's own name, which the readers' messages quote.
    return folder() / "copies" / key_of(name) / PurePosixPath(name).name


def _bytes_in(entry: Path) -> int:
    # The start of a large file is kept as a sparse file of its full length.
    states = [path.stat() for path in entry.iterdir()]
    return sum(min(state.st_size, state.st_blocks * 512) for state in states)


def _is_torn(entry: Path) -> bool:
    return (entry / _PARTIAL).exists()


def _hold(entry: Path) -> None:
    while entry not in _held.descriptors:
        # It may be evicted at any moment until the lock is had.
        with suppress(FileNotFoundError):
            with suppress(FileExistsError):  # `exist_ok` looks a second time, and may find it gone.
                entry.mkdir(mode=0o700, parents=True)
            _held.descriptors[entry] = _locked(entry, fcntl.LOCK_SH)


@contextmanager
def _alone_with(entry: Path) -> Iterator[None]:
    descriptor = _locked(entry, fcntl.LOCK_EX | fcntl.LOCK_NB)
    try:
        yield
    finally:
        os.close(descriptor)


def _locked(entry: Path, how: int) -> int:
    with ExitStack() as undo:
        descriptor = os.open(entry, os.O_RDONLY)
        undo.callback(os.close, descriptor)
        fcntl.flock(descriptor, how)
        if not os.path.samestat(os.fstat(descriptor), entry.stat()):
            raise FileNotFoundError(entry)
        undo.pop_all()
    return descriptor
