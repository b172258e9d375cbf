"""Taking and preparing the data folder, and places for temporary files."""

import fcntl
import os
import secrets
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing.util import Finalize
from pathlib import Path
from typing import TextIO

from django.conf import settings
from django.core.management import CommandError

MOST_LOG_BYTES = 10 * 2**20


@contextmanager
def taken(folder: Path) -> Iterator[TextIO]:
    """Make the folder and hold its lock, whose file is for the address being served."""
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        lock = (folder / settings.LOCK_FILE.name).open("a+")
    except OSError as error:
        raise CommandError(
            f"Seedwise cannot write to its data folder, {folder} ({error.strerror}). "
            "Set SEEDWISE_HOME to a folder that you can write to."
        ) from error
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            lock.seek(0)
            raise CommandError(
                f"Seedwise is already running on the data folder {folder}. "
                f"Open {lock.read() or 'its address'}, or stop it first."
            ) from None
        lock.truncate(0)
        yield lock


def keep_secret_key() -> None:
    if not settings.SECRET_KEY_FILE.exists() or not settings.SECRET_KEY_FILE.stat().st_size:
        settings.SECRET_KEY_FILE.touch(mode=0o600)
        settings.SECRET_KEY_FILE.write_text(secrets.token_urlsafe(50))


def empty_scratch(folder: Path) -> Path:
    """A place for half-finished uploads and imports, cleared of what a crash left there."""
    scratch = folder / "scratch"
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir(exist_ok=True)
    return scratch


@contextmanager
def own_folder(parent: str) -> Iterator[str]:
    """A temporary folder. Those that killed processes left in `parent` are cleared away first."""
    prefix = "seedwise-scratch-"
    for mark in Path(parent).glob(f"{prefix}*/held"):
        with suppress(OSError), mark.open("r+") as other:
            fcntl.flock(other, fcntl.LOCK_EX | fcntl.LOCK_NB)
            shutil.rmtree(mark.parent)
    own, owner = tempfile.mkdtemp(prefix=prefix, dir=parent), os.getpid()
    try:
        with Path(own, "new").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            Path(lock.name).rename(Path(own, "held"))  # Only now may others try the lock.
            yield own
    finally:
        if os.getpid() == owner:  # A forked child gets here when it drops its copy of this.
            shutil.rmtree(own, ignore_errors=True)


@contextmanager
def own_scratch() -> Iterator[None]:
    """Keep a service's temporary files together."""
    with own_folder(tempfile.gettempdir()) as scratch:
        os.environ["TMPDIR"] = tempfile.tempdir = scratch
        yield


def own_scratch_until_exit() -> None:
    """Celery's pool has multiprocessing make a folder in it, which that removes at exit with the
    priority -100, and must still find then. An `atexit` handler would come too soon."""
    held = ExitStack()
    held.enter_context(own_scratch())
    Finalize(None, held.close, exitpriority=-1000)


def log_file(folder: Path) -> Path:
    log = folder / "seedwise.log"
    if log.exists() and log.stat().st_size > MOST_LOG_BYTES:
        log.replace(folder / "seedwise.old.log")
    return log
