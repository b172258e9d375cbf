"""The contradictions that leave a campaign no list. Finding them is quick, and draws no sample."""

from dataclasses import replace

import numpy as np

from engine.forecast.history import horizon_for
from engine.network.accounts import Accounts
from engine.network.graph import Network
from engine.planning.aims import SizeAim, aim_of
from engine.planning.request import Request
from engine.planning.terms import Terms
from engine.sampling.population import Population
from engine.selection.constraints import Limits
from engine.utils.arrays import Ids
from engine.utils.errors import InputError
from engine.utils.wording import quoted

_NOBODY = np.empty(0, np.int32)
_MOST_MONEY = 1e100


def check(network: Network, request: Request, terms: Terms) -> tuple[Population, Limits]:
    """Refuse a campaign that contradicts itself or its network. It draws no sample."""
    population = Population(network.account_count)
    if terms.weights is not None:
        weights = np.asarray(terms.weights, np.float64)
        if (weights < 0).any() or not 0 < weights.sum() < np.inf:
            raise InputError(
                "Weights must be finite and not negative, and at least one account in the "
                "network needs a weight above 0.",
                field="weights",
            )
        population = replace(population, weights=weights)
    if request.forecasts:
        horizon_for(network.activity, request.horizon)
        assert network.activity
        if (
            population.weights is not None
            and not population.weights[network.activity.reactors].any()
        ):
            raise InputError(
                "Nobody in the audience has reacted to anyone, so there is nothing to forecast. "
                "Widen the topic, or use more kinds of reaction.",
                field="weights",
            )
    limits = limits_of(network.accounts, request, terms)
    if (goal := request.goal_reach(population.total)) > population.total:
        raise InputError(
            f"The goal of {goal:,.12g} is impossible: the whole audience is "
            f"{population.total:,.12g}. Lower the goal.",
            field="goal",
        )
    return population, limits


def limits_of(accounts: Accounts, request: Request, terms: Terms) -> Limits:
    """Check a campaign for contradictions. It is quick, so call it before any work."""
    size = len(accounts)
    request.check_size(size)
    forced = _NOBODY if terms.include is None else _distinct(terms.include)
    excluded = _NOBODY if terms.exclude is None else terms.exclude

    def refuse_any(wrong: Ids, problem: str) -> None:
        if len(wrong):
            names = ", ".join(f'"{name}"' for name in accounts.names(wrong[:5]))
            more = f" and {len(wrong) - 5:,} more" if len(wrong) > 5 else ""
            raise InputError(f"{names}{more} must be included, but {problem}", field="include")

    if len(forced):
        refuse_any(np.intersect1d(forced, excluded), "also excluded. Keep each on one list only.")
    optional = np.full(size, terms.candidates is None)
    if terms.candidates is not None:
        optional[terms.candidates] = True
    optional[forced] = optional[excluded] = False

    fees = np.zeros(size)
    if terms.fees is not None:
        if len(wrong := np.flatnonzero((terms.fees < 0) | (terms.fees > _MOST_MONEY))):
            (name,), fee = accounts.shown([int(wrong[0])]), terms.fees[wrong[0]]
            raise InputError(
                f"{quoted(name)} has the fee {fee:.6g}, but a fee must be from 0 to "
                f"{_MOST_MONEY:.0e}. Correct it.",
                field="fees",
            )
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
    _check_room(limits, exact=isinstance(aim_of(request, size), SizeAim))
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
    causes = "Exclude fewer, allow more candidates, loosen any filters, or give more a fee."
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
