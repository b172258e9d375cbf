"""The smallest or cheapest list that can be found to meet a goal."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.assessment.reach import Curve, reach_curve
from engine.sampling.index import Index
from engine.sampling.sampler import Sampler
from engine.selection.constraints import Limits
from engine.selection.greedy_swap import best_list, extended
from engine.utils.arrays import Floats, Ids

_MARGINS = (1.01, 1.06, math.inf)
"""It is the interval's low end that must meet the goal, so the aim is higher: by each in turn."""
_WORTH_A_LOOK = 0.97
"""A list aimed at the bare goal is measured too, if its price is under this share of the first."""
_CUTS = (0.5, 0.1, 0.02, 1e-9)
_TRIES_PER_CUT = 5


def meet_goal(
    sampler: Sampler,
    index: Index,
    limits: Limits,
    goal: float,
    name: str,
    preferred: Callable[[], Ids],
) -> tuple[Curve, bool]:
    """Return the cheapest list found to meet the goal, or else the best list; and which it is."""
    search, share = _Search(index, limits), goal / sampler.population.total
    needed = share * index.size

    def measure(core: Ids, attempt: str) -> tuple[Curve, bool]:
        order = extended(index, limits, core, search.prices).seeds
        filled = _made_sure(sampler, limits, order, preferred())
        curve = reach_curve(sampler, filled, index.size, f"{name} {attempt}", near=share)
        meeting = np.flatnonzero(curve.low >= goal * (1 - 1e-12))
        length = int(meeting[0]) + 1 if len(meeting) else len(order)
        return curve.first(max(length, len(limits.forced), 1)), bool(len(meeting))

    # A list that falls short on fresh sets cannot always be extended within the limits.
    for margin in _MARGINS:
        core = search.cheapest(min(needed * margin, index.size))
        curve, met = measure(search.best if core is None else core, str(margin))
        if met or core is None:
            break

    bare = search.cheapest(needed - 3 * math.sqrt(needed), curve.seeds) if met else None
    if bare is not None and search.price(bare) < _WORTH_A_LOOK * search.price(curve.seeds):
        cheaper, also_met = measure(bare, "bare")
        if also_met and search.price(cheaper.seeds) < search.price(curve.seeds):
            curve = cheaper
    return curve, met


def _made_sure(sampler: Sampler, limits: Limits, order: Ids, preferred: Ids) -> Ids:
    """Add whoever is not yet reached for certain: no samples can confirm a goal near 100%."""
    filled = limits.fill(order, preferred)
    adds = np.diff(sampler.population.certain(filled), prepend=0) > 0
    adds[: max(len(order), 1)] = True
    return filled[adds]


@dataclass(frozen=True)
class _Search:
    index: Index
    limits: Limits

    @cached_property
    def by_cost(self) -> bool:
        return bool(self.limits.fees.any())

    @cached_property
    def prices(self) -> Floats:
        return self.limits.fees if self.by_cost else np.ones(len(self.limits.fees))

    @cached_property
    def best(self) -> Ids:
        return best_list(self.index, self.limits).seeds

    def price(self, seeds: Ids) -> float:
        return float(self.prices[seeds].sum())

    def cheapest(self, wanted: float, start: Ids | None = None) -> Ids | None:
        """A list that covers `wanted` sets, if any is found. `start` is known to."""
        order = start
        if order is None:
            order = extended(self.index, self.limits, self.limits.forced, self.prices).seeds
        core = self._prefix(order, wanted)
        if core is None and (core := self._prefix(self.best, wanted)) is None:
            return None
        # Greedy can overshoot, so ask for the best list at a lower price while that is enough.
        for cut in _CUTS:
            for _ in range(_TRIES_PER_CUT):
                if (cheaper := self._within(self.price(core) * (1 - cut), wanted)) is None:
                    break
                core = cheaper
        return core

    def _within(self, price: float, wanted: float) -> Ids | None:
        limits = self.limits
        limits = replace(limits, budget=price) if self.by_cost else replace(limits, k=int(price))
        if limits.places < 0 or limits.money <= 0:
            return None
        return self._prefix(best_list(self.index, limits).seeds, wanted)

    def _prefix(self, order: Ids, wanted: float) -> Ids | None:
        covered = self.index.covered_by_prefixes(order)
        length = int(np.searchsorted(covered, wanted)) + 1
        return order[: max(length, len(self.limits.forced))] if length <= len(order) else None
