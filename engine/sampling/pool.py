"""RR sets in flat arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numba import njit, uint64
from numpy.typing import NDArray

from engine.arrays import Counts, Ids


@dataclass(frozen=True)
class Pool:
    """Set j is `members[offsets[j]:offsets[j + 1]]`, with its root first."""

    members: Ids
    offsets: Counts

    @classmethod
    def joined(cls, pools: Sequence["Pool"]) -> "Pool":
        members, offsets, total = [np.empty(0, np.int32)], [np.zeros(1, np.int64)], 0
        for pool in pools:
            members.append(pool.members[pool.offsets[0] : pool.offsets[-1]])
            offsets.append(pool.offsets[1:] + (total - pool.offsets[0]))
            total += pool.member_count
        return cls(np.concatenate(members), np.concatenate(offsets))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @property
    def member_count(self) -> int:
        return int(self.offsets[-1] - self.offsets[0])

    def part(self, start: int, stop: int) -> "Pool":
        """Sets `start` to `stop`, without a copy."""
        return Pool(self.members, self.offsets[start : stop + 1])

    def where(self, keep: NDArray[np.bool_]) -> "Pool":
        sizes = np.diff(self.offsets)
        members = self.members[self.offsets[0] : self.offsets[-1]][np.repeat(keep, sizes)]
        return Pool(members, np.concatenate([[0], np.cumsum(sizes[keep])]))

    def first_hits(self, ranking: "Ranking") -> Ids:
        """For each set, the place of the first seed that it holds, or `ranking.k` if none."""
        return _first_hits(self.members, self.offsets, ranking.places, ranking.k)

    def covered_by(self, ranking: "Ranking") -> int:
        """How many sets hold a seed."""
        return int(np.count_nonzero(self.first_hits(ranking) < ranking.k))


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


@njit(cache=True, nogil=True)
def _first_hits(members: Ids, offsets: Counts, places: Ids, k: int) -> Ids:
    hits = np.empty(len(offsets) - 1, np.int32)
    for j in range(len(hits)):
        first = np.int32(k)
        for i in range(offsets[j], offsets[j + 1]):
            first = min(first, places[uint64(members[uint64(i)])])
        hits[j] = first
    return hits
