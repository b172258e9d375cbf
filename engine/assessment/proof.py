"""Prove what share of the best possible reach a list has; see `docs/maintainer/proof.md`."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from engine.assessment.binomial import at_least, at_most
from engine.assessment.ceiling import Pricing, best_pricing, pricing_bytes
from engine.sampling.index import Index
from engine.sampling.sampler import Sampler
from engine.selection.constraints import Limits
from engine.selection.greedy_swap import Choice, best_list
from engine.utils.arrays import Floats, Ids

MOST_ROUNDS = 12
SPEND_STEPS = 50

_ANCHOR_RATIO = 3
_ANCHOR_PASSES = 8

Chart = tuple[Floats, Floats, Floats]
"""Ceilings for k from 1 to a list's length; then even steps of the budget, and their ceilings."""


@dataclass(frozen=True)
class Proof:
    least: float
    """The list reaches at least this."""
    ceiling: float
    """No list within `limits` reaches more."""
    share_on_pool: float
    """What `share` would be without any sampling error."""
    limits: Limits
    index: Index
    pricing: Pricing
    leader: Ids
    """The best list found on the pool."""

    @property
    def share(self) -> float:
        return 1.0 if self.least >= self.ceiling else self.least / self.ceiling


@dataclass(frozen=True)
class Prover:
    """Makes claims that all hold together, except with the chance `delta`.

    A third of δ goes to floors, a third to ceilings, and a third to the ceilings on the chart.
    """

    sampler: Sampler
    delta: float
    passes: int

    def prove(self, index: Index, limits: Limits, seeds: Ids, leader: Choice, round_: int) -> Proof:
        """`leader` is the best list found on this pool, which is where pricing starts.

        The pool may have chosen the seeds, but must have had no say in the limits.
        """
        limits = limits.widened()
        job = partial(best_pricing, index, limits, leader.seeds, self.passes)
        pricings = self.sampler.meanwhile([job], pricing_bytes(index))
        least = self.floor(seeds, 2 * index.size, f"floor {round_}")
        self.sampler.progress("Proving how good the list is", None)
        pricing = next(pricings)
        bound = math.floor(pricing.bound(limits))
        return Proof(
            least=least,
            ceiling=float(self._ceilings(index, np.array(bound), claims=1)),
            share_on_pool=leader.covered / max(bound, 1),
            limits=limits,
            index=index,
            pricing=pricing,
            leader=leader.seeds,
        )

    def floor(self, seeds: Ids, size: int, name: str) -> float:
        """One floor for each round, and one to spare for a list of the analyst's own."""
        population = self.sampler.population
        if population.exact_reach:
            return float(population.exact_reach(seeds)[-1])
        if population.leaves_no_chance or population.is_exhausted_by(seeds):
            return float(population.certain(seeds)[-1])
        fresh = self.sampler.stream(name, "Checking the list on fresh samples", stop_at=seeds)
        hits = fresh.hit_count(size)
        share = at_least(hits, size, math.log(3 * (MOST_ROUNDS + 1)) - math.log(self.delta))
        return max(float(share) * population.total, float(population.certain(seeds)[-1]))

    def error_scale(self) -> float:
        """Sampling takes about this much from the proven share, over the root of the coverage."""
        surprise = math.log(3 * MOST_ROUNDS) - math.log(self.delta)
        return math.sqrt(2 * surprise) + math.sqrt(surprise)

    def chart(self, proof: Proof, allowed: Limits, length: int) -> Callable[[], Chart]:
        """Start on the chart's ceilings, and give a function that finishes them.

        `allowed` is the campaign's own limits and sure seeds, which the pool had no say in.
        """
        sure, budget, allowed = allowed.sure, allowed.budget, allowed.widened()
        index, length = proof.index, length + sure
        claims = 1 + allowed.longest() + SPEND_STEPS * (budget < np.inf)
        steps = SPEND_STEPS + 1 if budget < np.inf else 0
        spends = np.linspace(allowed.cost(allowed.forced), allowed.budget if steps else 0, steps)
        spends = spends[1:]

        def bounds(pricing: Pricing) -> tuple[Floats, Floats]:
            by_spend = pricing.by_spend(allowed, spends) if steps else spends
            return pricing.by_length(allowed, length), by_spend

        def anchored(limits: Limits, seeds: Ids | None) -> tuple[Floats, Floats]:
            seeds = best_list(index, limits, swap=False).seeds if seeds is None else seeds
            return bounds(best_pricing(index, limits, seeds, _ANCHOR_PASSES))

        # A pricing is tight only near the limits it was made for, so make a few.
        jobs = [partial(anchored, *anchor) for anchor in _anchors(proof, allowed, length, spends)]
        found = self.sampler.meanwhile(jobs, pricing_bytes(index))

        def finish() -> Chart:
            by_length, by_spend = bounds(proof.pricing)
            for _ in jobs:
                self.sampler.progress("Drawing the ceiling", None)
                by_length, by_spend = map(np.minimum, (by_length, by_spend), next(found))
            by_length, by_spend = (self._ceilings(index, b, claims) for b in (by_length, by_spend))
            if proof.limits.budget == allowed.budget:
                by_length = by_length.clip(max=proof.ceiling)
            within_proof = (spends <= proof.limits.budget) & (proof.limits.k == allowed.k)
            by_spend = np.where(within_proof, by_spend.clip(max=proof.ceiling), by_spend)
            return by_length[sure:], spends - (allowed.budget - budget if steps else 0), by_spend

        return finish

    def _ceilings(self, index: Index, bounds: Floats, claims: int) -> Floats:
        surprise = math.log(3 * MOST_ROUNDS * claims) - math.log(self.delta)
        return at_most(np.floor(bounds), index.size, surprise) * self.sampler.population.total


def _anchors(
    proof: Proof, allowed: Limits, length: int, spends: Floats
) -> list[tuple[Limits, Ids | None]]:
    """Narrower limits, each with a good list within them if one is at hand."""
    index, forced, unlimited = proof.index, len(allowed.forced), replace(allowed, budget=np.inf)
    order, places = proof.leader, (length - forced) // _ANCHOR_RATIO
    if proof.limits.budget < np.inf:  # The leader's order is by value for money.
        order = best_list(index, replace(unlimited, k=length), swap=False).seeds
        places = length - forced
    if proof.limits.budget == allowed.budget < np.inf:  # Its ceiling caps those of longer lists.
        bound = proof.pricing.bound(proof.limits)
        places = min(places, int((index.covered_by_prefixes(order)[forced:] < bound).sum()) + 1)
    anchors: list[tuple[Limits, Ids | None]] = []
    if len(spends):
        anchors += [(replace(allowed, budget=spends[SPEND_STEPS // n]), None) for n in (3, 10)]
    while places:
        anchors.append((replace(unlimited, k=forced + places), order[: forced + places]))
        places //= _ANCHOR_RATIO
    return anchors
