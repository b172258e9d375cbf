"""Room for an import: columns that move to disk when they grow long, and refusals in good time."""

import errno
import os
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile, gettempdir
from types import TracebackType
from typing import IO

import numpy as np
import psutil
from numpy.typing import DTypeLike

from engine.utils.errors import InputError
from engine.utils.memory import describe_size, free_memory
from engine.utils.progress import Progress

MOST_ROWS_IN_MEMORY = 1 << 24
_LEAST_ROWS_IN_MEMORY = 1 << 16
_FREE_BYTES_PER_ROW = 400
"""Building in memory takes up to 60 bytes a row, and the names need room too."""
_SLICE = 1 << 18
_RESERVE = 32 << 20
_IN_MEMORY = ("tmpfs", "ramfs", "devtmpfs")
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class TooLargeToImport(InputError):
    def __init__(self) -> None:
        super().__init__(
            "The file is too large to import in the memory that is free "
            f"({describe_size(free_memory())} were left). Free some memory, use a larger machine, "
            "or export a smaller part. A plain table of links with numeric ids needs the least."
        )


def require_memory(size: float) -> None:
    """Call it before taking much at once, since the system ends a process without a word."""
    if size > _RESERVE and size + _RESERVE > free_memory():
        raise TooLargeToImport


def watching_memory(progress: Progress) -> Progress:
    """Stop a reader that grows bit by bit, while there is still room for its next steps."""
    process = psutil.Process()

    def own_memory() -> int:
        sizes = process.memory_info()
        return int(sizes.rss - getattr(sizes, "shared", 0))

    before = own_memory()

    def watch(stage: str, done: float | None) -> None:
        require_memory((own_memory() - before) / 4)
        progress(stage, done)

    return watch


def disk_folder(preferred: Path | None = None) -> Path:
    """A folder for large temporary files. The usual one is often held in memory, and is no help."""
    mounts = {Path(each.mountpoint): each.fstype for each in psutil.disk_partitions(all=True)}
    choices: list[Path | str | None] = [preferred, gettempdir(), "/var/tmp", os.environ.get("HOME")]
    for choice in filter(None, choices):
        folder = Path(choice).resolve()
        kind = next((mounts[above] for above in (folder, *folder.parents) if above in mounts), "")
        if kind not in _IN_MEMORY and os.access(folder, os.W_OK | os.X_OK):
            return folder
    raise InputError(
        "A network this large is built on disk, but no temporary folder on a disk can be written "
        "to. Set the variable TMPDIR to one."
    )


class Scratch:
    """An import's temporary files. They have no names, so even a killed process leaves none."""

    def __init__(self, folder: Path | None = None) -> None:
        fitting = max(free_memory() // _FREE_BYTES_PER_ROW, _LEAST_ROWS_IN_MEMORY)
        self.rows = min(fitting, MOST_ROWS_IN_MEMORY)
        """How many may be held in memory at once."""
        self._folder, self._files = folder, ExitStack()

    def file(self) -> IO[bytes]:
        file = TemporaryFile(dir=disk_folder(self._folder))  # noqa: SIM115
        self._files.callback(_discard, file)
        return file

    def __enter__(self) -> "Scratch":
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self._files.close()
        code = error.errno if isinstance(error, OSError) else None
        if code in _NO_ROOM:
            raise InputError(
                "The disk ran out of room while the network was being built. Free some space and "
                "import the file again: it needs about 20 bytes a link, or 60 with a value column."
            ) from error
        if code == errno.ENOMEM or isinstance(error, MemoryError):
            raise TooLargeToImport from error


def _discard(file: IO[bytes]) -> None:
    with suppress(OSError):  # Closing writes what is buffered, for which there may be no room.
        file.close()


@dataclass(frozen=True)
class DiskColumn:
    """Sliced like an array. It is read and not mapped, so it adds nothing to a process's memory."""

    file: IO[bytes]
    dtype: np.dtype
    start: int
    length: int
    step: int = _SLICE

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, part: slice) -> np.ndarray:
        values = np.empty(self._seek(part), self.dtype)
        if self.file.readinto(values.data) != values.nbytes:  # type: ignore[attr-defined]
            raise OSError(errno.EIO, "A temporary file was cut short.")
        return values

    def __setitem__(self, part: slice, values: np.ndarray) -> None:
        self._seek(part)
        self.file.write(values.data)

    def _seek(self, part: slice) -> int:
        first, end, _ = part.indices(self.length)
        self.file.seek((self.start + first) * self.dtype.itemsize)
        return end - first


Column = np.ndarray | DiskColumn


def slices(column: Column) -> Iterator[slice]:
    """Cover a column in parts that are small enough to work on."""
    step = column.step if isinstance(column, DiskColumn) else _SLICE
    return (slice(at, min(at + step, len(column))) for at in range(0, len(column), step))


class Spool:
    """A column that grows at its end. With a `scratch`, it moves to disk once it is long."""

    def __init__(self, dtype: DTypeLike, scratch: Scratch | None = None) -> None:
        self._dtype, self._scratch, self._length = np.dtype(dtype), scratch, 0
        self._held = bytearray()  # Grows without a second copy in memory.
        self._file: IO[bytes] | None = None

    def __len__(self) -> int:
        return self._length

    def append(self, values: np.ndarray) -> None:
        data = np.ascontiguousarray(values, self._dtype).data
        self._length += len(values)
        if not self._file and self._scratch and self._length > self._scratch.rows:
            self._file = self._scratch.file()
            self._file.write(self._held)
            self._held = bytearray()
        if self._file:
            self._file.seek(0, os.SEEK_END)
            self._file.write(data)
        else:
            self._held += data

    def column(self, start: int = 0) -> Column:
        """The values from `start` on, which can be changed in place."""
        if not (self._file and self._scratch):
            return np.frombuffer(self._held, self._dtype)[start:]
        step = min(self._scratch.rows, _SLICE)
        return DiskColumn(self._file, self._dtype, start, self._length - start, step)
