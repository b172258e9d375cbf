"""The passes that make a level's picks under IC and LT. `tables.py` has the method."""

import numpy as np
from numba import int64, njit, uint32, uint64

from engine.sampling.kernel.passes import (
    ACCOUNT,
    GOLDEN,
    Origin,
    Scratch,
    account_of,
    below,
    blocks,
    draws_of,
    first_lanes,
    inlined,
    lanes_of,
    mixed,
    set_of,
    uniform,
)
from engine.sampling.kernel.simd import (
    WIDTH,
    append,
    copy_pair,
    count_below,
    counting,
    either,
    load,
    load_pairs,
    store,
    store_half,
    where,
)
from engine.sampling.kernel.stops import Marks, Stops, meet_stops
from engine.sampling.tables import MOST_RATE, Alias, Tables
from engine.utils.arrays import Counts


@inlined
def pick_roots(tables: Tables, scratch: Scratch, origin: Origin, first: int, count: int) -> None:
    """Fill `scratch.picks` with the roots of so many sets from `first` on."""
    choices = (len(tables.root_alias) or len(tables.offsets)) - 1
    for i in blocks(count):
        sets = counting() + (first + i) << 32
        draws = draws_of(origin, sets | ACCOUNT)
        store(scratch.pick_draws, i, draws)
        store(scratch.places, i, below(choices, draws))
        store(scratch.picks, i, sets | below(choices, draws))
    if len(tables.root_alias):
        _follow_alias(tables.root_alias, scratch, count)


@inlined
def pick_next(
    tables: Tables,
    stops: Stops,
    stopped: Marks,
    scratch: Scratch,
    origin: Origin,
    level: Counts,
    room: int,
) -> int:
    """Fill `scratch.picks` from a level, and return how many there are, or over `room` if full."""
    if tables.one_pick:
        picked = _pick_one_link(tables, stops, stopped, scratch, origin, level)
    else:
        _count_picks(tables, scratch, origin, level)
        if len(stops):
            meet_stops(stops, stopped, level, scratch.fetched)
            for i in range(len(level)):
                scratch.places[i] &= int64(stopped[set_of(level[i])]) - 1
        picked = _list_picks(tables, scratch, level, room)
        if picked > room:
            return picked
        _pick_links(tables, scratch, picked)

    if len(tables.link_alias):
        _follow_alias(tables.link_alias, scratch, picked)
    else:
        _follow_links(tables, scratch, picked)
    if len(tables.strong_sources):
        return _toss_strong_links(tables, stopped, scratch, level, picked, room)
    return picked


@inlined
def _fetch_spans(tables: Tables, scratch: Scratch, entries: Counts) -> None:
    """Fetch where the links of each entry's account start and end."""
    store(entries, len(entries), 0)
    for block in blocks(len(entries)):
        for i in lanes_of(block):
            copy_pair(scratch.fetched, i, tables.offsets, account_of(entries[i]))


@inlined
def _pick_one_link(
    tables: Tables, stops: Stops, stopped: Marks, scratch: Scratch, origin: Origin, level: Counts
) -> int:
    """LT: list the picks, with their links in `places`. An empty span of links makes no pick."""
    spans, picked = scratch.fetched, 0
    _fetch_spans(tables, scratch, level)
    if len(stops):
        for i in scratch.places[: meet_stops(stops, stopped, level, scratch.places)]:
            spans[uint64(2 * i + 1)] = spans[uint64(2 * i)]
    if len(tables.cuts):
        for i in blocks(len(level)):
            store(scratch.places, i, draws_of(origin, load(level, i)) & 0x7FFFFFFF)
        for i in range(len(level)):
            start, end = spans[2 * i], spans[2 * i + 1]
            picks_one = scratch.places[i] > tables.cuts[uint64(end - start)]
            spans[2 * i + 1] = either(picks_one, end, start)
    for i in blocks(len(level)):
        entries, starts = load(level, i), load_pairs(spans, i, 0)
        degrees, draws = load_pairs(spans, i, 1) - starts, draws_of(origin, entries)
        picking = (degrees > 0) & first_lanes(len(level) - i)
        if len(tables.link_alias):
            append(scratch.pick_draws, picked, draws, picking)
        append(scratch.places, picked, starts + below(degrees, draws), picking)
        picked = append(scratch.picks, picked, entries, picking)
    return picked


@inlined
def _law(tables: Tables, entry: int) -> int:
    if len(tables.laws):
        return int64(tables.laws[account_of(entry)])
    return tables.offsets[account_of(entry) + uint64(1)] - tables.offsets[account_of(entry)]


