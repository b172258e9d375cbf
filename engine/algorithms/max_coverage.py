"""Max-Coverage (Algorithm 2): greedy, on an index of only those accounts that could be chosen."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numba import njit, uint32, uint64

from engine.sampling.entries import Entries
from engine.sampling.kernel.passes import ACCOUNT, blocks, lanes_of
from engine.sampling.kernel.simd import WIDTH, append, load
from engine.sampling.sampler import Sampler
from engine.utils.arrays import Counts, Ids
from engine.utils.memory import OutOfRoom, pool_bytes

_BLOCK = 256


@dataclass(frozen=True)
class Candidate:
    """Seeds in order of choice. There are fewer than k if they already cover the whole pool."""

    seeds: Ids
    covered: int
    pool_size: int


class MaxCoverage:
    """A pool that grows, and the list that greedy chooses on it.

    An account's gain is at most the number of sets that hold it. So greedy on the most frequent
    accounts is true greedy, as long as its last gain is no less than the others' frequencies.
    """

    def __init__(
        self, k: int, account_count: int, room: float = math.inf, recruitable: int | None = None
    ) -> None:
        """`room` is the bytes that the pool and the work on it may take.

        With `recruitable`, only the first so many accounts are chosen from.
        """
        self._k, self._room, self._recruitable = k, room, recruitable
        self._frequencies = np.zeros(account_count, np.int32)
        self._rows = np.empty(account_count, np.int32)
        self._parts: list[tuple[int, Counts]] = []
        self._members = self.size = 0
        self._last_share = 0.0

    @classmethod
    def on(cls, sampler: Sampler, k: int) -> "MaxCoverage":
        """An empty pool for a sampler's sets, within its memory."""
        population = sampler.population
        return cls(k, population.size, sampler.pool_room, population.recruitable)

    def add(self, parts: Iterable[Entries]) -> None:
        for part in parts:
            self._parts.append((self.size, part.members))
            self.size, self._members = self.size + len(part), self._members + len(part.members)
            if pool_bytes(self.size, self._members) > self._room:
                raise OutOfRoom
            _count(part.members, self._frequencies)

    def choose(self) -> Candidate:
        least = int(0.7 * self._last_share * self.size) + 1
        while True:
            accounts, starts = _frequent(self._frequencies[: self._recruitable], least, self._rows)
            holders = np.empty(starts[-1], np.int32)
            for first, members in self._parts:
                _index(members, first, self._rows, starts, holders)
            seeds, covered, gain = _greedy(accounts, starts, holders, self.size, self._k)
            if least == 1 or gain >= least - 1:
                self._last_share = gain / max(self.size, 1)
                return Candidate(seeds, covered, self.size)
            least = max(min(gain, least // 2), 1)


@njit(cache=True, nogil=True)
def _count(members: Counts, frequencies: Ids) -> None:
    for entry in members:
        frequencies[uint32(entry)] += 1


@njit(cache=True, nogil=True)
def _frequent(frequencies: Ids, least: int, rows: Ids) -> tuple[Ids, Counts]:
    """The accounts in `least` sets or more, and where their rows end. Others get the row -1."""
    count = 0
    for account in range(len(frequencies)):
        rows[uint64(count)] = account
        count += frequencies[account] >= least
    accounts, ends, total = rows[:count].copy(), np.empty(count + 1, np.int64), 0
    rows[:] = -1
    for row, account in enumerate(accounts):
        rows[uint64(account)] = row
        ends[row] = total = total + frequencies[uint64(account)]
    ends[count] = total
    return accounts, ends


@njit(cache=True, nogil=True)
def _index(members: Counts, first: int, rows: Ids, ends: Counts, holders: Ids) -> None:
    """Fill each row with its sets, from its end, which leaves that at the row's start."""
    found = np.empty(_BLOCK + WIDTH, np.int64)
    for start in range(0, len(members), _BLOCK):
        block, kept = members[start : start + _BLOCK], 0
        whole = len(block) // WIDTH * WIDTH
        for vector in blocks(whole):
            for i in lanes_of(vector):
                found[i] = rows[uint32(block[i])]
        for i in blocks(whole):
            row = load(found, i)
            kept = append(found, kept, load(block, i) & ~ACCOUNT | row, row > -1)
        for entry in block[whole:]:
            found[kept] = entry & ~ACCOUNT | rows[uint32(entry)]
            kept += rows[uint32(entry)] >= 0
        for i in range(kept):
            pair = found[uint64(i)]
            slot = ends[uint32(pair)] = ends[uint32(pair)] - 1
            holders[uint64(slot)] = first + (pair >> 32)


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
