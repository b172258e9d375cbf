"""RR sets as the walk leaves them, which is enough for any question that takes one pass."""

from dataclasses import dataclass

import numpy as np
from numba import njit, uint32, uint64

from engine.sampling.pool import Pool
from engine.utils.arrays import Counts, Flags, Ids

_BLOCK = 2048


@dataclass(frozen=True)
class Ranking:
    """A list of k seeds, turned round: each account's place in it, or k if it is not a seed."""

    places: Ids
    k: int

    @classmethod
    def of(cls, seeds: Ids, account_count: int) -> "Ranking":
        places = np.full(account_count, len(seeds), np.int32)
        places[seeds] = np.arange(len(seeds))
        return cls(places, len(seeds))


@dataclass(frozen=True)
class Entries:
    """Each member of `size` sets is its set's number, from 0, above 32 bits of account."""

    members: Counts
    size: int

    def __len__(self) -> int:
        return self.size

    def first_hits(self, ranking: Ranking) -> Ids:
        """For each set, the place of the first seed that it holds, or `ranking.k` if none."""
        return _first_hits(self.members, self.size, ranking.places, ranking.k)

    def reduced(self, which: Flags, account: int) -> "Entries":
        """These sets, but some as just one account."""
        return Entries(_reduced(self.members, which, account), self.size)

    def grouped(self) -> Pool:
        return Pool(*_grouped(self.members, self.size))


@njit(cache=True, nogil=True)
def _first_hits(members: Counts, size: int, places: Ids, k: int) -> Ids:
    # Two steps, because a running minimum in the long loop compiles to an unpredictable branch.
    hits, found = np.full(size, k, np.int32), np.empty(_BLOCK + 1, np.int64)
    for start in range(0, len(members), _BLOCK):
        count = 0
        for entry in members[start : start + _BLOCK]:
            found[uint64(count)] = entry
            count += places[uint32(entry)] < k
        for entry in found[:count]:
            hits[uint64(entry >> 32)] = min(hits[uint64(entry >> 32)], places[uint32(entry)])
    return hits


@njit(cache=True, nogil=True)
def _reduced(members: Counts, which: Flags, account: int) -> Counts:
    kept, count = np.empty(len(members) + len(which) + 1, np.int64), 0
    for entry in members:
        kept[uint64(count)] = entry
        count += not which[uint64(entry >> 32)]
    for j in range(len(which)):
        kept[uint64(count)] = j << 32 | account
        count += which[j]
    return kept[:count]


@njit(cache=True, nogil=True)
def _grouped(members: Counts, size: int) -> tuple[Ids, Counts]:
    # Counted two slots on and filled one slot on, so that each cursor ends as the next start.
    offsets, accounts = np.zeros(size + 2, np.int64), np.empty(len(members), np.int32)
    for entry in members:
        offsets[uint64((entry >> 32) + 2)] += 1
    for j in range(2, len(offsets)):
        offsets[j] += offsets[j - 1]
    for entry in members:
        accounts[uint64(offsets[uint64((entry >> 32) + 1)])] = uint32(entry)
        offsets[uint64((entry >> 32) + 1)] += 1
    return accounts, offsets[:-1]
