"""The most score that the optional accounts of an allowed list can have."""

from typing import NamedTuple

import numpy as np
from numba import njit, uint32

from engine.selection.constraints import Limits
from engine.selection.top_k import leaders
from engine.utils.arrays import Counts, Flags, Floats, Ids

_MOST_BRANCHES = 50_000
_NEARLY_WHOLE = 0.998
_CLASS_SHIFT = 49
_TOLERANCE = 1.0002
"""Branches that could win by less than this are cut, and the bound is raised to match."""


class Packing(NamedTuple):
    bound: float
    accounts: Ids
    shares: Floats
    """How much of each account is taken."""


def by_value(scores: Floats, costs: Floats) -> Counts:
    return np.argsort(-scores / costs.clip(1e-200), kind="stable")


def pack(scores: Floats, limits: Limits, burden: Floats) -> Packing:
    """Exact for a plain k. With a budget, exact if that is quick, or else fractional."""
    if limits.budget == np.inf:
        best = leaders(scores, limits.affordable, limits.places)
        return Packing(float(scores[best].sum()), best, np.ones(len(best)))

    accounts = limits.affordable[: None if limits.places else 0]
    few = _best_by_value(scores, burden, accounts)
    values, shares = scores[few], _shares(burden[few])
    fractional = float((values * shares).sum())
    if values[shares == 1].sum() >= _NEARLY_WHOLE * fractional:  # A search could gain next to none.
        return Packing(fractional, few[shares > 0], shares[shares > 0])

    accounts = accounts[scores[accounts] > 0]
    accounts = accounts[by_value(scores[accounts], burden[accounts])]
    values, weights = scores[accounts], burden[accounts].clip(1e-300)
    finished, taken = _branch(values, weights, limits.fees[accounts], limits.places, limits.money)
    if finished and (whole := float(values[taken].sum()) * _TOLERANCE) < fractional:
        return Packing(whole, accounts[taken], np.ones(taken.sum()))
    return Packing(fractional, few[shares > 0], shares[shares > 0])


def _shares(weights: Floats) -> Floats:
    """How much of each fits, if they are taken in turn."""
    weights = weights.clip(1e-300)
    return np.asarray(((1 - np.cumsum(weights) + weights) / weights).clip(0, 1))


def _best_by_value(scores: Floats, burden: Floats, accounts: Ids) -> Ids:
    """In falling order of score per burden, enough of the accounts to use up all the room."""
    few = _enough(scores, np.ascontiguousarray(burden), accounts)
    return few[by_value(scores[few], burden[few])]


@njit(cache=True, nogil=True, error_model="numpy")
def _enough(scores: Floats, burden: Floats, accounts: Ids) -> Ids:
    """A float's leading bits rise with it, so they sort the accounts into classes of worth."""
    worths = np.empty(len(accounts))
    for i, account in enumerate(accounts):
        worths[i] = max(scores[uint32(account)], 0.0) / max(burden[uint32(account)], 1e-200)
    classes, weights = worths.view(np.int64) >> _CLASS_SHIFT, np.zeros(1 << 63 - _CLASS_SHIFT)
    for i, account in enumerate(accounts):
        weights[uint32(classes[i])] += burden[uint32(account)]
    least, total = len(weights), 0.0
    while least > 1 and total < 1 + 1e-6:
        least -= 1
        total += weights[least]
    return accounts[classes >= least]


@njit(cache=True, nogil=True)
def _branch(
    values: Floats, weights: Floats, fees: Floats, places: int, money: float
) -> tuple[bool, Flags]:
    """Depth-first branch and bound over items in falling order of value per weight."""
    count = len(values)
    # Running totals: over all items before each, and over the items on the path at each depth.
    heaped, worth = np.zeros(count + 1), np.zeros(count + 1)
    heaped[1:], worth[1:] = np.cumsum(weights), np.cumsum(values)
    path, totals = np.empty(count, np.int64), np.zeros((count + 1, 3))
    best, best_path = 0.0, path[:0].copy()
    item = depth = 0
    for _ in range(_MOST_BRANCHES):
        value, weight, spent = totals[depth]
        promising = False
        if item < count and depth < places:
            end = heaped[item] + max(1 - weight, 0) + 1e-9
            last = np.searchsorted(heaped, end, side="right") - 1
            hope = worth[last] - worth[item]
            if last < count:
                hope += values[last] * (end - heaped[last]) / weights[last]
            promising = value + hope > best * _TOLERANCE
        if promising:
            if spent + fees[item] <= money:
                path[depth] = item
                depth += 1
                totals[depth] = value + values[item], weight + weights[item], spent + fees[item]
            item += 1
            continue
        if value > best:
            best, best_path = value, path[:depth].copy()
        if not depth:
            taken = np.zeros(count, np.bool_)
            taken[best_path] = True
            return True, taken
        depth -= 1
        item = path[depth] + 1
    return False, np.zeros(count, np.bool_)
