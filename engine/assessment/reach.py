"""The reach of every prefix of a list, from sets that had no part in choosing it."""

import math

import numpy as np

from engine.arrays import Counts, Floats, Ids
from engine.result import Point
from engine.sampling.pool import Ranking
from engine.sampling.sampler import Sampler

Z = 1.959964
"""The normal quantile of a two-sided 95% interval."""
PRECISION = 0.009
"""The half-width aimed at for the whole list: under 1%, with room for the pilot's error."""

_PILOT_HITS = 400
_GENEROUS_MEMBERS = 1 << 23
_GENEROUS_SETS = 1 << 20
"""Where sets are cheap, draw this many anyway: short prefixes and small gains need them."""


def reach_curve(sampler: Sampler, seeds: Ids) -> list[Point]:
    population = sampler.population
    ranking = Ranking.of(seeds, population.size)
    size = _sets_needed(sampler, seeds, ranking)

    # A set that holds the first seed counts for every prefix, whatever else it holds.
    fresh = sampler.stream("reach", "Measuring reach on fresh samples", stop_at=seeds[:1])
    first_hits = np.zeros(ranking.k + 1, np.int64)
    for hits in fresh.first_hits(size, ranking):
        first_hits += np.bincount(hits, minlength=ranking.k + 1)

    # Seeds are sure to reach themselves, which sampling error must not contradict.
    certain = np.cumsum(population.weights_of(seeds))
    shares = wilson(np.cumsum(first_hits[:-1]), size)
    columns = (np.maximum(share * population.total, certain).tolist() for share in shares)
    return [Point(k, *values) for k, values in enumerate(zip(*columns, strict=True), start=1)]


def wilson(hits: Counts, trials: int) -> tuple[Floats, Floats, Floats]:
    """Each share with the ends of its Wilson interval, which also holds near 0 and 1."""
    share = hits / trials
    centre = (hits + Z**2 / 2) / (trials + Z**2)
    half = Z * np.sqrt(hits * (1 - share) + Z**2 / 4) / (trials + Z**2)
    return share, (centre - half).clip(0, share), (centre + half).clip(share, 1)


def _sets_needed(sampler: Sampler, seeds: Ids, ranking: Ranking) -> int:
    """Fix the pool's size on a separate pilot, so that stopping cannot bias the estimate."""
    pilot = sampler.stream("reach pilot", "Preparing to measure reach", stop_at=seeds[:1])
    hits = 0
    while hits < _PILOT_HITS:
        for part in pilot.first_hits(max(pilot.position, 1024), ranking):
            hits += int(np.count_nonzero(part < ranking.k))
    share = hits / pilot.position
    precise = (Z / PRECISION) ** 2 * (1 - share) / share
    generous = min(_GENEROUS_SETS, _GENEROUS_MEMBERS / pilot.mean_size)
    return math.ceil(max(precise, generous, 4096))
