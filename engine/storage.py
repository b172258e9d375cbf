"""Stored networks: one Arrow IPC file, memory-mapped when opened.

The file has one row. Each of its columns is a list that holds a whole array, so that arrays of
different lengths share a file and each maps to NumPy without a copy.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

import pyarrow as pa

from engine.accounts import Accounts
from engine.errors import InputError
from engine.network import Network

FORMAT = 1
_FORMAT_KEY = b"seedwise.network"
_ARRAYS = ("offsets", "sources", "strengths", "probabilities")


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


def save_network(network: Network, path: Path) -> None:
    arrays = {"accounts": network.accounts.table.to_struct_array().combine_chunks()}
    for name in _ARRAYS:
        if (values := getattr(network, name)) is not None:
            arrays[name] = pa.array(values)
    row = pa.record_batch(
        {name: pa.LargeListArray.from_arrays([0, len(a)], a) for name, a in arrays.items()},
        metadata={_FORMAT_KEY: str(FORMAT)},
    )
    with replacing(path) as partial, pa.ipc.new_file(str(partial), row.schema) as writer:
        writer.write_batch(row)


def open_network(path: Path) -> Network:
    """Map a stored network into memory without reading it."""
    try:
        row = pa.ipc.open_file(pa.memory_map(str(path))).get_batch(0)
        version = int((row.schema.metadata or {})[_FORMAT_KEY])
    except (OSError, KeyError, pa.ArrowException) as error:
        raise InputError(
            "The stored network is missing or damaged. Import its file again."
        ) from error
    if version > FORMAT:
        raise InputError("A newer Seedwise stored this network. Upgrade to open it.")
    arrays = {name: row[name].values.to_numpy() for name in _ARRAYS if name in row.schema.names}
    return Network(Accounts(pa.Table.from_struct_array(row["accounts"].values)), **arrays)
