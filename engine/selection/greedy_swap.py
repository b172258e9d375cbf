"""The best list that can be found on a pool within any limits: greedy, then swaps."""

import heapq
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numba import njit, uint64

from engine.sampling.index import Index
from engine.selection.constraints import Limits
from engine.selection.top_k import leaders
from engine.utils.arrays import Floats, Ids

_SWEEPS = 3
_FLOOR_RATIO = 16
_MOST_REFILLS = 12
"""How many cheap accounts may replace one dear one."""
_LEAST_BURDEN = 1e-18
"""Free accounts come first, and among them the larger gain."""


@dataclass(frozen=True)
class Choice:
    seeds: Ids
    covered: int


class _Cover(NamedTuple):
    times: Ids
    """Per set, how many seeds it holds."""
    gains: Ids
    """Per account, how many uncovered sets hold it."""


def best_list(index: Index, limits: Limits, swap: bool = True) -> Choice:
    """Forced accounts lead the list. It may leave room unused once nothing adds coverage."""
    burdens = [_above_zero(burden) for burden in limits.burdens()]
    attempts = ((*_greedy_from(index, limits, limits.forced, burden), burden) for burden in burdens)
    seeds, cover, burden = max(attempts, key=lambda attempt: index.covered(attempt[1].times))
    covered = index.covered(cover.times)
    if not swap:
        return Choice(seeds, covered)

    free = seeds[len(limits.forced) :]
    shortlist = _shortlist(index, limits, burden, len(free))
    swapped = _swap(index, cover, free, shortlist, limits.fees, burden, limits.places, limits.money)
    if index.covered(cover.times) == covered and burden is burdens[0]:
        return Choice(seeds, covered)
    # Rank the list greedily (by value for money, under a budget), so that its prefixes are good
    # too, and use any room left.
    members_only = np.zeros_like(limits.optional)
    members_only[swapped] = True
    ranked, cover = _greedy_from(
        index, replace(limits, optional=members_only), limits.forced, burdens[0]
    )
    if len(ranked) == limits.k:
        return Choice(ranked, index.covered(cover.times))
    return extended(index, limits, ranked, burden)


def extended(index: Index, limits: Limits, seeds: Ids, burden: Floats) -> Choice:
    """Add to an allowed list greedily, by gain per burden."""
    seeds, cover = _greedy_from(index, limits, seeds, _above_zero(burden))
    return Choice(seeds, index.covered(cover.times))


def _above_zero(burden: Floats) -> Floats:
    """A burden that is the same for all becomes an empty one, which spares an array."""
    return burden + _LEAST_BURDEN if burden.strides[0] else np.empty(0)


def _greedy_from(index: Index, limits: Limits, seeds: Ids, burden: Floats) -> tuple[Ids, _Cover]:
    cover = _Cover(np.zeros(len(index.copies), np.int32), index.frequencies.copy())
    places = limits.k - len(seeds)
    money = limits.money - limits.cost(seeds[len(limits.forced) :])
    more = _greedy(index, cover, seeds, limits.affordable, limits.fees, burden, places, money)
    return np.concatenate([seeds, more]), cover


def _shortlist(index: Index, limits: Limits, burden: Floats, seed_count: int) -> Ids:
    """The accounts worth trying in a swap: those in most sets, outright or for their burden."""
    counts = index.frequencies.astype(np.float64)
    keys = (counts, counts / burden) if len(burden) else (counts,)
    found = [leaders(key, limits.affordable, 1000 + 3 * seed_count) for key in keys]
    return np.unique(np.concatenate(found))


@njit(nogil=True)
def _move(index: Index, cover: _Cover, account: int, step: int) -> None:
    """Put an account on the list (step 1) or take it off (step -1)."""
    members, offsets, holders, starts = index.members, index.offsets, index.holders, index.starts
    times, gains = cover
    turning = 0 if step > 0 else 1
    for slot in range(starts[account], starts[account + 1]):
        j = uint64(holders[uint64(slot)])
        if times[j] == turning:
            change = step * index.copies[j]
            for i in range(offsets[j], offsets[j + uint64(1)]):
                gains[uint64(members[uint64(i)])] -= change
        times[j] += step


