"""The most sets of a pool that any allowed list could cover. `docs/proof.md` derives the bound."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numba import njit, uint64
from numpy.typing import NDArray

from engine.arrays import Floats, Ids
from engine.assessment.knapsack import by_value, pack
from engine.sampling.index import Index
from engine.selection.limits import Limits

_SLOWING = 0.85
_MOMENTUM = 0.6
_NEGLIGIBLE = 0.25
"""Times the root of the coverage: a twentieth of the sampling error that is added later."""
_PATIENCE = 10
_ROUNDING = 1e-9
"""Relative room for floating-point error, which must never lower a bound."""

Prices = NDArray[np.float32]


@dataclass(frozen=True)
class Pricing:
    """What a price λ in [0, 1] for each set comes to. Any pricing bounds any limits."""

    unpriced: float
    """Σ (1 − λ)."""
    scores: Floats
    """Per account, the sum of the prices of the sets that hold it."""

    def bound(self, limits: Limits) -> float:
        """U(λ)."""
        packed = min(pack(self.scores, limits, burden).bound for burden in limits.burdens())
        return float(_rounded_up(np.array(self.base(limits) + packed)))

    def by_length(self, limits: Limits, longest: int) -> Floats:
        """U(λ) for k from 1 to `longest`, whatever the cost."""
        best = np.sort(self.scores[limits.affordable()])[::-1][:longest]
        totals = np.concatenate([[0], np.cumsum(best)])
        places = (np.arange(1, longest + 1) - len(limits.forced)).clip(0, len(best))
        return _rounded_up(self.base(limits) + totals[places])

    def by_spend(self, limits: Limits, spends: Floats) -> Floats:
        """U(λ) for each budget, however many accounts it buys."""
        accounts = limits.affordable()
        fees, scores = limits.fees[accounts], self.scores[accounts]
        free, order = scores[fees == 0].sum(), by_value(scores[fees > 0], fees[fees > 0])
        paid, gained = (np.cumsum([0, *values[fees > 0][order]]) for values in (fees, scores))
        bought = np.interp(spends - limits.cost(limits.forced), paid, gained)
        return _rounded_up(self.base(limits) + free + bought)

    def base(self, limits: Limits) -> float:
        """The part of U(λ) that no choice changes."""
        return self.unpriced + float(self.scores[limits.forced].sum())


def _rounded_up(bounds: Floats) -> Floats:
    return bounds * (1 + _ROUNDING) + 1e-6


def best_pricing(index: Index, limits: Limits, seeds: Ids, passes: int) -> Pricing:
    """Lower U(λ) by projected subgradient steps, starting from a good allowed list."""
    times = index.times_covered(seeds)
    covered = int(np.count_nonzero(times))
    prices = np.array([1, 0.5, 0], np.float32)[times.clip(max=2)]
    prices[index.times_covered(limits.forced) > 0] = 0
    scores = index.frequencies().astype(np.float64)
    current = Pricing(_start(index, prices, scores), scores)

    burden = min(limits.burdens(), key=lambda burden: pack(scores, limits, burden).bound)
    direction = np.zeros(index.size, np.float32)
    best, lowest, pace = current, math.inf, 1.0
    negligible, lows = _NEGLIGIBLE * math.sqrt(covered), []
    for _ in range(passes):
        packed, accounts, shares = pack(scores, limits, burden)
        bound = current.base(limits) + packed
        if bound < lowest:
            best, lowest = replace(current, scores=scores.copy()), bound
        else:
            pace *= _SLOWING
        lows.append(lowest)
        stalled = len(lows) > 2 * _PATIENCE and lows[-_PATIENCE] - lowest < negligible
        if stalled or lowest - covered < negligible:
            break
        accounts = np.concatenate([limits.forced, accounts])
        shares = np.concatenate([np.ones(len(limits.forced)), shares])
        freed = _step(index, prices, scores, direction, accounts, shares, pace * (bound - covered))
        current = Pricing(current.unpriced + freed, scores)
    return best


@njit(cache=True, nogil=True)
def _start(index: Index, prices: Prices, scores: Floats) -> float:
    """Bring scores that assume a price of 1 into line with `prices`; return Σ (1 − λ)."""
    unpriced = 0.0
    for j in range(len(prices)):
        unpriced += _reprice(index, scores, j, 1 - np.float64(prices[j]))
    return unpriced


@njit(inline="always")
def _reprice(index: Index, scores: Floats, j: int, fall: float) -> float:
    if fall:
        for i in range(index.offsets[j], index.offsets[j + 1]):
            scores[uint64(index.members[uint64(i)])] -= fall
    return fall


@njit(cache=True, nogil=True)
def _step(
    index: Index,
    prices: Prices,
    scores: Floats,
    direction: Prices,
    accounts: Ids,
    shares: Floats,
    gap: float,
) -> float:
    """Move the prices against the slope, and return how much Σ (1 − λ) grew."""
    # A set's slope is how much of the knapsack it holds, less 1.
    for j in range(len(prices)):
        direction[j] = np.float32(_MOMENTUM) * direction[j] - np.float32(1)
    for i, account in enumerate(accounts):
        for j in index.holders[index.starts[account] : index.starts[account + 1]]:
            direction[uint64(j)] += np.float32(shares[i])
    length = 0.0
    for j in range(len(prices)):
        blocked = (prices[j] <= 0) & (direction[j] > 0) | (prices[j] >= 1) & (direction[j] < 0)
        direction[j] *= np.float32(not blocked)
        length += direction[j] * direction[j]
    step, freed = gap / max(length, 1.0), 0.0
    for j in range(len(prices)):
        if direction[j]:
            before = np.float64(prices[j])
            prices[j] = min(max(before - step * direction[j], 0.0), 1.0)
            freed += _reprice(index, scores, j, before - np.float64(prices[j]))
    return freed
