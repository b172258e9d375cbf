"""Which lists a campaign allows."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.utils.arrays import Flags, Floats, Ids

_ROUNDING = 1e-12
"""Fees such as 0.1 and 0.2 must fit a budget of 0.3."""


@dataclass(frozen=True)
class Limits:
    """A list is all of `forced` and some of the `optional`, within `k` places and the budget."""

    forced: Ids
    optional: Flags
    fees: Floats
    """One per account; 0 where there is none."""
    k: int
    budget: float = np.inf
    sure: int = 0
    """How many of the last forced accounts are the engine's own choice, not the campaign's."""

    @property
    def places(self) -> int:
        """Those left beside the forced accounts."""
        return self.k - len(self.forced)

    @property
    def money(self) -> float:
        """What is left after paying the forced accounts."""
        return self.budget * (1 + _ROUNDING) - self.cost(self.forced)

    def cost(self, accounts: Ids) -> float:
        return float(self.fees[accounts].sum())

    @cached_property
    def affordable(self) -> Ids:
        within = self.optional & (self.budget == np.inf or self.fees <= self.money)
        return np.arange(len(within), dtype=np.int32)[within]

    def with_sure(self, seeds: Ids) -> "Limits":
        optional = self.optional.copy()
        optional[seeds] = False
        forced = np.concatenate([self.forced, seeds])
        return replace(self, forced=forced, optional=optional, sure=self.sure + len(seeds))

    def widened(self) -> "Limits":
        """Limits that allow any list of the campaign's with the sure seeds added."""
        if not self.sure:
            return self
        budget = self.budget + self.cost(self.forced[-self.sure :])
        return replace(self, k=self.k + self.sure, budget=budget, sure=0)

    def longest(self) -> int:
        """The most accounts that an allowed list can have."""
        if self.budget == np.inf:
            return min(self.k, len(self.forced) + len(self.affordable))
        cheapest_first = np.cumsum(np.sort(self.fees[self.affordable]))
        return min(self.k, len(self.forced) + int((cheapest_first <= self.money).sum()))

    def burdens(self) -> list[Floats]:
        """Ways to weigh an account's fee against its place, as a share of what is left of both.

        Under each, the optional accounts of any allowed list weigh 1 at most.
        """
        place = 1 / max(self.places, 1)
        if self.budget == np.inf:
            return [np.broadcast_to(place, len(self.fees))]
        fee = self.fees.clip(max=self.money) / max(self.money, 1e-300)
        both_bind = self.longest() == self.k < len(self.forced) + len(self.affordable)
        return [
            (1 - mix) * fee + mix * place for mix in (0, 0.2, 0.5, 0.8, 1)[:: 1 if both_bind else 4]
        ]

    def like(self, seeds: Ids) -> "Limits":
        """These limits, narrowed to a list's cost or, without fees, its length."""
        by_cost = self.fees.any()
        return replace(self, budget=self.cost(seeds)) if by_cost else replace(self, k=len(seeds))

    def fill(self, seeds: Ids, preferred: Ids) -> Ids:
        """Extend a list with whichever optional accounts still fit, in order of preference."""
        rest = preferred[self.optional[preferred] & ~np.isin(preferred, seeds)]
        money = self.money + self.cost(self.forced) - self.cost(seeds)
        while len(seeds) < self.k and len(rest := rest[self.fees[rest] <= money]):
            count = max(1, int((np.cumsum(self.fees[rest]) <= money).sum()))
            added, rest = rest[: min(count, self.k - len(seeds))], rest[count:]
            seeds, money = np.concatenate([seeds, added]), money - self.cost(added)
        return seeds.astype(np.int32)
