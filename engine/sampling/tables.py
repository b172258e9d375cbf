"""Lookup tables that let a walk choose an account's live links without a coin per link.

Both models reduce to one step: draw a number of picks, then pick that many links with
replacement.

- LT makes one pick, or none with the probability that the links leave over.
- IC makes a Poisson number of picks, a link of probability p attracting them at the rate
  -ln(1 - p). Each link is then picked at least once with probability exactly p, independently of
  the others. A repeated pick finds its source already visited, so picks need not be distinct.

The rate grows without bound as p nears 1, so under IC the few strong links get a coin each.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from engine.arrays import Counts, Flags, Floats, Ids, read_only
from engine.network import Network
from engine.probabilities import Chances

STRONG = 0.99
"""Above this probability a coin is cheaper than the picks it replaces."""
MOST_PICKS = 1 << 22
"""The walk numbers an account's picks, so one with a higher rate tosses a coin for each link."""
MOST_RATE = 30.0
"""Larger Poisson counts are drawn in parts, which keeps exp(-rate) far from underflow."""

CUTS = 8

Alias = NDArray[np.int32]
"""Walker's alias table. A row is (cut, own, other): take `own` if 31 random bits are <= cut."""
_SURE_CUT = 2**31 - 1


class Tables(NamedTuple):
    """All that the walk reads. A table that does not apply is empty."""

    one_pick: bool
    offsets: Counts
    sources: Ids
    cuts: NDArray[np.int32]
    """`CUTS` per law, or one with `one_pick`: 31 random bits that exceed i of them make i picks,
    and those that exceed all `CUTS` make that many or more.
    An account's law is its own if there is a link alias table, else that of its in-degree."""
    rates: Floats
    """The Poisson rate of each law."""
    link_alias: Alias
    root_alias: Alias
    strong_offsets: Counts
    strong_sources: Ids
    strong_chances: Floats


def needs_link_tables(chances: Chances, model: str) -> bool:
    """Whether the tables grow with the links, rather than with the largest in-degree."""
    shared = chances.by_degree
    if shared is None or model == "lt":
        return shared is None
    return bool((shared[2:] > STRONG).any() or _rates_by_degree(shared).max() > MOST_PICKS)


def _rates_by_degree(shared: Floats) -> Floats:
    return np.arange(len(shared), dtype=np.float64) * -np.log1p(-np.minimum(shared, STRONG))


def build_tables(network: Network, chances: Chances, model: str, weights: Floats | None) -> Tables:
    no_alias = np.empty((0, 3), np.int32)
    link_alias = root_alias = no_alias
    strong = np.empty(0, np.int64), np.empty(0, np.int32), np.empty(0)

    if not needs_link_tables(chances, model):
        shared = chances.by_degree
        assert shared is not None
        degrees, rates = np.arange(len(shared), dtype=np.float64), _rates_by_degree(shared)
        cuts = _cuts(degrees * shared, rates, degrees <= 1, model == "lt")
    else:
        targets, count = network.targets(), network.account_count
        pull = chances.of_links(network)
        single = network.in_degrees() <= 1
        if model == "ic":
            several = ~single[targets]
            attraction = -np.log1p(-np.minimum(pull, STRONG))
            crowded = np.bincount(targets, attraction, count) > MOST_PICKS
            is_strong = several & ((pull > STRONG) | crowded[targets])
            if is_strong.any():
                starts = np.searchsorted(targets[is_strong], np.arange(count + 1))
                strong = starts, network.sources[is_strong], pull[is_strong]
            attraction[is_strong] = 0
            pull = np.where(several, attraction, pull)
        rates = np.bincount(targets, pull, count).astype(np.float64)
        cuts = _cuts(rates, rates, single, model == "lt")
        link_alias = _alias(read_only(network.offsets), read_only(network.sources), read_only(pull))

    if weights is not None:
        roots = np.flatnonzero(weights).astype(np.int32)
        whole = np.array([0, len(roots)])
        root_alias = _alias(read_only(whole), read_only(roots), read_only(weights[roots]))

    arrays: list[Any] = [network.offsets, network.sources, cuts, rates, link_alias, root_alias]
    arrays += strong
    return Tables(model == "lt", *map(read_only, arrays))


@njit(cache=True, nogil=True)
def _cuts(totals: Floats, rates: Floats, single: Flags, one_pick: bool) -> NDArray[np.int32]:
    """A single pick is made with the chance `totals`; otherwise the number is Poisson."""
    cuts = np.full((len(rates), 1 if one_pick else CUTS), _SURE_CUT, np.int32)
    for law, rate in enumerate(rates):
        if one_pick or single[law]:
            cuts[law, 0] = np.rint(max(1 - totals[law], 0) * 2.0**31) - 1
            continue
        # Chances of 0 send a large rate down the walk's slow path every time.
        at_most = term = 0.0 if rate > MOST_RATE else np.exp(-rate)
        for count in range(CUTS):
            cuts[law, count] = np.rint(min(at_most, 1) * 2.0**31) - 1
            term *= rate / (count + 1)
            at_most += term
    return cuts.ravel()


@njit(cache=True, nogil=True)
def _alias(offsets: Counts, items: Ids, weights: Floats) -> Alias:
    """Build one alias table per stretch of `offsets`, by Vose's method."""
    table = np.empty((len(items), 3), np.int32)
    longest = np.diff(offsets).max()
    load, light, heavy = np.empty(longest), np.empty(longest, np.int64), np.empty(longest, np.int64)
    for stretch in range(len(offsets) - 1):
        start, size = offsets[stretch], offsets[stretch + 1] - offsets[stretch]
        total = weights[start : start + size].sum()
        lights = heavies = 0
        for i in range(size):
            table[start + i, 0] = _SURE_CUT
            table[start + i, 1] = table[start + i, 2] = items[start + i]
            load[i] = weights[start + i] / total * size if total > 0 else 1.0
            if load[i] < 1:
                light[lights] = i
                lights += 1
            else:
                heavy[heavies] = i
                heavies += 1
        while lights and heavies:
            lights -= 1
            small, large = light[lights], heavy[heavies - 1]
            table[start + small, 0] = int(load[small] * 2.0**31) - 1
            table[start + small, 2] = items[start + large]
            load[large] -= 1 - load[small]
            if load[large] < 1:
                heavies -= 1
                light[lights] = large
                lights += 1
    return table
