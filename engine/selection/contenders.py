"""Indexes a large pool by only the accounts that could earn a place on the list.

Most accounts are in too few sets for their fee or their place. Without them, most sets are empty
or alike, and greedy, swaps and the ceiling have far less to go through. The ceiling still bounds
every list, since it credits an outsider with every set that held it.
"""

import numpy as np

from engine.sampling.index import Index
from engine.sampling.merging import frequencies_in
from engine.sampling.pool import Pool
from engine.selection.constraints import Limits
from engine.selection.greedy_swap import extended
from engine.utils.arrays import Flags, Ids

_LEAST_SETS = 1 << 18
_PILOT_PART = 8
_MOST_PILOT_SETS = 1 << 18
_TAIL = 0.15
"""The last part of a list, by burden, whose worth is the price of a place."""
_MARGIN = 0.8
"""An outsider, even with no overlap, must be worth less than this share of that price."""
_MOST_UNSPENT = 0.005
"""Where more of a budget is left, an account of little worth might fill it."""
_MOST_KEPT = 0.7
"""Of the members. With more, merging costs more than it saves."""


def index_for(pool: Pool, limits: Limits) -> Index:
    """An index on which to choose and prove a list within these limits, or narrower ones."""
    size = len(limits.fees)
    if len(pool) >= _LEAST_SETS and (limits.budget == np.inf or limits.longest() < limits.k):
        frequencies = frequencies_in(pool, size)
        inside = _contenders(pool, frequencies, limits)
        if frequencies[inside].sum(dtype=np.int64) <= _MOST_KEPT * pool.member_count:
            return Index.among(pool, frequencies, inside)
    return Index.of(pool, size)


def _contenders(pool: Pool, frequencies: Ids, limits: Limits) -> Flags:
    """A list is chosen on one part of the pool and valued on the next, which keeps luck out."""
    sets, burden = min(len(pool) // _PILOT_PART, _MOST_PILOT_SETS), limits.burdens()[0]
    first, second = (Pool(pool.members, pool.offsets[at : at + sets + 1]) for at in (0, sets))
    seeds = extended(Index.of(first, len(frequencies)), limits, limits.forced, burden).seeds
    gains = np.bincount(second.first_hits(seeds, len(frequencies)), minlength=len(seeds) + 1)
    chosen = slice(len(limits.forced), len(seeds))
    gains, burdens = gains[chosen], burden[seeds[chosen]]

    inside = limits.optional.copy()
    if burdens.sum() >= 1 - _MOST_UNSPENT:
        tail = np.cumsum(burdens) > 1 - _TAIL
        price = gains[tail].sum() / burdens[tail].sum() * len(pool) / sets
        inside &= frequencies >= _MARGIN * price * burden
    inside[limits.forced] = True
    return inside
