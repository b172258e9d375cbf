"""Names for the flat arrays that the engine passes around."""

from typing import TypeVar

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

Ids = NDArray[np.int32]
"""Accounts, by their position in the network."""
Bytes = NDArray[np.uint8]
Counts = NDArray[np.int64]
Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]

Scalar = TypeVar("Scalar", bound=np.generic)


def read_only(array: NDArray[Scalar]) -> NDArray[Scalar]:
    """Return a view that Numba types like a memory-mapped array, so a kernel compiles once."""
    view = np.ascontiguousarray(array).view()
    view.flags.writeable = False
    return view


def string_buffers(strings: pa.Array) -> tuple[Bytes, Counts]:
    """The bytes and offsets of an array of large strings."""
    _, offsets, data = strings.buffers()
    return (
        read_only(np.frombuffer(data or b"", np.uint8)),
        read_only(np.frombuffer(offsets, np.int64, len(strings) + 1, 8 * strings.offset)),
    )
