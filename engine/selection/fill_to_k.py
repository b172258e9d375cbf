"""Completes a list that ran out of sets to cover, on fresh sets that it misses."""

from collections.abc import Callable

from engine.sampling.index import Index
from engine.sampling.sampler import Sampler
from engine.selection.constraints import Limits
from engine.selection.greedy_swap import extended
from engine.utils.arrays import Ids

TEST_SETS = 1 << 14
_TEST_WORK = 1 << 24
_MOST_NEW_POOLS = 4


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
        if sampler.population.is_exhausted_by(seeds):
            break
        name = f"rest {pool_size} {attempt}"
        fresh = sampler.stream(name, "Choosing the last accounts", stop_at=seeds)
        wanted = max(pool_size, min(TEST_SETS, _TEST_WORK / fresh.survey().mean_work))
        missed = fresh.misses(int(min(wanted, fresh.most_sets())))
        longer = extended(Index.of(missed, size), limits, seeds, burden).seeds
        if len(longer) == len(seeds):
            break
        seeds = longer
    return limits.fill(seeds, preferred())
