"""The most sets of a pool that any allowed list could cover. `docs/proof.md` derives the bound."""

import math
from dataclasses import dataclass

import numpy as np
from numba import float32, int32, int64, njit, uint64
from numpy.typing import NDArray

from engine.arrays import Floats, Ids
from engine.assessment.knapsack import by_value, pack
from engine.sampling.index import Index
from engine.selection.leaders import leaders
from engine.selection.limits import Limits

_SLOWING = 0.85
_MOMENTUM = 0.6
_NEGLIGIBLE = 0.25
"""Times the root of the coverage: a twentieth of the sampling error that is added later."""
_PATIENCE = 10
_ROUNDING = 1e-9
"""Relative room for floating-point error, which must never lower a bound."""

_CONTENDING = 0.8
"""Accounts in fewer sets than this share of the last score to be packed are not added up."""

_WHOLE = 1 << 15
Prices = NDArray[np.uint16]
"""In parts of `_WHOLE`, so that sums are exact, and the same on every processor."""
Slopes = NDArray[np.float32]


@dataclass(frozen=True)
class Pricing:
    """What a price λ in [0, 1] for each set comes to. Any pricing bounds any limits."""

    unpriced: float
    """Σ (1 − λ)."""
    scores: Floats
    """Per account, the sum of the prices of the sets that hold it, or more."""

    def bound(self, limits: Limits) -> float:
        """U(λ)."""
        packed = min(pack(self.scores, limits, burden).bound for burden in limits.burdens())
        return float(_rounded_up(np.array(self.base(limits) + packed)))

    def by_length(self, limits: Limits, longest: int) -> Floats:
        """U(λ) for k from 1 to `longest`, whatever the cost."""
        best = self.scores[leaders(self.scores, limits.affordable, longest)]
        totals = np.concatenate([[0], np.cumsum(best)])
        places = (np.arange(1, longest + 1) - len(limits.forced)).clip(0, len(best))
        return _rounded_up(self.base(limits) + totals[places])

    def by_spend(self, limits: Limits, spends: Floats) -> Floats:
        """U(λ) for each budget, however many accounts it buys."""
        accounts = limits.affordable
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
    prices = np.array([_WHOLE, _WHOLE // 2, 0], np.uint16)[times.clip(max=2)]
    prices[index.times_covered(limits.forced) > 0] = 0
    scores = np.empty(len(limits.fees))

    def pricing(prices: Prices, least: float) -> Pricing:
        unpriced = _score(index, prices, least, scores)
        # Their sets' prices start at 0 and stay there, as each holds one of the knapsack.
        scores[limits.forced] = 0
        return Pricing(unpriced, scores)

    current = pricing(prices, 0.0)
    burden = min(limits.burdens(), key=lambda burden: pack(scores, limits, burden).bound)
    direction = np.full(index.size, -1, np.float32)
    best, lowest, pace = prices.copy(), math.inf, 1.0
    negligible, lows = _NEGLIGIBLE * math.sqrt(covered), []
    for _ in range(passes):
        packed, accounts, shares = pack(scores, limits, burden)
        bound = current.base(limits) + packed
        if bound < lowest:
            best[:], lowest = prices, bound
        else:
            pace *= _SLOWING
        lows.append(lowest)
        stalled = len(lows) > 2 * _PATIENCE and lows[-_PATIENCE] - lowest < negligible
        if stalled or lowest - covered < negligible or len(lows) == passes:
            break
        is_plain = limits.budget == np.inf and len(accounts) == limits.places > 0
        least = _CONTENDING * scores[accounts[-1]] if is_plain else 0
        accounts = np.concatenate([limits.forced, accounts])
        shares = np.concatenate([np.ones(len(limits.forced)), shares])
        _step(index, prices, direction, accounts, shares, pace * (bound - covered))
        current = pricing(prices, float(least))
    return pricing(best, 0.0)


@njit(cache=True, nogil=True)
def _score(index: Index, prices: Prices, least: float, scores: Floats) -> float:
    """Fill in the scores, and return Σ (1 − λ).

    An account in fewer than `least` sets gets their number, which its score cannot exceed.
    """
    holders, starts = index.holders, index.starts
    for account in range(len(scores)):
        start, end = starts[account], starts[account + 1]
        total = (end - start) * _WHOLE
        if end - start >= least:
            total = 0
            for slot in range(start, end):
                total += int64(prices[uint64(holders[uint64(slot)])])
        scores[account] = total / _WHOLE
    total = 0
    for j in range(len(prices)):
        total += int64(prices[j])
    return len(prices) - total / _WHOLE


@njit(cache=True, nogil=True, error_model="numpy")
def _step(
    index: Index, prices: Prices, direction: Slopes, accounts: Ids, shares: Floats, gap: float
) -> None:
    """Move the prices against the slope, which is how much of the knapsack a set holds, less 1.

    `direction` comes, and is left, with the momentum and that 1 already in it.
    """
    for i, account in enumerate(accounts):
        share = float32(shares[i])
        for j in index.holders[index.starts[account] : index.starts[account + 1]]:
            direction[uint64(j)] += share
    length = 0
    for j in range(len(prices)):
        slope = direction[j]
        blocked = (prices[j] == 0) & (slope > 0) | (prices[j] == _WHOLE) & (slope < 0)
        slope = direction[j] = float32(0) if blocked else slope
        length += int64(slope * slope * float32(_WHOLE))
    step = float32(_WHOLE * gap / max(length / _WHOLE, 1.0))
    for j in range(len(prices)):
        price = float32(prices[j]) - step * direction[j] + float32(0.5)
        prices[j] = int32(min(max(price, float32(0)), float32(_WHOLE)))
        direction[j] = float32(_MOMENTUM) * direction[j] - float32(1)
