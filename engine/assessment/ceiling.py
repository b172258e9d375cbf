"""The most sets of a pool that any allowed list could cover; see `docs/maintainer/proof.md`."""

import math
from dataclasses import dataclass

import numpy as np
from numba import float32, int32, int64, njit, uint32, uint64
from numpy.typing import NDArray

from engine.assessment.knapsack import by_value, pack
from engine.sampling.index import Index
from engine.selection.constraints import Limits
from engine.selection.top_k import leaders
from engine.utils.arrays import Floats, Ids

_SLOWING = 0.85
_MOMENTUM = 0.6
_NEGLIGIBLE = 0.25
"""Times the root of the coverage: a twentieth of the sampling error that is added later."""
_PATIENCE = 10
_ROUNDING = 1e-9
"""Relative room for floating-point error, which must never lower a bound."""

_BLOCK = 1024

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
    """Per account, the sum of the prices of the sets that hold it."""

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


def pricing_bytes(index: Index) -> int:
    """What `best_pricing` needs beside the index, with a greedy list to start from."""
    return 20 * len(index.copies) + 48 * len(index.frequencies)


def best_pricing(index: Index, limits: Limits, seeds: Ids, passes: int) -> Pricing:
    """Lower U(λ) by projected subgradient steps, starting from a good allowed list."""
    times = index.times_covered(seeds)
    covered = index.covered(times)
    prices = np.array([_WHOLE, _WHOLE // 2, 0], np.uint16)[times.clip(max=2)]
    prices[index.times_covered(limits.forced) > 0] = 0
    # Few prices change in a step, so the scores follow the changes. They start from prices of
    # all 0 or all 1, whichever is nearer.
    start = int(_mostly_whole(index, prices))
    scored = np.full(len(prices), start * _WHOLE, np.uint16)
    scores: Floats = np.multiply(index.frequencies, start, dtype=np.float64)
    if len(index.outside):
        scores += index.outside

    def pricing(prices: Prices) -> Pricing:
        return Pricing(_rescore(index, scored, prices, scores), scores)

    current = pricing(prices)
    burden = min(limits.burdens(), key=lambda burden: pack(scores, limits, burden).bound)
    direction = np.full(len(prices), -1, np.float32)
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
        accounts = np.concatenate([limits.forced, accounts])
        shares = np.concatenate([np.ones(len(limits.forced)), shares])
        _step(index, prices, direction, accounts, shares, pace * (bound - covered))
        current = pricing(prices)
    return pricing(best)


@njit(cache=True, nogil=True)
def _mostly_whole(index: Index, prices: Prices) -> bool:
    """Whether more members are in sets priced 1 than in sets priced 0."""
    balance = 0
    for j in range(len(prices)):
        size = index.offsets[j + 1] - index.offsets[j]
        balance += size * (int64(prices[j] == _WHOLE) - int64(prices[j] == 0))
    return balance > 0


@njit(cache=True, nogil=True)
def _rescore(index: Index, scored: Prices, prices: Prices, scores: Floats) -> float:
    """Bring the scores, and `scored` with them, to the new prices. Return Σ (1 − λ)."""
    members, offsets, copies = index.members, index.offsets, index.copies
    changed, total = np.empty(_BLOCK + 1, np.int64), 0
    for start in range(0, len(prices), _BLOCK):
        old, new, count = scored[start : start + _BLOCK], prices[start : start + _BLOCK], 0
        for i in range(len(new)):
            changed[uint64(count)] = start + i
            count += new[i] != old[i]
        for j in changed[:count]:
            change = (
                (int64(prices[uint64(j)]) - int64(scored[uint64(j)])) * copies[uint64(j)] / _WHOLE
            )
            for slot in range(offsets[uint64(j)], offsets[uint64(j + 1)]):
                scores[uint32(members[uint64(slot)])] += change
        for i in range(len(new)):
            old[i] = new[i]
            total += (_WHOLE - int64(new[i])) * copies[uint64(start + i)]
    return total / _WHOLE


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
        length += int64(slope * slope * float32(_WHOLE)) * index.copies[j]
    step = float32(_WHOLE * gap / max(length / _WHOLE, 1.0))
    for j in range(len(prices)):
        price = float32(prices[j]) - step * direction[j] + float32(0.5)
        prices[j] = int32(min(max(price, float32(0)), float32(_WHOLE)))
        direction[j] = float32(_MOMENTUM) * direction[j] - float32(1)
