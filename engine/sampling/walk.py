"""The kernel that grows RR sets.

Every random choice is a hash of (stream, set, account, pick). So a set is the same whichever
thread grows it and beside whichever others, and a walk that stops early is part of the whole one.

A batch is up to 256 sets, one per lane, grown together level by level. An entry packs an account
with its lane. Each level is a few short passes without unpredictable branches, and each pass
prefetches for the next.

Everything that the kernel calls is in this file, because Numba's cache does not notice a change
to a callee in another one. Indices are cast to `uint64` to spare Numba's check for negative ones.
"""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import float64, int64, njit, types, uint32, uint64
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from engine.arrays import Counts, Ids
from engine.sampling.tables import CUTS, MOST_RATE, Alias, Tables

_LANES = 256
_BATCH_ENTRIES = 4096
"""A batch of about this many members stays in the cache."""
_FEWEST_LANES = 16

# An entry is, from its low end: 32 bits of account, 8 of lane, and the number of a pick.
_LANE_BITS = (_LANES - 1) << 32
_PICK = 1 << 40
_ROOT_PICK, _COIN_PICK = -_PICK, -2 * _PICK

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_STEP = np.uint64(0xA0761D6478BD642F)
_FULL = -1

SCRATCH_BYTES = 2 * 8 + 3 * 8 + 4
"""For each entry."""

Bits = NDArray[np.uint64]
Stops = Bits
"""A bit for each account, or nothing if no account is a stop."""
# Nothing here allocates, so Numba's counting of references is switched off.
_called = njit(error_model="numpy", _nrt=False)
_inlined = njit(error_model="numpy", _nrt=False, forceinline=True)


class Scratch(NamedTuple):
    """One thread's working memory."""

    visited: Counts
    """A hash table of entries, each tagged with its batch, so that it needs no clearing.
    The last two slots hold how many have been used, and the latest tag."""
    queue: Counts
    picks: Counts
    draws: Bits
    members: Ids
    """The kernel's output."""

    @classmethod
    def of_size(cls, entries: int) -> "Scratch":
        """`entries` is a power of two."""
        queue, picks = np.empty(entries, np.int64), np.empty(entries, np.int64)
        draws = np.empty(entries, np.uint64)
        visited = np.empty(2 * entries + 2, np.int64)
        visited[-2:] = 0
        return cls(visited, queue, picks, draws, np.empty(entries + _LANES, np.int32))


