"""Numbers strings in the order in which they first appear, across any number of batches."""

import numpy as np
import pyarrow as pa
from numba import njit
from numpy.typing import NDArray

from engine.network.spill import require_memory
from engine.readers.tables.splitting import Mask
from engine.utils.arrays import Bytes, Counts, Ids, read_only, string_buffers

Hashes = NDArray[np.uint64]
_AHEAD = 256
_SMALL_IDS = 1 << 24


class Numbering:
    """A hash table that outlives a batch, which Arrow's dictionary encoding does not offer."""

    def __init__(self) -> None:
        self.count = 0
        self._data = np.empty(0, np.uint8)
        self._offsets = np.zeros(1, np.int64)
        self._slots = np.zeros(0, np.uint64)
        self._by_value = np.zeros(1, np.int32)
        """A shortcut past the hashing for small numeric ids: the number plus one, or 0."""

    def number(self, strings: pa.Array, which: Ids) -> Ids:
        """The number of each of `strings[which]`."""
        data, offsets = string_buffers(strings)
        values = _small_values(data, offsets, read_only(which))
        if (largest := int(values.max(initial=0))) >= len(self._by_value):
            self._by_value = np.pad(self._by_value, (0, largest + 1))
        numbers = self._by_value[values] - 1
        others = np.flatnonzero(numbers < 0)
        self._make_room(len(others), len(data))
        known = self._data, self._offsets, self._slots, self.count
        numbers[others], self.count = _number(data, offsets, read_only(which[others]), *known)
        self._by_value[values[others]] = numbers[others] + 1
        self._by_value[0] = 0
        return numbers

    def strings(self, start: int = 0) -> pa.Array:
        """The strings that got the numbers from `start` on."""
        buffers = pa.py_buffer(self._offsets), pa.py_buffer(self._data)
        return pa.LargeStringArray.from_buffers(self.count, *buffers).slice(start)

    def _make_room(self, strings: int, size: int) -> None:
        used = int(self._offsets[self.count])
        self._data = _grown(self._data, used, used + size)
        self._offsets = _grown(self._offsets, self.count + 1, self.count + 1 + strings)
        needed = max(2 * self.count, self.count + strings) + 1
        if needed > len(self._slots):
            size = 1 << (needed + needed // 4).bit_length()
            require_memory(size * self._slots.itemsize)
            self._slots = _rehashed(self._slots, size)


class Seen:
    """Remembers strings by a 64-bit fingerprint, so that long ones cost little memory."""

    def __init__(self) -> None:
        self._fingerprints = Numbering()

    def first_times(self, strings: pa.Array) -> Mask:
        """True for each string that has not come before, in this batch or an earlier one."""
        positions = np.arange(len(strings) + 1)
        buffers = pa.py_buffer(positions * 8), pa.py_buffer(_hashes(*string_buffers(strings)))
        fingerprints = pa.Array.from_buffers(pa.large_binary(), len(strings), [None, *buffers])
        newest = self._fingerprints.count - 1
        numbers = self._fingerprints.number(fingerprints, positions[:-1].astype(np.int32))
        return numbers > np.maximum.accumulate(np.append(newest, numbers))[:-1]


def _grown(array: np.ndarray, used: int, needed: int) -> np.ndarray:
    if needed <= len(array):
        return array
    require_memory(needed * array.itemsize)
    larger = np.empty(2 * needed, array.dtype)
    larger[:used] = array[:used]
    return larger


@njit(cache=True, nogil=True, inline="always")
def _hash(data: Bytes, start: int, end: int) -> np.uint64:
    """FNV-1a, then a multiplication that spreads the last bytes into the upper half."""
    value = np.uint64(0xCBF29CE484222325)
    for position in range(start, end):
        value = (value ^ np.uint64(data[position])) * np.uint64(0x100000001B3)
    return (value ^ (value >> np.uint64(32))) * np.uint64(0x9E3779B97F4A7C15)


@njit(cache=True, nogil=True)
def _hashes(data: Bytes, offsets: Counts) -> Hashes:
    hashes = np.empty(len(offsets) - 1, np.uint64)
    for index in range(len(hashes)):
        hashes[index] = _hash(data, offsets[index], offsets[index + 1])
    return hashes


@njit(cache=True, nogil=True)
def _small_values(data: Bytes, offsets: Counts, which: Ids) -> Counts:
    """The value of each string that is a small number in its one plain spelling, else 0."""
    values = np.zeros(len(which), np.int64)
    for index in range(len(which)):
        start, end, value = offsets[which[index]], offsets[which[index] + 1], 0
        for position in range(start, end):
            digit = int(data[position] - np.int64(48))
            value = 10 * value + digit
            if not (0 <= digit <= 9 and 0 < value < _SMALL_IDS):
                value = 0
                break
        values[index] = value
    return values


# A slot holds the upper half of a string's hash above its number plus one, or 0 when it is free.


@njit(cache=True, nogil=True)
def _rehashed(slots: Hashes, size: int) -> Hashes:
    larger = np.zeros(size, np.uint64)
    for entry in slots:
        if entry:
            slot = np.int64(entry >> np.uint64(32)) & (size - 1)
            while larger[slot]:
                slot = (slot + 1) & (size - 1)
            larger[slot] = entry
    return larger


@njit(cache=True, nogil=True)
def _fetch(
    tags: Hashes, known_data: Bytes, known_offsets: Counts, slots: Hashes, seen: Hashes
) -> None:
    """Bring into the cache what the look-ups of these tags will read.

    A look-up waits for memory three times in a row. Taking one step at a time for many strings
    lets the waits overlap, which keeps a table that outgrows the cache nearly as fast.
    """
    half, last_slot = np.uint64(32), len(slots) - 1
    for index in range(len(tags)):
        seen[index] = slots[np.int64(tags[index]) & last_slot]
    for index in range(len(tags)):
        slot = np.int64(tags[index]) & last_slot
        while seen[index] and seen[index] >> half != tags[index]:
            slot = (slot + 1) & last_slot
            seen[index] = slots[slot]
    for index in range(len(tags)):
        number = np.int64(seen[index] & np.uint64(0xFFFFFFFF))
        seen[index] = known_offsets[number - 1 if number else 0]
    for index in range(len(tags) if len(known_data) else 0):
        seen[index] = known_data[seen[index]]


@njit(cache=True, nogil=True)
def _number(
    data: Bytes,
    offsets: Counts,
    which: Ids,
    known_data: Bytes,
    known_offsets: Counts,
    slots: Hashes,
    count: int,
) -> tuple[Ids, int]:
    half, last_slot = np.uint64(32), len(slots) - 1
    tags = np.empty(len(which), np.uint64)
    for index in range(len(which)):
        tags[index] = _hash(data, offsets[which[index]], offsets[which[index] + 1]) >> half
    numbers, scratch = np.empty(len(which), np.int32), np.empty(_AHEAD, np.uint64)
    for index in range(len(which)):
        if index % _AHEAD == 0:
            _fetch(tags[index : index + _AHEAD], known_data, known_offsets, slots, scratch)
        start = offsets[which[index]]
        size = offsets[which[index] + 1] - start
        slot = np.int64(tags[index]) & last_slot
        while slots[slot]:
            if slots[slot] >> half == tags[index]:
                number = np.int64(slots[slot] & np.uint64(0xFFFFFFFF)) - 1
                known = known_offsets[number]
                if known_offsets[number + 1] - known == size:
                    same = 0
                    while same < size and known_data[known + same] == data[start + same]:
                        same += 1
                    if same == size:
                        numbers[index] = number
                        break
            slot = (slot + 1) & last_slot
        else:
            known = known_offsets[count]
            for position in range(size):
                known_data[known + position] = data[start + position]
            numbers[index] = count
            count += 1
            known_offsets[count] = known + size
            slots[slot] = (tags[index] << half) | np.uint64(count)
    return numbers, count
