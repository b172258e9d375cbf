"""Why each account is on the list, and who could stand in for it."""

from dataclasses import dataclass

import numpy as np
from numba import njit

from engine.sampling.entries import Ranking
from engine.sampling.index import Index
from engine.sampling.sampler import Sampler
from engine.selection.constraints import Limits
from engine.utils.arrays import Counts, Floats, Ids

SUBSTITUTES = 3
_SETS_FOR_OVERLAP = 1000
"""How many of a seed's sets are looked at to name the seed that it overlaps most."""


@dataclass(frozen=True)
class Roles:
    """One row per seed. An account of -1 means none."""

    alone: Floats
    lost: Floats
    partners: Ids
    shared: Floats
    substitutes: Ids
    recovered: Floats


def roles(sampler: Sampler, seeds: Ids, limits: Limits, size: int) -> Roles:
    """Name partners and substitutes on one pool and measure on another, which keeps luck out."""
    population = sampler.population

    def draw(name: str) -> tuple[Index, Ids, Counts]:
        pool = sampler.stream(name, "Looking at each account").take(size)
        index = Index.of(pool, population.size)
        times = index.times_covered(seeds)
        return index, times, np.bincount(pool.where(times == 0).flat(), minlength=population.size)

    index, times, gains = draw("roles naming")
    places = Ranking.of(seeds, population.size).places
    # Someone left off the list may stand in if they fit into the money that is freed.
    prices = np.where(limits.optional & (places == len(seeds)), limits.fees, np.nan)
    spare = limits.money + limits.cost(limits.forced) - limits.cost(seeds)
    leaders = np.flatnonzero(~np.isnan(prices) & (gains > 0))
    leaders = leaders[np.argsort(-gains[leaders], kind="stable")]
    substitutes = _substitutes(
        index, times, gains, seeds, leaders, prices, limits.fees[seeds] + spare
    )
    partners = _partners(index, times, seeds, places)

    index, times, gains = draw("roles measuring")
    counts = _count(index, times, gains, seeds, partners, substitutes) * (population.total / size)
    alone = np.maximum(counts[:, 0], population.weights_of(seeds))
    order = np.lexsort((-counts[:, 3:], substitutes < 0), axis=1)
    ranked = (np.take_along_axis(table, order, axis=1) for table in (substitutes, counts[:, 3:]))
    return Roles(alone, counts[:, 1], partners, counts[:, 2], *ranked)


@njit(inline="always")
def _sets(index: Index, account: int) -> Ids:
    return index.holders[index.starts[account] : index.starts[account + 1]]


@njit(inline="always")
def _members(index: Index, j: int) -> Ids:
    return index.members[index.offsets[j] : index.offsets[j + 1]]


@njit(inline="always")
def _tally(index: Index, sets: Ids, tally: Counts, touched: Ids) -> int:
    """Count the members of some sets into `tally`, and list the distinct ones in `touched`."""
    count = 0
    for j in sets:
        for account in _members(index, j):
            touched[count] = account
            count += tally[account] == 0
            tally[account] += 1
    return count


@njit(cache=True, nogil=True)
def _substitutes(
    index: Index,
    times: Ids,
    gains: Counts,
    seeds: Ids,
    leaders: Counts,
    prices: Floats,
    room: Floats,
) -> Ids:
    """Without a seed, an account adds its own gain and its part of what only that seed covered."""
    best = np.full((len(seeds), SUBSTITUTES), -1, np.int32)
    tally, touched = np.zeros(len(gains), np.int64), np.empty(len(gains) + 1, np.int32)
    for row, seed in enumerate(seeds):
        sets = _sets(index, seed)
        count = tallied = _tally(index, sets[times[sets] == 1], tally, touched)
        for account in leaders:
            if count == tallied + SUBSTITUTES:
                break
            if not tally[account] and prices[account] <= room[row]:
                touched[count] = account
                count += 1
        worth = np.zeros(SUBSTITUTES, np.int64)
        for account in touched[:count]:
            weakest = worth.argmin()
            if prices[account] <= room[row] and gains[account] + tally[account] > worth[weakest]:
                best[row, weakest], worth[weakest] = account, gains[account] + tally[account]
            tally[account] = 0
    return best


@njit(cache=True, nogil=True)
def _partners(index: Index, times: Ids, seeds: Ids, places: Ids) -> Ids:
    partners = np.full(len(seeds), -1, np.int32)
    tally, touched = np.zeros(len(places), np.int64), np.empty(len(places) + 1, np.int32)
    # Where sets are huge, fewer are looked at, so that the work stays in proportion to the pool.
    mean_size = len(index.holders) // len(times)
    looks = min(max(16 * len(index.holders) // (len(seeds) * mean_size), 20), _SETS_FOR_OVERLAP)
    for row, seed in enumerate(seeds):
        sets, most = _sets(index, seed), 0
        for account in touched[: _tally(index, sets[times[sets] > 1][:looks], tally, touched)]:
            if account != seed and places[account] < len(seeds) and tally[account] > most:
                partners[row], most = account, tally[account]
            tally[account] = 0
    return partners


@njit(cache=True, nogil=True)
def _count(
    index: Index, times: Ids, gains: Counts, seeds: Ids, partners: Ids, substitutes: Ids
) -> Counts:
    """Per seed: its sets, those only it covers, those shared with its partner, and each
    substitute's gain without it."""
    counts = np.zeros((len(seeds), 3 + SUBSTITUTES), np.int64)
    holds_seed = np.zeros(len(times), np.bool_)
    for row, seed in enumerate(seeds):
        sets = _sets(index, seed)
        holds_seed[sets] = True
        counts[row, 0], counts[row, 1] = len(sets), (times[sets] == 1).sum()
        if partners[row] >= 0:
            counts[row, 2] = holds_seed[_sets(index, partners[row])].sum()
        for column, account in enumerate(substitutes[row]):
            if account >= 0:
                theirs = _sets(index, account)
                regained = (holds_seed[theirs] & (times[theirs] == 1)).sum()
                counts[row, 3 + column] = gains[account] + regained
        holds_seed[sets] = False
    return counts
