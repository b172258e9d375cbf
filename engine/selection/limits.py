"""Which lists a campaign allows, and the contradictions that leave none."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.accounts import Accounts
from engine.arrays import Flags, Floats, Ids
from engine.errors import InputError
from engine.request import Request
from engine.terms import Terms

_NOBODY = np.empty(0, np.int32)
_MOST_MONEY = 1e100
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


def limits_of(accounts: Accounts, request: Request, terms: Terms) -> Limits:
    """Check a campaign for contradictions. It is quick, so call it before any work."""
    size = len(accounts)
    request.check_size(size)
    forced = _NOBODY if terms.include is None else _distinct(terms.include)
    excluded = _NOBODY if terms.exclude is None else terms.exclude

    def refuse_any(wrong: Ids, problem: str) -> None:
        if len(wrong):
            names = ", ".join(f'"{name}"' for name in accounts.names(wrong[:5]))
            more = f" and {len(wrong) - 5:,} more" * (len(wrong) > 5)
            raise InputError(f"{names}{more} must be included, but {problem}", field="include")

    if len(forced):
        refuse_any(np.intersect1d(forced, excluded), "also excluded. Keep each on one list only.")
    optional = np.full(size, terms.candidates is None)
    if terms.candidates is not None:
        optional[terms.candidates] = True
    optional[forced] = optional[excluded] = False

    fees = np.zeros(size)
    if terms.fees is not None:
        if (terms.fees < 0).any() or np.nansum(terms.fees) > _MOST_MONEY:
            raise InputError("Fees must be finite and not negative.", field="fees")
        priced = ~np.isnan(terms.fees)
        refuse_any(forced[~priced[forced]], "no fee is given. Give one (0 if paid already).")
        optional &= priced
        fees[priced] = terms.fees[priced]
    elif request.budget is not None:
        raise InputError(
            "A budget needs fees. Give a fee per account, or a default fee.", field="fees"
        )

    budget = np.inf if request.budget is None else float(request.budget)
    limits = Limits(forced, optional, fees, int(request.k or size), budget)
    _check_room(limits, exact=request.budget is None and request.goal is None)
    return limits


def _distinct(ids: Ids) -> Ids:
    return np.array(list(dict.fromkeys(ids.tolist())), np.int32)


def _check_room(limits: Limits, exact: bool) -> None:
    forced, choices = len(limits.forced), int(np.count_nonzero(limits.optional))
    if limits.places < 0:
        raise InputError(
            f"{forced:,} accounts must be included, but k is {limits.k:,}. "
            f"Raise k to at least {forced:,}, or include fewer.",
            field="k",
        )
    if limits.money < 0:
        raise InputError(
            f"The accounts that must be included cost {limits.cost(limits.forced):,.12g}, over "
            f"the budget of {limits.budget:,.12g}. Raise the budget, or include fewer.",
            field="budget",
        )
    causes = "Exclude fewer, allow more candidates, or give more accounts a fee."
    if not forced + choices:
        raise InputError(f"No account is left to choose from. {causes}", field="candidates")
    if exact and forced + choices < limits.k:
        raise InputError(
            f"You asked for {limits.k:,} accounts, but only {forced + choices:,} can be chosen. "
            f"Lower k. Or: {causes.lower()}",
            field="k",
        )
    if not forced and limits.budget < np.inf and not len(limits.affordable):
        raise InputError(
            f"Nothing is affordable: the budget is {limits.budget:,.12g} and the lowest fee is "
            f"{limits.fees[limits.optional].min():,.12g}. Raise the budget.",
            field="budget",
        )
