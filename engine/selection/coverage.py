"""Max-Coverage (Algorithm 2): greedy, on an index of only those accounts that could be chosen."""

from dataclasses import dataclass

import numpy as np
from numba import njit, uint64

from engine.arrays import Counts, Flags, Ids
from engine.sampling.pool import Pool

_BLOCK = 2048


@dataclass(frozen=True)
class Candidate:
    """Seeds in order of choice. There are fewer than k if they already cover the whole pool."""

    seeds: Ids
    covered: int
    pool_size: int


class MaxCoverage:
    """Call it on one pool as that grows: it counts only the sets that are new.

    An account's gain is at most the number of sets that hold it. So greedy on the most frequent
    accounts is true greedy, as long as its last gain is no less than the others' frequencies.
    """

    def __init__(self, k: int, account_count: int) -> None:
        self._k = k
        self._frequencies = np.zeros(account_count, np.int32)
        self._counted = 0
        self._last_gain = 0

    def __call__(self, pool: Pool) -> Candidate:
        _count(pool.part(self._counted, len(pool)).flat(), self._frequencies)
        least = int(0.7 * self._last_gain * len(pool) / max(self._counted, 1))
        self._counted, roots = len(pool), pool.roots()
        while True:
            least = max(least, 1)
            index = _index(pool.flat(), roots, self._frequencies, least)
            seeds, covered, gain = _greedy(*index, len(pool), self._k)
            if least == 1 or gain >= least - 1:
                self._last_gain = gain
                return Candidate(seeds, covered, len(pool))
            least = min(gain, least // 2)


@njit(cache=True, nogil=True)
def _count(members: Ids, frequencies: Ids) -> None:
    for account in members:
        frequencies[uint64(account)] += 1


@njit(cache=True, nogil=True)
def _index(members: Ids, roots: Flags, frequencies: Ids, least: int) -> tuple[Ids, Counts, Ids]:
    """The accounts in `least` sets or more, where their sets start among the holders, and those."""
    rows = np.empty(len(frequencies), np.int32)
    accounts, count = np.empty(len(frequencies) + 1, np.int32), 0
    for account, frequency in enumerate(frequencies):
        rows[account], accounts[uint64(count)] = count, account
        count += frequency >= least
    # Each row fills from its end, which leaves its cursor at its start.
    starts, total = np.empty(count + 1, np.int64), 0
    for row in range(count):
        starts[row] = total = total + frequencies[accounts[row]]
    starts[count] = total

    holders, found, j = np.empty(total, np.int32), np.empty((_BLOCK + 1, 2), np.int32), -1
    for first in range(0, len(members), _BLOCK):
        kept = 0
        for i in range(first, min(first + _BLOCK, len(members))):
            j += roots[uint64(i)]
            found[uint64(kept), 0], found[uint64(kept), 1] = j, members[uint64(i)]
            kept += frequencies[uint64(members[uint64(i)])] >= least
        for i in range(kept):
            row = uint64(rows[uint64(found[i, 1])])
            starts[row] -= 1
            holders[uint64(starts[row])] = found[i, 0]
    return accounts[:count], starts, holders


@njit(cache=True, nogil=True)
def _greedy(accounts: Ids, starts: Counts, holders: Ids, size: int, k: int) -> tuple[Ids, int, int]:
    """Return the seeds, the sets that they cover, and the k-th gain, or 0 if there are fewer."""
    # A bucket queue. An account stays in the bucket of an outdated gain until it comes up. Then
    # it drops the sets that have been covered since, and moves down if there were any.
    level = 0
    for row in range(len(accounts)):
        level = max(level, starts[row + 1] - starts[row])
    buckets, following = np.full(level + 1, -1, np.int32), np.empty(len(accounts), np.int32)
    for row in range(len(accounts) - 1, -1, -1):
        gain = starts[row + 1] - starts[row]
        following[row], buckets[gain] = buckets[gain], row

    seeds, is_open = np.empty(k, np.int32), np.ones(size, np.bool_)
    chosen = covered = 0
    while chosen < k and level > 0:
        row = buckets[level]
        if row < 0:
            level -= 1
            continue
        buckets[level] = following[row]
        sets, gain = holders[starts[row] : starts[row] + level], 0
        for j in sets:
            sets[uint64(gain)] = j
            gain += is_open[uint64(j)]
        if gain < level:
            following[row], buckets[gain] = buckets[gain], row
            continue
        for j in sets:
            is_open[uint64(j)] = False
        seeds[chosen] = accounts[row]
        chosen += 1
        covered += level
    return seeds[:chosen], covered, level
