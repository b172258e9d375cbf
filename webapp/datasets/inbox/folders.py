"""A dataset's inbox folder, reached so that no link can lead out of it.

Whoever drops files can also plant links, and swap one in at any moment. So each folder is opened
relative to its parent without following links, and all else is done through that descriptor.
"""

import os
import stat
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO
from urllib.parse import quote, unquote_to_bytes

from django.conf import settings

from engine.facade.basics import describe_size
from webapp.datasets.models import Dataset, Kind

REPLACE = "replace"
APPEND = "append"
TAKEN = "taken"
_UNFINISHED_STARTS = (".", "~$")
_UNFINISHED_ENDS = (".part", ".partial", ".filepart", ".tmp", ".crdownload", ".download")
_CLUTTER = ("thumbs.db", "desktop.ini")


@dataclass(frozen=True)
class Entry:
    name: str
    """Percent-encoded, as every name is outside this module."""
    size: int
    modified_ns: int
    problem: str

    @classmethod
    def of(cls, name: str, found: os.stat_result) -> "Entry":
        return cls(name, found.st_size, found.st_mtime_ns, _problem(found))


class Folder:
    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor

    def entries(self, but: tuple[str, ...] = ()) -> list[Entry]:
        """All but unfinished files, and the folders in `but`."""
        with os.scandir(self._descriptor) as listing:
            names = [each.name for each in listing if not _is_ignored(each.name)]
        found = (self.entry(encoded(name)) for name in names if name not in but)
        return [entry for entry in found if entry]

    def entry(self, name: str) -> Entry | None:
        try:
            found = os.stat(unquote_to_bytes(name), dir_fd=self._descriptor, follow_symlinks=False)
        except FileNotFoundError:
            return None
        return Entry.of(name, found)

    def open(self, name: str) -> BinaryIO:
        """It may not be a plain file: ask `Entry.of` before reading. A pipe does not block it."""
        flags = os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK | os.O_NOCTTY
        descriptor = os.open(unquote_to_bytes(name), flags, dir_fd=self._descriptor)
        try:
            return os.fdopen(descriptor, "rb")
        except OSError:
            os.close(descriptor)
            raise

    def move(self, name: str, target: "Folder", new_name: str) -> None:
        old, new = unquote_to_bytes(name), unquote_to_bytes(new_name)
        os.rename(old, new, src_dir_fd=self._descriptor, dst_dir_fd=target._descriptor)

    def remove(self, name: str) -> None:
        os.unlink(unquote_to_bytes(name), dir_fd=self._descriptor)


def encoded(name: str) -> str:
    return quote(os.fsencode(name))


def path_of(dataset: Dataset) -> Path | None:
    """None if it has no folder. Ids name it, so that renaming the dataset breaks no script."""
    if not settings.INBOX or dataset.made_from_id:
        return None
    return Path(settings.INBOX, *_steps(dataset))


def subfolders(dataset: Dataset) -> tuple[str, ...]:
    """Where files are taken from. The empty name is the folder itself."""
    if dataset.kind == Kind.POSTS:
        return ("", REPLACE)
    return ("", APPEND) if dataset.is_log() else ("",)


def appends(dataset: Dataset, subfolder: str) -> bool:
    return subfolder == ("" if dataset.kind == Kind.POSTS else APPEND)


@contextmanager
def opened(dataset: Dataset, subfolder: str = "") -> Iterator[Folder]:
    """Makes what is missing, but never the inbox itself, which may be a disk that is away."""
    with ExitStack() as stack:
        descriptor = os.open(settings.INBOX, os.O_RDONLY | os.O_DIRECTORY)
        stack.callback(os.close, descriptor)
        for step in filter(None, [*_steps(dataset), subfolder]):
            with suppress(FileExistsError):
                os.mkdir(step, dir_fd=descriptor)
            flags = os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW
            descriptor = os.open(step, flags, dir_fd=descriptor)
            stack.callback(os.close, descriptor)
        yield Folder(descriptor)


def _steps(dataset: Dataset) -> tuple[str, str]:
    return f"team-{dataset.team_id}", f"dataset-{dataset.pk}"


def _is_ignored(name: str) -> bool:
    name = name.lower()
    return (
        name.startswith(_UNFINISHED_STARTS) or name.endswith(_UNFINISHED_ENDS) or name in _CLUTTER
    )


def _problem(found: os.stat_result) -> str:
    if stat.S_ISDIR(found.st_mode):
        return "It is a folder, and folders are not looked into. Move its files out of it."
    if stat.S_ISLNK(found.st_mode) or found.st_nlink > 1:
        return "It is a link, and links are never followed. Put a copy of the file here."
    if not stat.S_ISREG(found.st_mode):
        return "It is not an ordinary file. Put a copy of the data here."
    if found.st_size > settings.MOST_UPLOAD_BYTES:
        most = describe_size(settings.MOST_UPLOAD_BYTES)
        return f"It is over {most}. Compress it, or export a smaller part."
    return "" if found.st_size else "It is empty. It will be taken once it has been written."
