"""Prove what share of the best possible reach a list has. `docs/proof.md` is the argument."""

import math
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats, Ids
from engine.assessment.binomial import at_least, at_most
from engine.assessment.ceiling import Pricing, best_pricing
from engine.sampling.index import Index
from engine.sampling.pool import Ranking
from engine.sampling.sampler import Sampler
from engine.selection.limits import Limits
from engine.selection.search import Choice, best_list

MOST_ROUNDS = 12
SPEND_STEPS = 50

_ANCHOR_RATIO = 3
_ANCHOR_PASSES = 8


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
        self.sampler.progress("Proving how good the list is", None)
        pricing = best_pricing(index, limits, leader.seeds, self.passes)
        bound = math.floor(pricing.bound(limits))
        return Proof(
            least=self.floor(seeds, 2 * index.size, f"floor {round_}"),
            ceiling=float(self._ceilings(index, np.array(bound), claims=1)),
            share_on_pool=leader.covered / max(bound, 1),
            limits=limits,
            index=index,
            pricing=pricing,
        )

    def floor(self, seeds: Ids, size: int, name: str) -> float:
        """One floor for each round, and one to spare for a list of the analyst's own."""
        population = self.sampler.population
        fresh = self.sampler.stream(name, "Checking the list on fresh samples", stop_at=seeds)
        hits = fresh.covered_by(size, Ranking.of(seeds, population.size))
        share = at_least(hits, size, math.log(3 * (MOST_ROUNDS + 1)) - math.log(self.delta))
        return max(float(share) * population.total, float(population.certain(seeds)[-1]))

    def chart(self, proof: Proof, allowed: Limits, length: int) -> tuple[Floats, Floats, Floats]:
        """Ceilings for k from 1 to `length`; then even steps of the budget, and their ceilings.

        `allowed` is the campaign's own limits, which no sample had a say in.
        """
        self.sampler.progress("Drawing the ceiling", None)
        index, has_budget = proof.index, allowed.budget < np.inf
        claims = 1 + allowed.longest() + SPEND_STEPS * has_budget
        forced = len(allowed.forced)

        # A pricing is tight only near the limits it was made for, so make a few.
        unlimited, pricings = replace(allowed, budget=np.inf), [proof.pricing]
        places = (
            length - forced if proof.limits.budget < np.inf else (length - forced) // _ANCHOR_RATIO
        )
        while places:
            pricings.append(self._anchor(index, replace(unlimited, k=forced + places)))
            places //= _ANCHOR_RATIO
        bounds = np.min([pricing.by_length(allowed, length) for pricing in pricings], axis=0)
        by_length = self._ceilings(index, bounds, claims)
        if proof.limits.budget == allowed.budget:
            by_length = by_length.clip(max=proof.ceiling)
        if not has_budget:
            return by_length, np.empty(0), np.empty(0)

        committed = allowed.cost(allowed.forced)
        spends = np.linspace(committed, allowed.budget, SPEND_STEPS + 1)[1:]
        for spend in spends[[SPEND_STEPS // 10, SPEND_STEPS // 3]]:
            pricings.append(self._anchor(index, replace(allowed, budget=spend)))
        bounds = np.min([pricing.by_spend(allowed, spends) for pricing in pricings], axis=0)
        by_spend = self._ceilings(index, bounds, claims)
        within_proof = (spends <= proof.limits.budget) & (proof.limits.k == allowed.k)
        return by_length, spends, np.where(within_proof, by_spend.clip(max=proof.ceiling), by_spend)

    def _anchor(self, index: Index, limits: Limits) -> Pricing:
        self.sampler.progress("Drawing the ceiling", None)
        return best_pricing(
            index, limits, best_list(index, limits, swap=False).seeds, _ANCHOR_PASSES
        )

    def _ceilings(self, index: Index, bounds: Floats, claims: int) -> Floats:
        surprise = math.log(3 * MOST_ROUNDS * claims) - math.log(self.delta)
        return at_most(np.floor(bounds), index.size, surprise) * self.sampler.population.total
