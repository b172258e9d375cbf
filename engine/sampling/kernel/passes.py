"""What the passes of the walk share: entries, their random bits, and working memory.

An entry is a member of a set: the set's number above 32 bits of account. A pick is an entry that
may turn out to be in its set already.

A pass either computes, on vectors, or only fetches from a table, so that many cache misses
overlap. None has a branch that is hard to predict. Passes work in whole vectors, so a list is
first padded with a harmless one. Indices are `uint64` to spare Numba's check for negative ones.
"""

from typing import NamedTuple

import numpy as np
from numba import float64, int64, njit, uint32, uint64
from numpy.typing import NDArray

from engine.sampling.kernel.simd import WIDTH, Lanes
from engine.utils.arrays import Counts

ACCOUNT = (1 << 32) - 1
GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_STEP = np.uint64(0xA0761D6478BD642F)

SCRATCH_BYTES = (2 + 6 + 1) * 8
"""For each entry, with the queue that it is written to."""

Bits = NDArray[np.uint64]
# No pass allocates, so Numba's counting of references is switched off.
inlined = njit(error_model="numpy", _nrt=False, forceinline=True)


class Scratch(NamedTuple):
    """One thread's working memory."""

    visited: Counts
    """A hash table of entries. A slot is free unless it holds one of the batch in hand."""
    draws: Bits
    """For each entry of a level."""
    picks: Counts
    pick_draws: Bits
    """For each pick."""
    places: Counts
    fetched: Counts
    """What one pass leaves for the next: where to look in a table, and what was there.
    The latter has room for pairs."""

    @classmethod
    def of_size(cls, entries: int) -> "Scratch":
        """`entries` is a power of two."""
        # Each row starts on a cache line, and no two compete for one place in the cache.
        memory = np.empty(6 * (entries + 9 * WIDTH) + WIDTH, np.int64)
        rows = memory[-memory.ctypes.data // 8 % WIDTH :][: len(memory) - WIDTH].reshape(6, -1)
        draws, pick_draws = rows[:2].view(np.uint64)
        visited = np.empty(2 * entries, np.int64)
        return cls(visited, draws, rows[2], pick_draws, rows[3], rows[4:].ravel())


class Origin(NamedTuple):
    """The stream, and where in it set 0 is."""

    key: np.uint64
    first_set: np.uint64


@inlined
def account_of(entry: int) -> np.uint64:
    return uint64(uint32(entry))


@inlined
def set_of(entry: int) -> np.uint64:
    return uint64(entry) >> uint64(32)


@inlined
def blocks(count: int) -> range:
    """Where each vector of a list starts."""
    return range(0, count, WIDTH)


@inlined
def lanes_of(block: int) -> range:
    return range(uint64(block), uint64(block) + uint64(WIDTH))


@inlined
def first_lanes(count: int) -> int:
    """The mask of so many lanes, or of all."""
    return (1 << min(count, WIDTH)) - 1


@inlined
def mixed(value: Lanes) -> Lanes:
    """The finaliser of splitmix64. It also takes a plain `uint64`."""
    value = (value ^ (value >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    value = (value ^ (value >> uint64(27))) * uint64(0x94D049BB133111EB)
    return value ^ (value >> uint64(31))


@inlined
def draws_of(origin: Origin, entries: Lanes) -> Lanes:
    """An entry's 64 random bits. They seed splitmix64: forwards for picks, backwards for coins."""
    sets = (entries >> 32) * GOLDEN + origin.first_set * GOLDEN  # A 32-bit factor is cheaper.
    return mixed(sets + (entries & ACCOUNT) * _STEP ^ origin.key)


@inlined
def below(limits: Lanes, draws: Lanes) -> Lanes:
    """Whole numbers under limits of 32 bits: the upper halves of the 128-bit products."""
    limits = limits & ACCOUNT
    return (draws >> 32) * limits + ((draws & ACCOUNT) * limits >> 32) >> 32


@inlined
def uniform(draw: np.uint64) -> float:
    return float64(int64(draw >> uint64(11))) * 2.0**-53
