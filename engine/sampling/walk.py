"""The kernel that grows RR sets, as entries: a set's number above 32 bits of account.

Every random choice is a hash of (stream, set, account, pick). So a set is the same whichever
thread grows it and beside whichever others, and a walk that stops early is part of the whole one.

A batch of sets is grown together, level by level. Each level is a few short passes without
unpredictable branches, and each pass prefetches for the next.

The passes are all in this file, because Numba's cache does not notice a change to a callee in
another one. Indices are cast to `uint64` to spare Numba's check for negative ones.
"""

from typing import NamedTuple

import numpy as np
from numba import float64, int64, njit, uint8, uint32, uint64
from numpy.typing import NDArray

from engine.arrays import Counts, Ids
from engine.sampling.instructions import WIDTH, below, count_below, fill, prefetch
from engine.sampling.tables import MOST_RATE, Alias, Tables

_BATCH_ENTRIES = 3072
"""A batch of about this many members stays in the cache."""
_FEWEST_SETS, _MOST_SETS = 16, 1024
_FIRST_BITS = 15
_BEAM = 12
"""The picks a level that a scout follows."""

_NO_ACCOUNT = (1 << 32) - 1
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_STEP = np.uint64(0xA0761D6478BD642F)
_FULL = -1

SCRATCH_BYTES = 2 * 8 + 4 * 8 + 8
"""For each entry, with the queue that it is written to."""

Bits = NDArray[np.uint64]
Marks = NDArray[np.uint8]
Stops = Bits
"""A bit for each account, or nothing if no account is a stop."""
# Nothing here allocates, so Numba's counting of references is switched off.
_inlined = njit(error_model="numpy", _nrt=False, forceinline=True)


class Scratch(NamedTuple):
    """One thread's working memory."""

    visited: Counts
    """A hash table of entries. A slot is free unless it holds one of the batch in hand."""
    draws: Bits
    """For each entry of a level."""
    picks: Counts
    pick_draws: Bits
    links: Counts
    """For each pick. Before that, a level's counts of picks, or a scout's tallies."""

    @classmethod
    def of_size(cls, entries: int) -> "Scratch":
        """`entries` is a power of two."""
        # The padding keeps the rows' starts from competing for one place in the cache.
        picks, links, *rest = np.empty((4, entries + 72), np.int64)
        draws, pick_draws = (row.view(np.uint64) for row in rest)
        return cls(np.empty(2 * entries, np.int64), draws, picks, pick_draws, links)


class _Origin(NamedTuple):
    """The stream, and where in it set 0 is."""

    key: np.uint64
    first_set: np.uint64


