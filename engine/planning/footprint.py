"""What a run needs before it draws any sample, and so the room that its budget leaves for them."""

from dataclasses import dataclass

from engine.network.graph import Network
from engine.network.probabilities import Rule
from engine.planning.request import Request
from engine.sampling.tables import STRONG
from engine.utils.errors import InputError
from engine.utils.memory import LEAST_ROOM, describe_size, free_memory, parse_size

DEFAULT_SHARE = 0.45
"""Of the free memory. Two runs that start together then both fit."""

# Bytes at the peak, for each account, link or place on the list.
_ACCOUNT = 64
_ACCOUNT_WITH_TERMS = 160
_UNEQUAL_LINK = 64
_SEED = 1000
_FORECAST_ACCOUNT = 900
_FORECAST_EVENT = 200
_EXPLAINED_ACCOUNT = 128
_EXPLAINED_LINK = 40
_EXPLAINED_SEED = 2000


@dataclass(frozen=True)
class Footprint:
    budget: int
    room: float
    """For samples."""
    explains: bool
    """Whether an explanation was asked for, and fits."""


def footprint_of(network: Network, request: Request, has_terms: bool) -> Footprint:
    """Refuse a run that cannot fit. `has_terms` is whether it has weights or fees."""
    free = free_memory()
    asked = None if request.memory is None else parse_size(request.memory)
    budget = int(DEFAULT_SHARE * free if asked is None else min(asked, 2 * DEFAULT_SHARE * free))

    accounts, links, seeds = network.account_count, network.link_count, request.k or 0
    unequal = _UNEQUAL_LINK * links * _has_link_tables(network, Rule.parse(request.probabilities))
    many_arrays = has_terms or unequal or request.goal is not None
    fixed = accounts * (_ACCOUNT_WITH_TERMS if many_arrays else _ACCOUNT) + unequal + _SEED * seeds
    if request.forecasts and network.activity:
        fixed += _FORECAST_ACCOUNT * accounts + _FORECAST_EVENT * len(network.activity)
    if fixed + LEAST_ROOM > budget:
        mend = (
            "Allow more memory" if budget == asked else "Free some memory, or use a larger machine"
        )
        if unequal:
            mend += ". Or choose the in-degree rule, which needs none for each link"
        raise InputError(
            f"This run needs at least {describe_size(fixed + LEAST_ROOM)} of memory, but its "
            f"budget is {describe_size(budget)}. {mend}.",
            field="memory",
        )
    explained = unequal + (
        _EXPLAINED_ACCOUNT * accounts + _EXPLAINED_LINK * links + _EXPLAINED_SEED * seeds
    )
    # An explanation must not starve the choice of the list.
    explains = request.explain and explained <= (budget - fixed - LEAST_ROOM) / 2
    return Footprint(budget, budget - fixed - explained * explains, explains)


def _has_link_tables(network: Network, rule: Rule) -> bool:
    if rule.name == "strength":
        return network.strengths is not None
    return rule.name in ("file", "learned", "forecast") or rule.constant > STRONG
