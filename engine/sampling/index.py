"""A pool with its inverted index."""

from typing import NamedTuple

import numpy as np
from numba import njit, uint64

from engine.sampling.merging import merged
from engine.sampling.pool import Pool
from engine.utils.arrays import Counts, Flags, Ids


class Index(NamedTuple):
    """Set j is `members[offsets[j]:offsets[j + 1]]`; account v is in the sets
    `holders[starts[v]:starts[v + 1]]`, in rising order."""

    members: Ids
    offsets: Counts
    holders: Ids
    starts: Counts
    copies: Ids
    """How many sets of the pool each one stands for."""
    size: int
    """The sets of the pool, including any that are left out here as empty."""
    frequencies: Ids
    """Per account, how many sets hold it, copies included. For an outsider, 0."""
    outside: Ids
    """Per account, how many sets held it before it was left out of them as an outsider. It is
    empty if the pool is whole."""

    @classmethod
    def of(cls, pool: Pool, account_count: int) -> "Index":
        holders, starts = _invert(pool.flat(), pool.roots(), account_count)
        frequencies = np.empty(account_count, np.int32)
        np.subtract(starts[1:], starts[:-1], out=frequencies, casting="unsafe")
        copies, nobody = np.ones(len(pool), np.int32), np.empty(0, np.int32)
        return cls(
            pool.members, pool.offsets, holders, starts, copies, len(pool), frequencies, nobody
        )

    @classmethod
    def among(cls, pool: Pool, frequencies: Ids, inside: Flags) -> "Index":
        """The pool with only the accounts `inside`. Sets that are then alike are kept once."""
        members, offsets, copies = merged(pool, frequencies, inside)
        few = Pool(members, offsets)
        holders, starts = _invert(members, few.roots(), len(inside))
        counts = frequencies * inside, frequencies * ~inside
        return cls(members, offsets, holders, starts, copies, len(pool), *counts)

    def times_covered(self, seeds: Ids) -> Ids:
        """How many of the seeds each set holds."""
        return _times_covered(self, seeds)[0]

    def covered(self, times: Ids) -> int:
        """How many sets of the pool hold a seed, given `times_covered`."""
        return _covered(times, self.copies)

    def covered_by_prefixes(self, seeds: Ids) -> Counts:
        """How many sets the first seed covers, the first two, and so on."""
        return _times_covered(self, seeds)[1]


@njit(cache=True, nogil=True)
def _invert(members: Ids, roots: Flags, account_count: int) -> tuple[Ids, Counts]:
    # Counted two slots on and filled one slot on, so that each cursor ends as the next start.
    starts = np.zeros(account_count + 2, np.int64)
    for account in members:
        starts[uint64(account + 2)] += 1
    for slot in range(2, len(starts)):
        starts[slot] += starts[slot - 1]
    holders = np.empty(len(members), np.int32)
    j = -1
    for i, account in enumerate(members):
        j += roots[i]
        holders[uint64(starts[uint64(account + 1)])] = j
        starts[uint64(account + 1)] += 1
    return holders, starts[:-1]


@njit(cache=True, nogil=True)
def _covered(times: Ids, copies: Ids) -> int:
    total = 0
    for j in range(len(times)):
        total += (times[j] > 0) * copies[j]
    return total


@njit(cache=True, nogil=True)
def _times_covered(index: Index, seeds: Ids) -> tuple[Ids, Counts]:
    times, totals = np.zeros(len(index.offsets) - 1, np.int32), np.empty(len(seeds), np.int64)
    covered = 0
    for place, seed in enumerate(seeds):
        for j in index.holders[index.starts[seed] : index.starts[seed + 1]]:
            covered += (times[uint64(j)] == 0) * index.copies[uint64(j)]
            times[uint64(j)] += 1
        totals[place] = covered
    return times, totals
