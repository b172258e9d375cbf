"""From the paper's stop to a list of exactly k accounts.

For a large k, greedy can cover a whole pool with fewer than k seeds, and the paper would choose
the rest arbitrarily. Such a pool is too small, unless fresh sets show that the audience itself is
used up.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

from engine.algorithms.max_coverage import Candidate
from engine.sampling.sampler import Sampler
from engine.selection.constraints import Limits
from engine.selection.fill_to_k import TEST_SETS, completed
from engine.utils.arrays import Ids

_NEGLIGIBLE = 0.002
"""A list that misses less of the audience than this is not worth choosing again."""
_LARGEST_POOL = 1 << 24
"""Beyond this many sets, doubling costs too much memory, and the rest is chosen on new sets."""


def full_list(
    stops: Iterator[Candidate], sampler: Sampler, limits: Limits, preferred: Callable[[], Ids]
) -> Candidate:
    for candidate in stops:
        if len(candidate.seeds) == limits.k:
            return candidate
        name = f"test {candidate.pool_size}"
        fresh = sampler.stream(name, "Checking who is left to reach", stop_at=candidate.seeds)
        missed = TEST_SETS - fresh.hit_count(TEST_SETS)
        if missed <= _NEGLIGIBLE * TEST_SETS or candidate.pool_size >= _LARGEST_POOL:
            break
    seeds = completed(candidate.seeds, sampler, limits, preferred, candidate.pool_size, exact=True)
    return replace(candidate, seeds=seeds)
