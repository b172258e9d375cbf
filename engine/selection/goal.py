"""The smallest or cheapest list that can be found to meet a goal."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from engine.arrays import Ids
from engine.assessment.reach import Curve, reach_curve
from engine.sampling.index import Index
from engine.sampling.pool import Pool, Ranking
from engine.sampling.sampler import Sampler
from engine.selection.limits import Limits
from engine.selection.search import best_list, extended

_TRIMS = 6
_MARGIN = 1.01
"""It is the interval's low end that must meet the goal, so aim this much higher."""


def meet_goal(
    sampler: Sampler,
    index: Index,
    limits: Limits,
    goal: float,
    name: str,
    preferred: Callable[[], Ids],
) -> tuple[Curve, bool]:
    """Return the shortest prefix that meets the goal, or else the best list; and which it is."""
    population = sampler.population
    share = goal / population.total
    order = _ranked(index, limits, min(share * _MARGIN, 1) * index.size)
    # Only seeds are reached for certain, so the last of a goal near 100% has to be recruited.
    heaviest = preferred()
    filled = limits.fill(order, heaviest[population.weights_of(heaviest) > 0])
    if not len(filled):
        filled = limits.fill(order, heaviest)[:1]

    curve = reach_curve(sampler, filled, index.size, name, near=share)
    meeting = np.flatnonzero(curve.low >= goal * (1 - 1e-12))
    if len(meeting):
        return curve.first(max(int(meeting[0]) + 1, len(limits.forced))), True
    return curve.first(max(len(order), 1)), False


def _ranked(index: Index, limits: Limits, wanted: float) -> Ids:
    """A long list whose first accounts cover `wanted` sets as cheaply as can be found."""
    by_cost = bool(limits.fees.any())
    price = limits.fees if by_cost else np.ones(len(limits.fees))
    order = extended(index, limits, limits.forced, price).seeds
    if (core := _prefix(index, limits, order, wanted)) is None:
        order = best_list(index, limits).seeds
        if (core := _prefix(index, limits, order, wanted)) is None:
            return order

    # Greedy's last step can overshoot. Ask for the best list that is just smaller, while it does.
    for _ in range(_TRIMS):
        tighter = limits.like(core, by_cost)
        tighter = (
            replace(tighter, budget=tighter.budget * (1 - 1e-9))
            if by_cost
            else replace(tighter, k=tighter.k - 1)
        )
        if tighter.places < 0 or tighter.money <= 0:
            break
        if (smaller := _prefix(index, limits, best_list(index, tighter).seeds, wanted)) is None:
            break
        core = smaller
    return extended(index, limits, core, price).seeds


def _prefix(index: Index, limits: Limits, order: Ids, wanted: float) -> Ids | None:
    hits = Pool(index.members, index.offsets).first_hits(Ranking.of(order, len(limits.fees)))
    covered = np.cumsum(np.bincount(hits, minlength=len(order) + 1)[:-1])
    length = int(np.searchsorted(covered, wanted)) + 1
    return order[: max(length, len(limits.forced))] if length <= len(order) else None