@njit(cache=True, nogil=True)
def stops_at(accounts: Ids, account_count: int) -> Stops:
    stops = np.zeros(-(-account_count // 64) if len(accounts) else 0, np.uint64)
    for account in accounts:
        stops[account >> 6] |= uint64(1) << uint64(account & 63)
    return stops


@_inlined
def _account(entry: int) -> np.uint64:
    return uint64(uint32(entry))


@_inlined
def _set(entry: int) -> np.uint64:
    return uint64(entry) >> uint64(32)


@_inlined
def _moved(entry: int, account: int) -> int:
    """The entry of another account in the same set."""
    return entry & ~_NO_ACCOUNT | int64(uint32(account))


@_inlined
def _is_stop(stops: Stops, entry: int) -> np.uint8:
    return uint8(stops[_account(entry) >> uint64(6)] >> uint64(entry & 63) & uint64(1))


@_inlined
def _hash(value: np.uint64) -> np.uint64:
    """The finaliser of splitmix64."""
    value = (value ^ (value >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    value = (value ^ (value >> uint64(27))) * uint64(0x94D049BB133111EB)
    return value ^ (value >> uint64(31))


@_inlined
def _draw(origin: _Origin, entry: int) -> np.uint64:
    """An entry's 64 random bits. They seed splitmix64: forwards for picks, backwards for coins."""
    return _hash((origin.first_set + _set(entry)) * _GOLDEN + _account(entry) * _STEP ^ origin.key)


@_inlined
def _uniform(draw: np.uint64) -> float:
    return float64(int64(draw >> uint64(11))) * 2.0**-53


@_inlined
def _from_alias(table: Alias, row: int, draw: np.uint64) -> int:
    """`draw` chose the row with its top bits. The product brings its other bits to the top."""
    other = int64(draw * _GOLDEN >> uint64(33)) > table[uint64(row), 0]
    return int64(table[uint64(row), uint64(1 + other)])


@njit(error_model="numpy", _nrt=False)
def _poisson(rate: float, draw: np.uint64) -> int:
    """Invert the Poisson distribution at the draw; further parts of the rate draw anew."""
    parts = int(np.ceil(rate / MOST_RATE))
    rate /= parts
    no_pick, total = np.exp(-rate), 0
    for _ in range(parts):
        count, term, uniform = 0, no_pick, _uniform(draw)
        while uniform >= term > 0:
            uniform -= term
            count += 1
            term *= rate / count
        total += count
        draw = _hash(~draw)
    return total


@_inlined
def _slot(entry: int, bits: int) -> np.uint64:
    return uint64(entry) * _GOLDEN >> (uint64(64 - bits) & uint64(63))


@_inlined
def _visit(visited: Counts, bits: int, first: int, picks: Counts, queue: Counts, tail: int) -> int:
    """Put the picks into the first 2**bits slots, and append the new ones to the queue."""
    for i in range(len(picks)):
        entry = picks[i]
        slot = _slot(entry, bits)
        found = visited[slot]
        # "Of this batch, and another entry" as one test, since either half is unpredictable.
        while found - (first << 32) | (found ^ entry) - 1 >= 0:
            slot = slot + uint64(1) & uint64((1 << bits) - 1)
            found = visited[slot]
        visited[slot] = queue[uint64(tail)] = entry
        tail += found != entry
    return tail


@_inlined
def _narrow(stops: Stops, stopped: Marks, picks: Counts, tallies: Counts) -> int:
    """For a scout: note the stops, keep the first `_BEAM` picks of each set, and count those."""
    tallies[:_MOST_SETS] = kept = 0
    for i in range(len(picks)):
        entry = picks[uint64(kept)] = picks[i]
        if _is_stop(stops, entry):
            stopped[_set(entry)] = 1
        lane = _set(entry) % uint64(_MOST_SETS)
        kept += tallies[lane] < _BEAM
        tallies[lane] += 1
    return kept


@_inlined
def _prefetch_link(tables: Tables, link: int) -> None:
    if len(tables.link_alias):
        prefetch(tables.link_alias, 3 * link)
        prefetch(tables.link_alias, 3 * link + 2)  # A row can straddle two cache lines.
    else:
        prefetch(tables.sources, link)


@_inlined
def _pick_roots(tables: Tables, scratch: Scratch, origin: _Origin, sets: range, bits: int) -> None:
    roots, picks, draws = tables.root_alias, scratch.picks, scratch.draws
    for i in range(len(sets)):
        draws[i] = _draw(origin, sets.start + i << 32 | _NO_ACCOUNT)
    for i in range(len(sets)):
        root = below(len(roots) or len(tables.offsets) - 1, draws[i])
        if len(roots):
            root = _from_alias(roots, root, draws[i])
        entry = picks[i] = sets.start + i << 32 | root
        prefetch(tables.offsets, root)
        prefetch(scratch.visited, _slot(entry, bits))


@_inlined
def _pick_one_link(
    tables: Tables, stops: Stops, stopped: Marks, scratch: Scratch, level: Counts
) -> int:
    """LT: each account picks a link or none."""
    offsets, picked = tables.offsets, 0
    for i in range(len(level)):
        entry, draw = level[i], scratch.draws[i]
        start = offsets[_account(entry)]
        degree = offsets[_account(entry) + uint64(1)] - start
        link = scratch.links[uint64(picked)] = start + below(degree, draw)
        _prefetch_link(tables, link)
        scratch.picks[uint64(picked)] = entry
        if len(tables.link_alias):
            scratch.pick_draws[uint64(picked)] = draw
        count = int64(int64(draw) & 0x7FFFFFFF > tables.cuts[uint64(degree)])
        if len(stops):
            stop = stopped[_set(entry)] = _is_stop(stops, entry)
            count &= ~int64(stop)
        picked += count
    return picked


@_inlined
def _count_picks(tables: Tables, scratch: Scratch, level: Counts) -> None:
    """IC: each account makes a Poisson number of picks. A count of `WIDTH` is that or more."""
    for i in range(len(level)):
        bits = int64(scratch.draws[i] >> uint64(33))
        scratch.links[i] = count_below(tables.cuts, WIDTH * _law(tables, level[i]), bits)


@_inlined
def _law(tables: Tables, entry: int) -> int:
    if len(tables.laws):
        return int64(tables.laws[_account(entry)])
    return tables.offsets[_account(entry) + uint64(1)] - tables.offsets[_account(entry)]


@_inlined
def _end_stopped(stops: Stops, stopped: Marks, level: Counts, counts: Counts) -> None:
    """IC: note the sets that have met a stop, and take their picks away."""
    for i in range(len(level)):
        stopped[_set(level[i])] |= _is_stop(stops, level[i])
    for i in range(len(level)):
        counts[i] &= int64(stopped[_set(level[i])]) - 1


@_inlined
def _list_picks(tables: Tables, scratch: Scratch, level: Counts, room: int) -> int:
    """IC: repeat each entry for each of its picks. Return more than `room` if full."""
    picks, draws, picked = scratch.picks, scratch.pick_draws, 0
    for i in range(len(level)):
        count = scratch.links[i]
        fill(picks, picked, level[i], 0)
        fill(draws, picked, scratch.draws[i], _GOLDEN)
        if count == WIDTH:
            count = _poisson(tables.rates[_law(tables, level[i])], scratch.draws[i])
            for pick in range(WIDTH, min(count, room - picked), WIDTH):
                fill(picks, picked + pick, level[i], 0)
                fill(draws, picked + pick, scratch.draws[i] + uint64(pick) * _GOLDEN, _GOLDEN)
        picked += count
        if picked > room:
            break
    return picked


@_inlined
def _pick_links(tables: Tables, scratch: Scratch, picks: Counts) -> None:
    """IC: give each pick a random link of its account."""
    offsets, draws = tables.offsets, scratch.pick_draws
    for i in range(len(picks)):
        draws[i] = _hash(draws[i])
    for i in range(len(picks)):
        start = offsets[_account(picks[i])]
        degree = offsets[_account(picks[i]) + uint64(1)] - start
        link = scratch.links[i] = start + below(degree, draws[i])
        _prefetch_link(tables, link)


@_inlined
def _follow_links(tables: Tables, scratch: Scratch, picks: Counts, bits: int) -> None:
    """Move each pick to the account that its link comes from."""
    for i in range(len(picks)):
        if len(tables.link_alias):
            source = _from_alias(tables.link_alias, scratch.links[i], scratch.pick_draws[i])
            prefetch(tables.laws, source * (len(tables.laws) > 0))
        else:
            source = int64(uint32(tables.sources[uint64(scratch.links[i])]))
        entry = picks[i] = _moved(picks[i], source)
        prefetch(tables.offsets, source)
        prefetch(scratch.visited, _slot(entry, bits))


@_inlined
def _toss_strong_links(
    tables: Tables, stopped: Marks, scratch: Scratch, level: Counts, picked: int, room: int
) -> int:
    offsets = tables.strong_offsets
    for i, entry in enumerate(level):
        if stopped[_set(entry)]:
            continue
        for link in range(offsets[_account(entry)], offsets[_account(entry) + uint64(1)]):
            draw = _hash(scratch.draws[i] - uint64(link + 1) * _GOLDEN)
            scratch.picks[uint64(picked)] = _moved(entry, tables.strong_sources[link])
            picked += _uniform(draw) < tables.strong_chances[link]
            if picked > room:
                return picked
    return picked


@_inlined
def _grow_batch(
    tables: Tables,
    stops: Stops,
    scratch: Scratch,
    origin: _Origin,
    bits: int,
    first: int,
    stopped: Marks,
    queue: Counts,
    scout: bool,
) -> tuple[int, int, int]:
    """Fill the queue with the sets from `first` to the end of `stopped`.

    Return the queue's length, or `_FULL` if the batch does not fit; the number of picks; and the
    bits that the hash table has now.
    """
    visited, room, picked = scratch.visited, len(queue) - WIDTH, len(stopped) - first
    _pick_roots(tables, scratch, origin, range(first, len(stopped)), bits)
    tail = work = 0
    while 0 < picked <= room:
        work += picked
        if scout:
            picked = _narrow(stops, stopped, scratch.picks[:picked], scratch.links)
        if tail + picked > room:
            break
        if 3 * (tail + picked) > 1 << bits < len(visited):
            while 4 * (tail + picked) > 1 << bits < len(visited):
                bits += 1
            visited[: 1 << bits] = -1
            _visit(visited, bits, first, queue[:tail], queue, 0)
        level = queue[tail : _visit(visited, bits, first, scratch.picks[:picked], queue, tail)]
        tail += len(level)

        for i in range(len(level)):
            scratch.draws[i] = _draw(origin, level[i])
        if tables.one_pick:
            picked = _pick_one_link(tables, stops, stopped, scratch, level)
        else:
            _count_picks(tables, scratch, level)
            if len(stops):
                _end_stopped(stops, stopped, level, scratch.links)
            picked = _list_picks(tables, scratch, level, room)
            if picked > room:
                break
            _pick_links(tables, scratch, scratch.picks[:picked])
        _follow_links(tables, scratch, scratch.picks[:picked], bits)
        if len(tables.strong_sources):
            picked = _toss_strong_links(tables, stopped, scratch, level, picked, room)
    return _FULL if picked else tail, work, bits


@njit(cache=True, nogil=True, error_model="numpy", _nrt=False)
def grow_sets(
    tables: Tables,
    stops: Stops,
    scratch: Scratch,
    key: np.uint64,
    first_set: int,
    stopped: Marks,
    queue: Counts,
    keep: bool,
    scout: bool,
) -> tuple[int, int, int]:
    """Grow a set for each slot of `stopped`, until the picks would fill most of the queue.

    A set is left unfinished once it meets one of the `stops`, and `stopped` says so. Return how
    many sets were grown, how many entries of the queue they are if kept, and the picks made.

    Where a level can be ten times the last, most picks come after the one that meets a stop. So
    with `scout`, a narrow walk goes first, and only the sets that it leaves open are grown whole.
    """
    origin, bits = _Origin(key, uint64(first_set)), _FIRST_BITS
    while 1 << bits > len(scratch.visited):
        bits -= 1
    scratch.visited[: 1 << bits] = -1
    scout = scout and len(stops) > 0 and not tables.one_pick
    done = written = members = work = 0
    size, most = 4 * _FEWEST_SETS, _MOST_SETS
    while done < len(stopped) and 4 * work < 3 * len(queue):
        batch, length, picks = stopped[: done + min(size, most)], 0, 0
        batch[done:] = 0
        for scouting in range(scout, -1, -1):
            length, more, bits = _grow_batch(
                tables, stops, scratch, origin, bits, done, batch, queue[written:], scouting > 0
            )
            picks, members = picks + more, members + length
            if scouting or length == _FULL:
                scratch.visited[: 1 << bits] = -1
            if length == _FULL:
                break
        if length == _FULL:
            if written or len(batch) == done + 1:
                break
            most = max((len(batch) - done) // 4, 1)
            continue
        done, written, work = len(batch), written + length * keep, work + picks
        size = max(_BATCH_ENTRIES * done // max(members, work // _BEAM, 1), _FEWEST_SETS)
    return done, written, work
