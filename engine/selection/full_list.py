"""From the paper's stop to a list of exactly k accounts.

For a large k, greedy can cover a whole pool with fewer than k seeds, and the paper would choose
the rest arbitrarily. Such a pool is too small, unless fresh sets show that the audience itself is
used up.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.arrays import Ids
from engine.network import Network
from engine.sampling.pool import Ranking
from engine.sampling.sampler import Sampler
from engine.selection.coverage import Candidate, max_coverage

_TEST_SETS = 1 << 14
_NEGLIGIBLE = 0.002
"""A list that misses less of the audience than this is not worth choosing again."""
_LARGEST_POOL = 1 << 24
"""Beyond this many sets, doubling costs too much memory, and the rest is chosen on new sets."""


def full_list(stops: Iterator[Candidate], sampler: Sampler, network: Network, k: int) -> Candidate:
    for candidate in stops:
        if len(candidate.seeds) == k:
            return candidate
        name = f"test {candidate.pool_size}"
        fresh = sampler.stream(name, "Checking who is left to reach", stop_at=candidate.seeds)
        missed = len(fresh.missed_by(_TEST_SETS, candidate.ranking))
        if missed <= _NEGLIGIBLE * _TEST_SETS or candidate.pool_size >= _LARGEST_POOL:
            break
    seeds = _extend_on_new_sets(candidate.seeds, sampler, k, max(candidate.pool_size, _TEST_SETS))
    return replace(candidate, seeds=_fill(seeds, sampler, network, k))


def _extend_on_new_sets(seeds: Ids, sampler: Sampler, k: int, sets: int) -> Ids:
    """Add seeds for what fresh sets still miss, until nothing is missed."""
    size = sampler.population.size
    while len(seeds) < k:
        fresh = sampler.stream(f"rest {len(seeds)}", "Choosing the last accounts", stop_at=seeds)
        missed = fresh.missed_by(sets, Ranking.of(seeds, size))
        if not len(missed):
            break
        seeds = np.concatenate([seeds, max_coverage(missed, k - len(seeds), size).seeds])
    return seeds


def _fill(seeds: Ids, sampler: Sampler, network: Network, k: int) -> Ids:
    """Where samples tell nobody apart, take the heaviest accounts, then the best linked."""
    rest = np.setdiff1d(np.arange(network.account_count, dtype=np.int32), seeds)
    order = np.lexsort((-network.out_degrees()[rest], -sampler.population.weights_of(rest)))
    return np.concatenate([seeds, rest[order[: k - len(seeds)]]])
