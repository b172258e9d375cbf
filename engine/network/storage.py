"""Stored networks: one file, written front to back and memory-mapped when opened.

After the signature come the parts, each at a multiple of 64 bytes: little-endian arrays, and the
accounts as an Arrow IPC file. Then comes an index in JSON, with the format, each part's start and
size, and the CRC-32 of all that precedes it. The last eight bytes are the index's size and CRC-32.
Since the index is last, links can be written before anyone knows how many there are.
"""

import errno
import json
import mmap
import os
import struct
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any
from uuid import uuid4

import numpy as np
import pyarrow as pa

from engine.network.accounts import Accounts
from engine.network.graph import Network
from engine.utils.errors import InputError

FORMAT = 1
_SIGNATURE = b"SEEDWISE NETWORK"
_END = struct.Struct("<II")
_ALIGNMENT = 64
_BLOCK_BYTES = 8 << 20
_TYPES = {
    "sources": "<i4",
    "offsets": "<i8",
    "strengths": "<f8",
    "probabilities": "<f8",
    "audience_sizes": "<i4",
}


class DamagedNetwork(InputError):
    def __init__(self) -> None:
        super().__init__("The stored network is missing or damaged. Import its file again.")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a temporary path that becomes `path` only if the block ends well."""
    partial = path.with_name(f".{uuid4().hex}.partial")
    try:
        yield partial
        with partial.open("rb") as written:
            os.fsync(written.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


class NetworkWriter:
    """Writes the arrays of a `Network` one after another, each in any number of pieces."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._size, self._checksum = file, 0, 0
        self._parts: dict[str, tuple[int, int]] = {}
        self._write(_SIGNATURE)

    def add(self, name: str, pieces: Iterable[np.ndarray]) -> None:
        self._add(name, (np.ascontiguousarray(piece, _TYPES[name]).data for piece in pieces))

    def share(self, name: str, written: str) -> None:
        """Let an array be the same as one that is written already."""
        self._parts[name] = self._parts[written]

    def finish(self, accounts: Accounts) -> None:
        table, buffer = accounts.compact().table, pa.BufferOutputStream()
        with pa.ipc.new_file(buffer, table.schema) as writer:
            writer.write_table(table.combine_chunks())
        self._add("accounts", [memoryview(buffer.getvalue())])
        index = {"format": FORMAT, "parts": self._parts, "checksum": self._checksum}
        text = json.dumps(index).encode()
        self._file.write(text + _END.pack(len(text), zlib.crc32(text)))
        self._file.flush()

    def _add(self, name: str, pieces: Iterable[memoryview]) -> None:
        self._write(bytes(-self._size % _ALIGNMENT))
        start = self._size
        for piece in pieces:
            self._write(piece)
        self._parts[name] = start, self._size - start

    def _write(self, data: bytes | memoryview) -> None:
        self._size += self._file.write(data)
        self._checksum = zlib.crc32(data, self._checksum)


def save_network(network: Network, path: Path) -> None:
    with replacing(path) as partial, partial.open("wb") as file:
        write_whole(network, file)


def write_whole(network: Network, file: IO[bytes]) -> None:
    writer = NetworkWriter(file)
    for name in _TYPES:
        if (values := getattr(network, name)) is None:
            continue
        if name == "probabilities" and values is network.strengths:
            writer.share(name, "strengths")
        else:
            writer.add(name, [values])
    writer.finish(network.accounts)


def open_network(path: Path) -> Network:
    """Map a stored network into memory without reading it."""
    with _opened(path) as file:
        return map_network(file)


def verify_network(path: Path) -> None:
    """Read all of a stored network, and raise `DamagedNetwork` unless it is as it was written."""
    with _opened(path) as file:
        index, left = _index(file)
        file.seek(checksum := 0)
        for start in range(0, left, _BLOCK_BYTES):
            checksum = zlib.crc32(file.read(min(left - start, _BLOCK_BYTES)), checksum)
        if checksum != index["checksum"]:
            raise DamagedNetwork


def map_network(file: IO[bytes]) -> Network:
    """The network stays usable after the file is closed or deleted."""
    whole = memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
    network = _network_in(whole, _index(file)[0])
    network.accounts.table.validate()
    found = network.offsets[0], network.offsets[-1], len(network.accounts)
    if found != (0, network.link_count, network.account_count):
        raise DamagedNetwork
    return network


@contextmanager
def _opened(path: Path) -> Iterator[IO[bytes]]:
    try:
        with Path(path).open("rb") as file:
            yield file
    except InputError:
        raise
    except (OSError, LookupError, ValueError, pa.ArrowException) as error:
        if getattr(error, "errno", None) == errno.ENOMEM:
            raise InputError(
                "The network is larger than this process may map. Raise its limit on memory."
            ) from error
        raise DamagedNetwork from error


def _index(file: IO[bytes]) -> tuple[dict[str, Any], int]:
    """The index, and where it starts."""
    file.seek(0)
    if file.read(len(_SIGNATURE)) != _SIGNATURE:
        raise DamagedNetwork
    end = file.seek(-_END.size, os.SEEK_END)
    size, checksum = _END.unpack(file.read())
    if size > min(end, _BLOCK_BYTES):
        raise DamagedNetwork
    start = file.seek(end - size)
    if zlib.crc32(text := file.read(size)) != checksum:
        raise DamagedNetwork
    if (index := json.loads(text))["format"] > FORMAT:
        raise InputError("A newer Seedwise stored this network. Upgrade to open it.")
    if max(map(sum, index["parts"].values())) != start:
        raise DamagedNetwork
    return index, start


def _network_in(whole: memoryview, index: dict[str, Any]) -> Network:
    parts = {name: whole[start : start + size] for name, (start, size) in index["parts"].items()}
    accounts = pa.ipc.open_file(pa.py_buffer(parts.pop("accounts"))).read_all()
    arrays: dict[str, Any] = {
        name: np.frombuffer(parts[name], kind) for name, kind in _TYPES.items() if name in parts
    }
    return Network(Accounts(accounts), **arrays)
