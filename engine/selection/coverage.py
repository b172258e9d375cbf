"""Max-Coverage (Algorithm 2): greedy, in time linear in the pool."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numba import njit, uint64

from engine.arrays import Ids
from engine.sampling.index import Index
from engine.sampling.pool import Pool, Ranking


@dataclass(frozen=True)
class Candidate:
    """Seeds in order of choice. There are fewer than k if they already cover the whole pool."""

    seeds: Ids
    covered: int
    pool_size: int
    account_count: int

    @cached_property
    def ranking(self) -> Ranking:
        return Ranking.of(self.seeds, self.account_count)


def max_coverage(pool: Pool, k: int, account_count: int) -> Candidate:
    index = Index.of(pool, account_count)
    seeds, covered = _greedy(index, index.frequencies(), k)
    return Candidate(seeds, covered, len(pool), account_count)


@njit(cache=True, nogil=True)
def _greedy(index: Index, gains: Ids, k: int) -> tuple[Ids, int]:
    members, offsets, holders, starts = index
    account_count = len(gains)

    # A bucket queue. An account stays in the bucket of an outdated gain until it comes up, and
    # only then moves down, so it moves at most once for each set that it loses.
    level = gains.max()
    buckets = np.full(level + 1, -1, np.int32)
    following = np.empty(account_count, np.int32)
    for account in range(account_count - 1, -1, -1):
        following[account], buckets[uint64(gains[account])] = buckets[gains[account]], account

    seeds = np.empty(k, np.int32)
    is_covered = np.zeros(len(offsets) - 1, np.bool_)
    chosen = covered = 0
    while chosen < k and level > 0:
        account = buckets[level]
        if account < 0:
            level -= 1
            continue
        buckets[level] = following[account]
        if gains[account] < level:
            following[account], buckets[gains[account]] = buckets[gains[account]], account
            continue
        seeds[chosen] = account
        chosen += 1
        covered += level
        for slot in range(starts[account], starts[account + 1]):
            held = uint64(holders[uint64(slot)])
            if not is_covered[held]:
                is_covered[held] = True
                for i in range(offsets[held], offsets[held + uint64(1)]):
                    gains[uint64(members[uint64(i)])] -= 1
    return seeds[:chosen], covered