@njit(cache=True, nogil=True, error_model="numpy")
def _greedy(
    index: Index,
    cover: _Cover,
    given: Ids,
    accounts: Ids,
    fees: Floats,
    burden: Floats,
    places: int,
    money: float,
) -> Ids:
    for account in given:
        _move(index, cover, account, 1)
    gains = cover.gains
    seeds, count = np.empty(min(places, len(accounts)), np.int32), 0
    best = 0.0
    for account in accounts:
        best = max(best, _worth(gains, burden, account))
    while count < len(seeds) and best > 0:
        # Most accounts are never worth a look, so the heap holds only those above a floor.
        floor, best, heap = best / _FLOOR_RATIO, 0.0, [(0.0, np.int32(0)) for _ in range(0)]
        for account in accounts:
            worth = _worth(gains, burden, account) if fees[account] <= money else 0.0
            if worth >= floor:
                heap.append((-worth, account))
            else:
                best = max(best, worth)
        heapq.heapify(heap)
        # Gains only fall, so an entry whose worth is still current is the best.
        while heap and count < len(seeds):
            listed, account = heapq.heappop(heap)
            worth = _worth(gains, burden, account)
            if fees[account] > money:
                continue
            if worth < floor:
                best = max(best, worth)
            elif worth < -listed:
                heapq.heappush(heap, (-worth, account))
            else:
                _move(index, cover, account, 1)
                seeds[count] = account
                count += 1
                money -= fees[account]
    return seeds[:count]


@njit(error_model="numpy", _nrt=False, forceinline=True)
def _worth(gains: Ids, burden: Floats, account: int) -> float:
    """Its gain, per burden unless that is empty."""
    gain = float(gains[uint64(account)])
    return gain / burden[uint64(account)] if len(burden) else gain


@njit(nogil=True, error_model="numpy")
def _best(gains: Ids, accounts: Ids, fees: Floats, burden: Floats, money: float, but: int) -> int:
    """The affordable account with most worth, or -1."""
    best, most = -1, 0.0
    for account in accounts:
        worth = _worth(gains, burden, account)
        if worth > most and fees[account] <= money and account != but:
            best, most = account, worth
    return best


@njit(cache=True, nogil=True)
def _swap(
    index: Index,
    cover: _Cover,
    given: Ids,
    shortlist: Ids,
    fees: Floats,
    burden: Floats,
    places: int,
    money: float,
) -> Ids:
    """Drop each seed in turn, and keep whatever fills its room better: one account, or several."""
    seeds, gains = list(given), cover.gains
    money -= fees[given].sum()
    # Long lists gain little from swaps, so the search gets work in proportion to the pool.
    scans = (8 * index.frequencies.sum() + (1 << 20)) // max(len(shortlist), 1)
    for _ in range(_SWEEPS):
        improved = False
        for place in range(len(seeds) - 1, -1, -1):
            if scans <= 0:
                break
            old = seeds[place]
            _move(index, cover, old, -1)
            loss, room = gains[old], min(places - len(seeds) + 1, _MOST_REFILLS)
            for weighing in (burden[:0], burden):
                new, gain, left = [old for _ in range(0)], 0, money + fees[old]
                while len(new) < room:
                    scans -= 1
                    account = _best(gains, shortlist, fees, weighing, left, old)
                    if account < 0 or gain + gains[account] * (room - len(new)) <= loss:
                        break
                    new.append(np.int32(account))
                    gain, left = gain + gains[account], left - fees[account]
                    _move(index, cover, account, 1)
                if gain > loss or room == 1:
                    break
                while new:
                    _move(index, cover, new.pop(), -1)
            if gain > loss:
                seeds[place], money, improved = new[0], left, True
                seeds.extend(new[1:])
            else:
                _move(index, cover, old, 1)
        if not improved:
            break
    return np.array(seeds, np.int32)
