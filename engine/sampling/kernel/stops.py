"""The accounts at which a walk may end, because a set that holds one is settled."""

import numpy as np
from numba import njit, uint64
from numpy.typing import NDArray

from engine.sampling.kernel.passes import (
    Bits,
    account_of,
    blocks,
    first_lanes,
    inlined,
    lanes_of,
    set_of,
)
from engine.sampling.kernel.simd import append, counting, load, store
from engine.utils.arrays import Counts, Ids

Stops = Bits
"""A bit for each account, or nothing if no account is a stop."""
Marks = NDArray[np.uint8]
"""For each set, 1 if it has met a stop."""


@njit(cache=True, nogil=True)
def stops_at(accounts: Ids, account_count: int) -> Stops:
    stops = np.zeros(-(-account_count // 64) if len(accounts) else 0, np.uint64)
    for account in accounts:
        stops[account >> 6] |= uint64(1) << uint64(account & 63)
    return stops


@inlined
def meet_stops(stops: Stops, stopped: Marks, entries: Counts, places: Counts) -> int:
    """Mark the sets that meet a stop, list the places where they do, and return how many."""
    store(entries, len(entries), 0)
    for block in blocks(len(entries)):
        for i in lanes_of(block):
            places[i] = stops[account_of(entries[i]) >> uint64(6)]
    count = 0
    for i in blocks(len(entries)):
        met = load(places, i) >> (load(entries, i) & 63) & 1 != 0
        count = append(places, count, counting() + i, met & first_lanes(len(entries) - i))
    for place in places[:count]:
        stopped[set_of(entries[uint64(place)])] = 1
    return count
