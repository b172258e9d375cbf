"""Cuts a pool down to some accounts, and keeps once the sets that are then alike."""

import numpy as np
from numba import int64, njit, uint32, uint64

from engine.sampling.pool import Pool
from engine.utils.arrays import Counts, Flags, Ids

_MOST_MERGED = 12
"""Longer sets are hardly ever alike, so they are not compared."""
_MOST_SLOT_BITS = 22
_BLOCK_SETS = 512


def frequencies_in(pool: Pool, account_count: int) -> Ids:
    """How many sets hold each account."""
    return _frequencies(pool.flat(), account_count)


def merged(pool: Pool, frequencies: Ids, inside: Flags) -> tuple[Ids, Counts, Ids]:
    """The members and offsets of the distinct sets that are not empty, and each one's copies."""
    member_count = int(frequencies[inside].sum(dtype=np.int64))
    set_count = min(member_count, len(pool))
    bits = min(set_count.bit_length(), _MOST_SLOT_BITS)
    return _merged(pool.members, pool.offsets, inside, member_count, set_count, max(bits, 2))


@njit(cache=True, nogil=True)
def _frequencies(members: Ids, account_count: int) -> Ids:
    counts = np.zeros(account_count, np.int32)
    for account in members:
        counts[uint32(account)] += 1
    return counts


@njit(cache=True, nogil=True)
def _merged(
    members: Ids, offsets: Counts, inside: Flags, member_count: int, set_count: int, bits: int
) -> tuple[Ids, Counts, Ids]:
    kept, ends = np.empty(member_count + len(inside), np.int32), np.empty(set_count + 1, np.int64)
    copies, alone = np.empty(set_count, np.int32), np.zeros(len(inside), np.int32)
    slots, free = np.zeros(1 << bits, np.int32), 1 << bits - 1
    block, before = np.empty(0, np.int32), np.empty(0, np.int32)
    count = ends[0] = 0
    for first in range(0, len(offsets) - 1, _BLOCK_SETS):
        # One loop over a block's members, since the end of a set cannot be predicted.
        bounds = offsets[first : first + _BLOCK_SETS + 1]
        part = members[bounds[0] : bounds[-1]]
        if len(part) >= len(block):
            block, before = np.empty(2 * len(part), np.int32), np.empty(2 * len(part), np.int32)
        size = 0
        for i in range(len(part)):
            before[i], block[uint64(size)] = size, part[i]
            size += inside[uint32(part[i])]
        before[len(part)] = size

        for j in range(len(bounds) - 1):
            start = before[uint64(bounds[j] - bounds[0])]
            size = before[uint64(bounds[j + 1] - bounds[0])] - start
            if size < 2:
                alone[uint32(block[uint64(start)] * size)] += size
                continue
            at = ends[count]
            for i in range(size):
                kept[uint64(at + i)] = block[uint64(start + i)]
            if size <= _MOST_MERGED:
                slot = _slot_of(kept, ends, at, size, slots, bits)
                if slots[slot]:
                    copies[slots[slot] - 1] += 1
                    continue
                if free:
                    slots[slot], free = count + 1, free - 1
            copies[count], ends[count + 1] = 1, at + size
            count += 1

    for account in np.flatnonzero(alone):
        kept[ends[count]] = account
        copies[count], ends[count + 1] = alone[account], ends[count] + 1
        count += 1
    return kept[: ends[count]], ends[: count + 1], copies[:count]


@njit(nogil=True, _nrt=False, forceinline=True)
def _slot_of(kept: Ids, ends: Counts, at: int, size: int, slots: Ids, bits: int) -> int:
    """Sort the set at `at`. Give the slot that has its like, counted from 1, or else a free one."""
    key = uint64(0)
    for i in range(at, at + size):
        account, place = kept[uint64(i)], i
        mixed = uint64(account + 1) * uint64(0x9E3779B97F4A7C15)
        key += mixed ^ mixed >> uint64(29)
        while place > at and kept[uint64(place - 1)] > account:
            kept[uint64(place)] = kept[uint64(place - 1)]
            place -= 1
        kept[uint64(place)] = account
    slot = int64(key * uint64(0xBF58476D1CE4E5B9) >> uint64(64 - bits))
    while slots[uint64(slot)]:
        other = slots[uint64(slot)]
        start = ends[uint64(other - 1)]
        same = ends[uint64(other)] - start == size
        for i in range(size if same else 0):
            same &= kept[uint64(start + i)] == kept[uint64(at + i)]
        if same:
            break
        slot = slot + 1 & (1 << bits) - 1
    return int(slot)
