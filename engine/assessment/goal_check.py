"""Whether a given list meets a goal, on a sample that is as large as that question needs."""

import math
from typing import Literal

from engine.sampling.sampler import Sampler
from engine.utils.arrays import Ids

Standing = Literal["met", "short", "unsure"]

_Z = 3.0
"""The sample is looked at up to a dozen times, so each look needs more than the usual 1.96."""
_FIRST_SETS = 1 << 13
_MOST_SETS = 1 << 25
_MOST_WORK = 1 << 27
_PRECISION = 0.002
"""A list that is nearer to the goal than this share is left as unsure."""


def standing(sampler: Sampler, seeds: Ids, goal: float) -> Standing:
    """Double the sample until the goal lies outside the interval of the list's reach."""
    population, goal = sampler.population, goal * (1 - 1e-12)
    if not len(seeds):
        return "short"
    if population.exact_reach:
        return "met" if population.exact_reach(seeds)[-1] >= goal else "short"
    if population.certain(seeds)[-1] >= goal:
        return "met"
    if population.leaves_no_chance:
        return "short"

    stream = sampler.stream("goal check", "Checking the goal", stop_at=seeds)
    share, hits = goal / population.total, 0
    for portion in stream.portions(_FIRST_SETS, _MOST_WORK // 16):
        hits += stream.hit_count(portion)
    while True:
        expected = share * stream.position
        error = _Z * math.sqrt(expected * max(1 - share, 0)) + _Z**2 / 3
        if abs(hits - expected) > error:
            return "met" if hits > expected else "short"
        spent = stream.position >= _MOST_SETS or stream.work_seen >= _MOST_WORK / 2
        if spent or error <= _PRECISION * expected:
            return "unsure"
        hits += stream.hit_count(stream.position)
