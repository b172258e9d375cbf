"""A pool with its inverted index."""

from typing import NamedTuple

import numpy as np
from numba import njit, uint64

from engine.sampling.pool import Pool
from engine.utils.arrays import Counts, Flags, Ids


class Index(NamedTuple):
    """Set j is `members[offsets[j]:offsets[j + 1]]`; account v is in the sets
    `holders[starts[v]:starts[v + 1]]`, in rising order."""

    members: Ids
    offsets: Counts
    holders: Ids
    starts: Counts

    @classmethod
    def of(cls, pool: Pool, account_count: int) -> "Index":
        return cls(pool.members, pool.offsets, *_invert(pool.flat(), pool.roots(), account_count))

    @property
    def size(self) -> int:
        return len(self.offsets) - 1

    def frequencies(self) -> Ids:
        """How many sets hold each account."""
        frequencies = np.empty(len(self.starts) - 1, np.int32)
        return np.subtract(self.starts[1:], self.starts[:-1], out=frequencies, casting="unsafe")

    def times_covered(self, seeds: Ids) -> Ids:
        """How many of the seeds each set holds."""
        return _times_covered(self, seeds)[0]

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
def _times_covered(index: Index, seeds: Ids) -> tuple[Ids, Counts]:
    times, totals = np.zeros(len(index.offsets) - 1, np.int32), np.empty(len(seeds), np.int64)
    covered = 0
    for place, seed in enumerate(seeds):
        for j in index.holders[index.starts[seed] : index.starts[seed + 1]]:
            covered += times[uint64(j)] == 0
            times[uint64(j)] += 1
        totals[place] = covered
    return times, totals
