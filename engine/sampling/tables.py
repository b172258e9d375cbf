"""Lookup tables that let a walk choose an account's live links without a coin per link.

Both models reduce to one step: draw a number of picks, then pick that many links with
replacement.

- LT makes one pick, or none with the probability that the links leave over.
- IC makes a Poisson number of picks, a link of probability p attracting them at the rate
  -ln(1 - p). Each link is then picked at least once with probability exactly p, independently of
  the others. A repeated pick finds its source already visited, so picks need not be distinct.

The rate grows without bound as p nears 1, so under IC the few strong links get a coin each.

Where an account's links are unequal, its rate is rounded up to one of a few laws, whose table
stays in the cache. The surplus of picks lands on the account itself, which changes nothing.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from engine.network.graph import Network
from engine.network.probabilities import Chances
from engine.sampling.kernel.simd import WIDTH
from engine.utils.arrays import Counts, Flags, Floats, Ids, read_only

STRONG = 0.99
"""Above this probability a coin is cheaper than the picks it replaces."""
MOST_RATE = 30.0
"""Larger Poisson counts are drawn in parts, which keeps exp(-rate) far from underflow."""

_LAWS_A_DOUBLING = 32
"""That wastes about 1% of the picks."""
_LEAST_RATE = 2.0**-12

Alias = NDArray[np.int32]
"""Walker's alias table. A row is (cut, own, other): take `own` if 31 random bits are <= cut.
A spare row at the end lets the walk fetch 16 bytes for any."""
_SURE_CUT = 2**31 - 1
_NO_ALIAS = np.empty((0, 3), np.int32)
_NO_STRONG = np.empty(0, np.int64), np.empty(0, np.int32), np.empty(0)


class Tables(NamedTuple):
    """All that the walk reads. A table that does not apply is empty."""

    one_pick: bool
    offsets: Counts
    sources: Ids
    cuts: NDArray[np.int32]
    """`WIDTH` per law, or one with `one_pick`: 31 random bits that exceed i of them make i picks,
    and those that exceed all `WIDTH` make that many or more.
    An account's law is its in-degree, unless there are `laws`."""
    rates: Floats
    """The Poisson rate of each law."""
    laws: NDArray[np.uint16]
    link_alias: Alias
    root_alias: Alias
    strong_offsets: Counts
    strong_sources: Ids
    strong_chances: Floats


def needs_link_tables(chances: Chances, model: str) -> bool:
    """Whether the tables grow with the links, rather than with the largest in-degree."""
    shared = chances.by_degree
    return shared is None or (model == "ic" and bool((shared[2:] > STRONG).any()))


def build_tables(network: Network, chances: Chances, model: str, weights: Floats | None) -> Tables:
    one_pick = model == "lt"
    if not needs_link_tables(chances, model):
        assert chances.by_degree is not None
        picks = _equal_picks(chances.by_degree, one_pick)
    else:
        picks = (_unequal_lt if one_pick else _unequal_ic)(network, chances.of_links(network))

    root_alias = _NO_ALIAS if weights is None else _root_alias(weights)
    arrays: list[Any] = [
        network.offsets,
        network.sources,
        _cuts(picks.rates, picks.single, one_pick),
    ]
    arrays += [picks.rates, picks.laws, picks.link_alias, root_alias, *picks.strong]
    return Tables(one_pick, *map(read_only, arrays))


def with_roots(tables: Tables, weights: Floats) -> Tables:
    """The same links, for an audience with other weights."""
    return tables._replace(root_alias=read_only(_root_alias(weights)))


def _root_alias(weights: Floats) -> Alias:
    roots = np.flatnonzero(weights).astype(np.int32)
    return _alias_of(np.array([0, len(roots)]), roots, weights[roots], np.zeros(1))


class _Picks(NamedTuple):
    rates: Floats
    single: Flags
    """Per law, whether it makes one pick at most, with its rate as the chance."""
    link_alias: Alias = _NO_ALIAS
    laws: NDArray[np.uint16] = np.empty(0, np.uint16)
    strong: tuple[Counts, Ids, Floats] = _NO_STRONG


def _equal_picks(by_degree: Floats, one_pick: bool) -> _Picks:
    degrees = np.arange(len(by_degree), dtype=np.float64)
    single = (degrees <= 1) | one_pick
    return _Picks(degrees * np.where(single, by_degree, _attraction(by_degree)), single)