def stops_at(accounts: Ids, account_count: int) -> Stops:
    stops = np.zeros(-(-account_count // 64) if len(accounts) else 0, np.uint64)
    np.bitwise_or.at(stops, accounts >> 6, np.uint64(1) << (accounts & 63).astype(np.uint64))
    return stops


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.gep(data, [arguments[1]])


@intrinsic
def _prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    """Ask for the element at a flat index to be loaded into the cache."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments)
        word = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        prefetch = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        read, keep, data = word(0), word(3), word(1)
        builder.call(prefetch, [builder.bitcast(address, cgutils.voidptr_t), read, keep, data])
        return context.get_dummy_value()

    return types.void(array, index), generate


@intrinsic
def _cuts_below(typing_context: Any, cuts: Any, start: Any, bits: Any) -> Any:
    """How many of the `CUTS` values from `start` are below `bits`, by one vector comparison."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word = ir.IntType(32)
        vector = ir.VectorType(word, CUTS)
        address = _address(context, builder, signature, arguments)
        row = builder.load(builder.bitcast(address, vector.as_pointer()), align=4)
        copies = vector(None)
        for place in range(CUTS):
            copies = builder.insert_element(copies, builder.trunc(arguments[2], word), word(place))
        below = builder.bitcast(builder.icmp_signed("<", row, copies), ir.IntType(CUTS))
        return builder.zext(builder.ctpop(below), ir.IntType(64))

    return types.int64(cuts, start, types.int64), generate


@intrinsic
def _below(typing_context: Any, limit: Any, draw: Any) -> Any:
    """A whole number under `limit`: the upper half of its 128-bit product with a draw."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        wide = ir.IntType(128)
        product = builder.mul(*(builder.zext(value, wide) for value in arguments))
        return builder.trunc(builder.lshr(product, wide(64)), ir.IntType(64))

    return types.int64(types.int64, types.uint64), generate


@_inlined
def _hash(value: np.uint64) -> np.uint64:
    """The finaliser of splitmix64."""
    value = (value ^ (value >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    value = (value ^ (value >> uint64(27))) * uint64(0x94D049BB133111EB)
    return value ^ (value >> uint64(31))


@_inlined
def _account(entry: int) -> np.uint64:
    return uint64(uint32(entry))


@_inlined
def _lane(entry: int) -> np.uint64:
    return uint64(entry >> 32 & _LANES - 1)


@_inlined
def _draw(origin: np.uint64, entry: int) -> np.uint64:
    """The 64 random bits of an entry. `origin` stands for the stream and the set in lane 0."""
    return _hash(origin + _lane(entry) * _GOLDEN + uint64(entry & ~_LANE_BITS) * _STEP)


@_inlined
def _uniform(draw: np.uint64) -> float:
    return float64(int64(draw >> uint64(11))) * 2.0**-53


@_inlined
def _prefetch_row(table: Alias, row: int) -> None:
    _prefetch(table, 3 * row)
    _prefetch(table, 3 * row + 2)  # A row can straddle two cache lines.


@_inlined
def _from_alias(table: Alias, row: int, draw: np.uint64) -> int:
    """`draw` chose the row with its top bits. The product brings its other bits to the top."""
    other = int64(draw * _GOLDEN >> uint64(33)) > table[uint64(row), 0]
    return int64(table[uint64(row), uint64(1 + other)])


@_called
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
        draw = _hash(draw + _GOLDEN)
    return total


@_inlined
def _visit(visited: Counts, bits: int, tag: int, entry: int) -> bool:
    """Put an entry into the first 2**bits slots, and say whether it is new there."""
    slot, tagged = uint64(entry) * _GOLDEN >> uint64(64 - bits), tag | entry
    # One comparison finds a slot that another entry of this batch has taken.
    while uint64((visited[slot] ^ tagged) - 1) < uint64(_PICK - 1):
        slot = slot + uint64(1) & uint64((1 << bits) - 1)
    is_new = visited[slot] != tagged
    visited[slot] = tagged
    return is_new


@_called
def _new_table(visited: Counts, entries: Counts, coming: int) -> tuple[int, int]:
    """Start the hash table afresh with some entries and room for more. Return its bits and tag."""
    bits = 14
    while 1 << bits < 4 * (len(entries) + coming) and 2 << bits < len(visited):
        bits += 1
    if visited[-1] >= 1 << 62:
        visited[-2:] = 0
    if visited[-2] < 1 << bits:
        visited[visited[-2] : 1 << bits] = 0
        visited[-2] = 1 << bits
    visited[-1] += _PICK
    for entry in entries:
        _visit(visited, bits, visited[-1], entry)
    return bits, visited[-1]


@_inlined
def _drop_stopped(stops: Stops, stopped: Ids, scratch: Scratch, picked: int) -> int:
    """Note the stop that each lane meets, and keep only the picks of the other lanes."""
    picks, meetings, met = scratch.picks, scratch.draws, 0
    for i in range(picked):
        entry = meetings[uint64(met)] = picks[uint64(i)]
        met += int64(stops[_account(entry) >> uint64(6)] >> uint64(entry & 63) & uint64(1))
    if not met:
        return picked
    for i in range(met):
        stopped[_lane(int64(meetings[i]))] = _account(int64(meetings[i]))
    kept = 0
    for i in range(picked):
        entry = picks[uint64(kept)] = picks[uint64(i)]
        kept += stopped[_lane(entry)] < 0
    return kept


@_inlined
def _pick_one_link(tables: Tables, scratch: Scratch, level: Counts, origin: np.uint64) -> int:
    """LT: each account picks a link or none."""
    offsets, cuts, picks, draws = tables.offsets, tables.cuts, scratch.picks, scratch.draws
    unequal, picked = len(tables.link_alias) > 0, 0
    for i in range(len(level)):
        draws[i] = _draw(origin, level[i])
    for i in range(len(level)):
        entry, draw = level[i], draws[i]
        start = offsets[_account(entry)]
        degree = offsets[_account(entry) + uint64(1)] - start
        link = start + _below(degree, draw)
        picks[uint64(picked)] = link << 8 | int64(_lane(entry))
        if unequal:
            draws[uint64(picked)] = draw
            _prefetch_row(tables.link_alias, link)
        else:
            _prefetch(tables.sources, link)
        law = _account(entry) if unequal else uint64(degree)
        picked += int64(draw) & 0x7FFFFFFF > cuts[law]
    return picked


@_inlined
def _pick_links(
    tables: Tables, scratch: Scratch, level: Counts, origin: np.uint64, room: int
) -> int:
    """IC: each account makes a Poisson number of picks. Return more than `room` if full."""
    offsets, cuts, picks, draws = tables.offsets, tables.cuts, scratch.picks, scratch.draws
    unequal, picked = len(tables.link_alias) > 0, 0
    for i in range(len(level)):
        draws[i] = _draw(origin, level[i])
    for i in range(len(level)):
        entry = level[i]
        account = _account(entry)
        law = account if unequal else uint64(offsets[account + uint64(1)] - offsets[account])
        count = _cuts_below(cuts, uint64(CUTS) * law, int64(draws[i] >> uint64(33)))
        for pick in range(4):
            picks[uint64(picked + pick)] = entry + (pick + 1) * _PICK
        if count > 4:
            if count == CUTS:
                count = _poisson(tables.rates[law], draws[i])
            for pick in range(4, min(count, room - picked)):
                picks[uint64(picked + pick)] = entry + (pick + 1) * _PICK
        picked += count
        if picked > room:
            return picked

    for i in range(picked):
        draws[uint64(i)] = _draw(origin, picks[uint64(i)])
    for i in range(picked):
        entry = picks[uint64(i)]
        start = offsets[_account(entry)]
        link = start + _below(offsets[_account(entry) + uint64(1)] - start, draws[uint64(i)])
        picks[uint64(i)] = link << 8 | int64(_lane(entry))
        if unequal:
            _prefetch_row(tables.link_alias, link)
        else:
            _prefetch(tables.sources, link)
    return picked


@_inlined
def _load_sources(tables: Tables, scratch: Scratch, picked: int) -> None:
    """Turn the picks from links into the accounts that they come from."""
    picks, unequal = scratch.picks, len(tables.link_alias) > 0
    for i in range(picked):
        link = picks[uint64(i)] >> 8
        if unequal:
            source = _from_alias(tables.link_alias, link, scratch.draws[uint64(i)])
            _prefetch(tables.cuts, source if tables.one_pick else CUTS * source)
        else:
            source = int64(tables.sources[uint64(link)])
        picks[uint64(i)] = (picks[uint64(i)] & _LANES - 1) << 32 | source
        _prefetch(tables.offsets, source)


@_called
def _toss_strong_links(
    tables: Tables, picks: Counts, picked: int, level: Counts, origin: np.uint64, room: int
) -> int:
    offsets = tables.strong_offsets
    for entry in level:
        for link in range(offsets[_account(entry)], offsets[_account(entry) + uint64(1)]):
            draw = _draw(origin, entry | _COIN_PICK) + uint64(link) * _GOLDEN
            picks[uint64(picked)] = entry & _LANE_BITS | tables.strong_sources[link]
            picked += _uniform(_hash(draw)) < tables.strong_chances[link]
            if picked > room:
                return picked
    return picked


@_inlined
def _grow_batch(
    tables: Tables, stops: Stops, scratch: Scratch, stopped: Ids, origin: np.uint64
) -> tuple[int, int]:
    """Fill the queue with a set for each lane of `stopped`.

    Return the queue's length, or `_FULL` if the batch does not fit; and the number of picks.
    """
    visited, queue, picks, draws, _ = scratch
    roots, room = tables.root_alias, len(queue) - CUTS
    picked = len(stopped)
    for lane in range(picked):
        draws[lane] = _draw(origin, _ROOT_PICK | lane << 32)
    for lane in range(picked):
        root = _below(len(roots) or len(tables.offsets) - 1, draws[lane])
        picks[lane] = lane << 32 | (_from_alias(roots, root, draws[lane]) if len(roots) else root)
    stopped[:] = -1

    bits, tag = _new_table(visited, queue[:0], picked)
    tail = work = 0
    while picked:
        work += picked
        if len(stops):
            picked = _drop_stopped(stops, stopped, scratch, picked)
        if tail + picked > room:
            return _FULL, work
        if 3 * (tail + picked) > 1 << bits and 2 << bits < len(visited):
            bits, tag = _new_table(visited, queue[:tail], picked)
        head = tail
        for i in range(picked):
            entry = queue[uint64(tail)] = picks[uint64(i)]
            tail += _visit(visited, bits, tag, entry)

        level = queue[head:tail]
        if tables.one_pick:
            picked = _pick_one_link(tables, scratch, level, origin)
        else:
            picked = _pick_links(tables, scratch, level, origin, room)
        if picked > room:
            return _FULL, work
        _load_sources(tables, scratch, picked)
        if len(tables.strong_sources):
            picked = _toss_strong_links(tables, picks, picked, level, origin, room)
            if picked > room:
                return _FULL, work
    return tail, work


@_inlined
def _write_sets(entries: Counts, stopped: Ids, members: Ids, written: int, ends: Counts) -> int:
    """Group a batch by lane. A set that was stopped is written as just its stop."""
    cursors = ends
    cursors[:] = 0
    for entry in entries:
        cursors[_lane(entry)] += 1
    for lane in range(len(stopped)):
        members[uint64(written)] = stopped[lane]
        is_stopped = stopped[lane] >= 0
        size = 1 if is_stopped else cursors[lane]
        cursors[lane] = written + is_stopped
        written += size
    for entry in entries:
        members[uint64(cursors[_lane(entry)])] = _account(entry)
        cursors[_lane(entry)] += 1
    return written


@njit(cache=True, nogil=True, error_model="numpy", _nrt=False)
def grow_sets(
    tables: Tables,
    stops: Stops,
    scratch: Scratch,
    key: np.uint64,
    first_set: int,
    stopped: Ids,
    ends: Counts,
) -> tuple[int, int]:
    """Grow a set for each slot of `stopped`, as far as the scratch has room.

    A set stops at the level where it meets one of the `stops`, and
    `stopped` gets that account, or -1. Unless `ends` is empty, members go to `scratch.members`
    and the end of each set to `ends`. Return how many sets were grown, and the picks made.
    """
    queue, members = scratch.queue, scratch.members
    done = written = work = 0
    lanes, most_lanes = 4 * _FEWEST_LANES, _LANES
    while done < len(stopped):
        batch = stopped[done : done + min(lanes, most_lanes)]
        origin = key + uint64(first_set + done) * _GOLDEN
        size, picks = _grow_batch(tables, stops, scratch, batch, origin)
        if size == _FULL:
            if len(batch) == 1:
                break
            most_lanes = max(len(batch) // 4, 1)
            continue
        if len(ends):
            kept = size
            if len(stops):
                kept = 0
                for i in range(size):
                    entry = queue[uint64(kept)] = queue[uint64(i)]
                    kept += batch[_lane(entry)] < 0
            if written + kept + len(batch) > len(members):
                break
            written = _write_sets(queue[:kept], batch, members, written, ends[done:][: len(batch)])
        done, work = done + len(batch), work + picks
        lanes = max(_BATCH_ENTRIES * done // work, _FEWEST_LANES)
    return done, work
