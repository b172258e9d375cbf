"""The reach of every prefix of a list, from sets that had no part in choosing it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.assessment.binomial import Z, wilson
from engine.sampling.entries import Ranking
from engine.sampling.population import Population
from engine.sampling.sampler import Sampler, Stream
from engine.utils.arrays import Floats, Ids

PRECISION = 0.009
"""The half-width aimed at for the whole list: under 1%, with room for the pilot's error."""

_PILOT_HITS = 400
_MOST_SETS = 1 << 25
"""Bounds the work for a list that reaches almost nobody, whose interval is then wider. A run
that needed more to choose its list gets more to measure it."""
_MOST_WORK = 1 << 31
_FINE_WORK = 1 << 24
_GENEROUS_WORK = 1 << 22
_GENEROUS_SETS = 1 << 20
"""Where sets are cheap, draw this many anyway: short prefixes and small gains need them."""


@dataclass(frozen=True)
class Curve:
    """For each prefix of a list, its reach and the ends of the 95% interval."""

    seeds: Ids
    reach: Floats
    low: Floats
    high: Floats

    def first(self, k: int) -> "Curve":
        return Curve(self.seeds[:k], self.reach[:k], self.low[:k], self.high[:k])


def reach_curve(
    sampler: Sampler, seeds: Ids, chosen_on: int = 0, name: str = "reach", near: float = 1
) -> Curve:
    """Measure to about ±1% at the full list, or where it passes the share `near` if sooner.

    A list that was `chosen_on` many sets is measured more finely, to match.
    """
    if sampler.population.exact_reach:
        reach = sampler.population.exact_reach(seeds)
        return Curve(seeds, reach, reach, reach)
    if sampler.population.leaves_no_chance:
        return _curve(sampler.population, seeds, ())
    # A set that holds the first seed counts for every prefix, whatever else it holds.
    pilot = sampler.stream(f"{name} pilot", "Preparing to measure reach", stop_at=seeds[:1])
    # The size is fixed on a separate pilot, so that stopping cannot bias the estimate.
    ranking, used, hits = Ranking.of(seeds, sampler.population.size), sampler.sets_used, 0
    tally = np.zeros(ranking.k + 1, np.int64)
    for portion in pilot.portions(max(_MOST_SETS // 16, used), _MOST_WORK // 16):
        for part in pilot.first_hits(min(portion, max(pilot.position, 1024)), ranking):
            tally += np.bincount(part, minlength=len(tally))
        covered = np.cumsum(tally[:-1])
        hits = int(covered[np.searchsorted(covered[:-1], near * pilot.position)])
        if hits >= _PILOT_HITS and pilot.position >= 1024:
            break
    size = max(generous_size(pilot), min(2 * chosen_on, int(_FINE_WORK / pilot.mean_work)))
    if hits:
        share = hits / pilot.position
        precise = math.ceil((Z / PRECISION) ** 2 * (1 - share) / share)
        size = max(size, min(precise, max(_MOST_SETS, 8 * used)))
    size = min(size, max(int(_MOST_WORK / pilot.mean_work), 256))

    fresh = sampler.stream(name, "Measuring reach on fresh samples", stop_at=seeds[:1])
    return curves_on(fresh, size, [seeds])[0]


def generous_size(pilot: Stream) -> int:
    """As many sets of the pilot's kind as take a small fraction of a second."""
    return max(int(min(_GENEROUS_SETS, _GENEROUS_WORK / pilot.mean_work)), 4096)


def curves_on(fresh: Stream, size: int, lists: Sequence[Ids]) -> list[Curve]:
    """Judge several lists on the same sets, so that noise hardly shows in their differences."""
    population = fresh.sampler.population
    rankings = [Ranking.of(seeds, population.size) for seeds in lists]
    tallies = [np.zeros(ranking.k + 1, np.int64) for ranking in rankings]
    for parts in fresh.digests(size, lambda p: [*map(p.first_hits, rankings)]):
        for tally, hits in zip(tallies, parts, strict=True):
            tally += np.bincount(hits, minlength=len(tally))
    return [
        _curve(population, seeds, wilson(np.cumsum(tally[:-1]), size))
        for seeds, tally in zip(lists, tallies, strict=True)
    ]


def _curve(population: Population, seeds: Ids, shares: Sequence[Floats]) -> Curve:
    # Sampling error must not contradict what is certain.
    certain = population.certain(seeds)
    if population.leaves_no_chance:
        return Curve(seeds, certain, certain, certain)
    return Curve(seeds, *(np.maximum(share * population.total, certain) for share in shares))