def _unequal_lt(network: Network, chances: Floats) -> _Picks:
    rates = np.minimum(np.arange(network.largest_in_degree + 1.0), 1)
    alias = _alias_of(network.offsets, network.sources, chances, np.ones(network.account_count))
    return _Picks(rates, np.ones(len(rates), np.bool_), alias)


def _unequal_ic(network: Network, chances: Floats) -> _Picks:
    targets, single, strong = network.targets(), network.in_degrees() <= 1, _NO_STRONG
    several = ~single[targets]
    if (is_strong := several & (chances > STRONG)).any():
        starts = np.searchsorted(targets[is_strong], np.arange(len(single) + 1))
        strong = starts, network.sources[is_strong], chances[is_strong]
    pull = np.where(several, _attraction(chances), chances)
    pull[is_strong] = 0

    # Law 2s has the rate of step s, or 0 at step 0. Law 2s + 1 is the same for a single link.
    totals = np.bincount(targets, pull, len(single))
    steps = np.ceil(_LAWS_A_DOUBLING * np.log2(np.maximum(totals / _LEAST_RATE, 1))) + 1
    laws = (2 * steps * (totals > 0) + single).astype(np.uint16)
    numbers = np.arange(int(laws.max()) + 1)
    rates = _LEAST_RATE * 2.0 ** ((numbers // 2 - 1) / _LAWS_A_DOUBLING) * (numbers > 1)
    alias = _alias_of(network.offsets, network.sources, pull, rates[laws])
    return _Picks(rates, numbers % 2 == 1, alias, laws, strong)


def _attraction(chances: Floats) -> Floats:
    return -np.log1p(-np.minimum(chances, STRONG))


def _alias_of(offsets: Counts, items: Ids, weights: Floats, totals: Floats) -> Alias:
    return _alias(read_only(offsets), read_only(items), read_only(weights), totals)


@njit(cache=True, nogil=True)
def _cuts(rates: Floats, single: Flags, one_pick: bool) -> NDArray[np.int32]:
    cuts = np.full((len(rates), 1 if one_pick else WIDTH), _SURE_CUT, np.int32)
    for law, rate in enumerate(rates):
        if single[law]:
            cuts[law, 0] = np.rint(max(1 - rate, 0) * 2.0**31) - 1
            continue
        # Chances of 0 send a large rate down the walk's slow path every time.
        at_most = term = 0.0 if rate > MOST_RATE else np.exp(-rate)
        for count in range(WIDTH):
            cuts[law, count] = np.rint(min(at_most, 1) * 2.0**31) - 1
            term *= rate / (count + 1)
            at_most += term
    # Where LT is sure to pick any link that there is, the walk needs no table.
    return cuts.ravel()[: 0 if one_pick and (cuts[1:] < 0).all() else cuts.size]


@njit(cache=True, nogil=True)
def _alias(offsets: Counts, items: Ids, weights: Floats, totals: Floats) -> Alias:
    """Build one alias table per stretch of `offsets`, by Vose's method.

    What a stretch's weights leave of its total goes to its own number: such a pick finds its
    account already visited. That takes no further row, since each row settles one outcome.
    """
    table = np.zeros((len(items) + 1, 3), np.int32)
    longest = np.diff(offsets).max() + 1
    load, light, heavy = np.empty(longest), np.empty(longest, np.int64), np.empty(longest, np.int64)
    outcomes = np.empty(longest, np.int32)
    for stretch in range(len(offsets) - 1):
        start, size = offsets[stretch], offsets[stretch + 1] - offsets[stretch]
        used = 0.0
        for i in range(size):
            outcomes[i], load[i] = items[start + i], weights[start + i]
            used += load[i]
        total = max(used, totals[stretch]) or 1.0
        outcomes[size], load[size] = stretch, total - used
        lights = heavies = 0
        for i in range(size + 1):
            load[i] = load[i] / total * size
            light[lights] = heavy[heavies] = i
            lights, heavies = lights + (load[i] < 1), heavies + (load[i] >= 1)
        for row in range(start, start + size):
            lights -= 1
            small, large = light[lights], heavy[heavies - 1] if heavies else light[lights - 1]
            table[row, 0] = np.rint(min(max(load[small], 0), 1) * 2.0**31) - 1
            table[row, 1], table[row, 2] = outcomes[small], outcomes[large]
            load[large] -= 1 - load[small]
            if heavies and (load[large] < 1 or not lights):
                heavies -= 1
                light[lights] = large
                lights += 1
    return table
