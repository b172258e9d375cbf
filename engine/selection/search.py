"""The best list that can be found on a pool within any limits: greedy, then swaps."""

import heapq
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numba import njit, uint64

from engine.arrays import Floats, Ids
from engine.sampling.index import Index
from engine.selection.limits import Limits

_SWEEPS = 3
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
    burdens = [burden + _LEAST_BURDEN for burden in limits.burdens()]
    attempts = ((*_greedy_from(index, limits, limits.forced, burden), burden) for burden in burdens)
    seeds, cover, burden = max(attempts, key=lambda attempt: np.count_nonzero(attempt[1].times))
    covered = int(np.count_nonzero(cover.times))
    if not swap:
        return Choice(seeds, covered)

    free = seeds[len(limits.forced) :]
    shortlist = _shortlist(index, limits, burden, len(free))
    swapped = _swap(index, cover, free, shortlist, limits.fees, burden, limits.places, limits.money)
    if np.count_nonzero(cover.times) == covered and burden is burdens[0]:
        return Choice(seeds, covered)
    # Rank the list greedily (by value for money, under a budget), so that its prefixes are good
    # too, and use any room left.
    members_only = np.zeros_like(limits.optional)
    members_only[swapped] = True
    ranked, _ = _greedy_from(
        index, replace(limits, optional=members_only), limits.forced, burdens[0]
    )
    return extended(index, limits, ranked, burden)


def extended(index: Index, limits: Limits, seeds: Ids, burden: Floats) -> Choice:
    """Add to an allowed list greedily, by gain per burden."""
    seeds, cover = _greedy_from(index, limits, seeds, burden + _LEAST_BURDEN)
    return Choice(seeds, int(np.count_nonzero(cover.times)))


def _greedy_from(index: Index, limits: Limits, seeds: Ids, burden: Floats) -> tuple[Ids, _Cover]:
    cover = _Cover(np.zeros(index.size, np.int32), index.frequencies())
    places = limits.k - len(seeds)
    money = limits.money - limits.cost(seeds[len(limits.forced) :])
    more = _greedy(index, cover, seeds, limits.affordable(), limits.fees, burden, places, money)
    return np.concatenate([seeds, more]), cover


def _shortlist(index: Index, limits: Limits, burden: Floats, seed_count: int) -> Ids:
    """The accounts worth trying in a swap: those in most sets, outright or for their burden."""
    accounts, length = limits.affordable(), 1000 + 3 * seed_count
    counts = index.frequencies()[accounts]
    leaders = [
        np.argsort(-key, kind="stable")[:length] for key in (counts, counts / burden[accounts])
    ]
    return accounts[np.union1d(*leaders)]


@njit(nogil=True)
def _move(index: Index, cover: _Cover, account: int, step: int) -> None:
    """Put an account on the list (step 1) or take it off (step -1)."""
    members, offsets, holders, starts = index
    times, gains = cover
    turning = 0 if step > 0 else 1
    for slot in range(starts[account], starts[account + 1]):
        j = uint64(holders[uint64(slot)])
        if times[j] == turning:
            for i in range(offsets[j], offsets[j + uint64(1)]):
                gains[uint64(members[uint64(i)])] -= step
        times[j] += step


@njit(cache=True, nogil=True)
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
    # Gains only fall, so an entry whose gain is still current is the best.
    heap = [(-gains[v] / burden[v], v, gains[v]) for v in accounts if gains[v]]
    heapq.heapify(heap)
    seeds, count = np.empty(min(places, len(heap)), np.int32), 0
    while heap and count < places:
        _, account, gain = heapq.heappop(heap)
        if fees[account] > money or not gains[account]:
            continue
        if gains[account] < gain:
            heapq.heappush(heap, (-gains[account] / burden[account], account, gains[account]))
            continue
        _move(index, cover, account, 1)
        seeds[count] = account
        count += 1
        money -= fees[account]
    return seeds[:count]


@njit(nogil=True, error_model="numpy")
def _best(gains: Ids, accounts: Ids, fees: Floats, burden: Floats, money: float, but: int) -> int:
    """The affordable account with most gain (per burden, unless that is empty), or -1."""
    best, most = -1, 0.0
    for account in accounts:
        worth = gains[account] / burden[account] if len(burden) else float(gains[account])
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
    scans = (8 * len(index.holders) + (1 << 20)) // max(len(shortlist), 1)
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