@inlined
def _count_picks(tables: Tables, scratch: Scratch, origin: Origin, level: Counts) -> None:
    """IC: put each account's Poisson number of picks in `places`. `WIDTH` stands for many."""
    store(level, len(level), 0)
    for i in blocks(len(level)):
        store(scratch.draws, i, draws_of(origin, load(level, i)))
    for block in blocks(len(level)):
        for i in lanes_of(block):
            bits = scratch.draws[i] >> uint64(33)
            scratch.places[i] = count_below(tables.cuts, WIDTH * _law(tables, level[i]), bits)


@njit(error_model="numpy", _nrt=False)
def _poisson(rate: float, draw: np.uint64) -> int:
    """Invert the Poisson distribution at the draw; further parts of the rate draw anew."""
    parts = int(np.ceil(rate / MOST_RATE))
    rate /= parts
    no_pick, total = np.exp(-rate), 0
    for _ in range(parts):
        count, term, left = 0, no_pick, uniform(draw)
        while left >= term > 0:
            left -= term
            count += 1
            term *= rate / count
        total += count
        draw = mixed(~draw)
    return total


@inlined
def _list_picks(tables: Tables, scratch: Scratch, level: Counts, room: int) -> int:
    """IC: repeat each entry for each of its picks, with the seed of that pick's draw."""
    picks, seeds, picked, steps = scratch.picks, scratch.pick_draws, 0, (counting() + 1) * GOLDEN
    for i in range(len(level)):
        count, entry, draw = scratch.places[i], level[i], scratch.draws[i]
        store_half(picks, picked, entry)
        store_half(seeds, picked, steps + draw)
        if count > WIDTH // 2:
            if count == WIDTH:
                count = _poisson(tables.rates[_law(tables, entry)], draw)
            for pick in range(WIDTH // 2, min(count, room - picked), WIDTH):
                store(picks, picked + pick, entry)
                store(seeds, picked + pick, steps + draw + uint64(pick) * GOLDEN)
        picked += count
        if picked > room:
            break
    return picked


@inlined
def _pick_links(tables: Tables, scratch: Scratch, picked: int) -> None:
    """IC: put a random link of each pick's account in `places`."""
    _fetch_spans(tables, scratch, scratch.picks[:picked])
    for i in blocks(picked):
        starts, ends = load_pairs(scratch.fetched, i, 0), load_pairs(scratch.fetched, i, 1)
        draws = mixed(load(scratch.pick_draws, i))
        store(scratch.pick_draws, i, draws)
        store(scratch.places, i, starts + below(ends - starts, draws))


@inlined
def _follow_links(tables: Tables, scratch: Scratch, picked: int) -> None:
    """Move each pick to the account that its link, in `places`, comes from."""
    picks, links, sources = scratch.picks, scratch.places, scratch.fetched
    store(links, picked, 0)
    for block in blocks(picked):
        for i in lanes_of(block):
            sources[i] = uint32(tables.sources[uint64(links[i])])
    for i in blocks(picked):
        store(picks, i, load(picks, i) & ~ACCOUNT | load(sources, i))


@inlined
def _follow_alias(table: Alias, scratch: Scratch, picked: int) -> None:
    """Move each pick to one of the two accounts of its row, which is in `places`."""
    picks, rows = scratch.picks, scratch.places
    store(rows, picked, 0)
    for block in blocks(picked):
        for i in lanes_of(block):
            copy_pair(scratch.fetched, i, table, 3 * rows[i])
    for i in blocks(picked):
        own_and_cut, other = load_pairs(scratch.fetched, i, 0), load_pairs(scratch.fetched, i, 1)
        # The draw chose the row with its top bits. The product brings its other bits to the top.
        past_cut = load(scratch.pick_draws, i) * GOLDEN >> 33 << 32 > own_and_cut << 32
        source = where(past_cut, other & ACCOUNT, own_and_cut >> 32)
        store(picks, i, load(picks, i) & ~ACCOUNT | source)


@inlined
def _toss_strong_links(
    tables: Tables, stopped: Marks, scratch: Scratch, level: Counts, picked: int, room: int
) -> int:
    offsets = tables.strong_offsets
    for i, entry in enumerate(level):
        if stopped[set_of(entry)]:
            continue
        for link in range(offsets[account_of(entry)], offsets[account_of(entry) + uint64(1)]):
            draw = mixed(scratch.draws[i] - uint64(link + 1) * GOLDEN)
            scratch.picks[uint64(picked)] = entry & ~ACCOUNT | tables.strong_sources[link]
            picked += uniform(draw) < tables.strong_chances[link]
            if picked > room:
                return picked
    return picked
