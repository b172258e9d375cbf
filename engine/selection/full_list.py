"""From the paper's stop to a list of exactly k accounts.

For a large k, greedy can cover a whole pool with fewer than k seeds, and the paper would choose
the rest arbitrarily. Such a pool is too small, unless fresh sets show that the audience itself is
used up.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

from engine.arrays import Ids
from engine.sampling.index import Index
from engine.sampling.sampler import Sampler
from engine.selection.coverage import Candidate
from engine.selection.limits import Limits
from engine.selection.search import extended

_TEST_SETS = 1 << 14
_MOST_NEW_POOLS = 4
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
        missed = _TEST_SETS - fresh.hit_count(_TEST_SETS)
        if missed <= _NEGLIGIBLE * _TEST_SETS or candidate.pool_size >= _LARGEST_POOL:
            break
    seeds = completed(candidate.seeds, sampler, limits, preferred, candidate.pool_size, exact=True)
    return replace(candidate, seeds=seeds)


def completed(
    seeds: Ids,
    sampler: Sampler,
    limits: Limits,
    preferred: Callable[[], Ids],
    pool_size: int,
    exact: bool,
) -> Ids:
    """Bring a list that ran out of sets to k accounts if `exact`, and to one in any case."""
    if not exact:
        return seeds if len(seeds) else limits.fill(seeds, preferred())[:1]
    size, burden = sampler.population.size, limits.burdens()[0]
    for attempt in range(_MOST_NEW_POOLS):
        if len(seeds) == limits.k:
            return seeds
        name = f"rest {pool_size} {attempt}"
        fresh = sampler.stream(name, "Choosing the last accounts", stop_at=seeds)
        missed = fresh.misses(int(min(max(pool_size, _TEST_SETS), fresh.survey().most_sets())))
        longer = extended(Index.of(missed, size), limits, seeds, burden).seeds
        if len(longer) == len(seeds):
            break
        seeds = longer
    return limits.fill(seeds, preferred())
