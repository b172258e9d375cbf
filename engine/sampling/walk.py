"""The kernel that grows RR sets.

A batch is 32 sets, one per lane, grown together level by level. An entry packs an account (or a
link) with its lane. Each level is a few short passes without unpredictable branches, and each
pass prefetches for the next.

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
from engine.sampling.tables import MOST_RATE, Alias, Tables

LANES = 32
_LANE_BITS = 5
_LANE = LANES - 1
_STEP = np.uint64(0xA0761D6478BD642F)
_FULL = -1

_inlined = njit(inline="always")


class Scratch(NamedTuple):
    """One thread's working memory."""

    marks: NDArray[np.uint32]
    """Per account, a bit for each lane that has visited it. All zero between batches."""
    queue: Counts
    picks: Counts
    members: Ids
    """The kernel's output. It is as long as `queue` and `picks`."""

    @classmethod
    def of_size(cls, accounts: int, entries: int) -> "Scratch":
        queue, picks = np.empty(entries, np.int64), np.empty(entries, np.int64)
        return cls(np.zeros(accounts, np.uint32), queue, picks, np.empty(entries, np.int32))


@intrinsic
def _prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    """Ask for the element at a flat index to be loaded into the cache."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        word = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        prefetch = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(prefetch, [address, word(0), word(3), word(1)])  # read, keep, data
        return context.get_dummy_value()

    return types.void(array, index), generate


@intrinsic
def _high_product(typing_context: Any, left: Any, right: Any) -> Any:
    """The upper half of the 128-bit product of two `uint64`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        wide = ir.IntType(128)
        product = builder.mul(*(builder.zext(value, wide) for value in arguments))
        return builder.trunc(builder.lshr(product, wide(64)), ir.IntType(64))

    return types.uint64(types.uint64, types.uint64), generate


@_inlined
def _hash(value: np.uint64) -> np.uint64:
    """The finaliser of splitmix64."""
    value = (value ^ (value >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    value = (value ^ (value >> uint64(27))) * uint64(0x94D049BB133111EB)
    return value ^ (value >> uint64(31))


@_inlined
def _random(state: np.uint64) -> np.uint64:
    """64 random bits by wyrand, whose state advances by adding `_STEP`."""
    other = state ^ uint64(0xE7037ED1A0B428DB)
    return _high_product(state, other) ^ (state * other)


@_inlined
def _below(limit: int, state: np.uint64) -> int:
    return int64(_high_product(_random(state), uint64(limit)))


@_inlined
def _uniform(state: np.uint64) -> float:
    return float64(int64(_random(state) >> uint64(11))) * 2.0**-53


@_inlined
def _from_alias(table: Alias, row: int, state: np.uint64) -> int:
    other = int64(_random(state) >> uint64(33)) > table[uint64(row), 0]
    return int64(table[uint64(row), uint64(1 + other)])


@njit(nogil=True, error_model="numpy")
def _poisson(rate: float, state: np.uint64) -> tuple[int, np.uint64]:
    """Invert the Poisson distribution at the current draw; further parts of the rate draw anew."""
    parts = int(np.ceil(rate / MOST_RATE))
    rate /= parts
    no_pick, total = np.exp(-rate), 0
    for _ in range(parts):
        count, term, uniform = 0, no_pick, _uniform(state)
        while uniform >= term > 0:
            uniform -= term
            count += 1
            term *= rate / count
        total += count
        state += _STEP
    return total, state


@_inlined
def _grow_batch(
    tables: Tables, stops: NDArray[np.uint8], scratch: Scratch, state: np.uint64
) -> int:
    """Fill the queue with one batch and return its length, or `_FULL` if it does not fit."""
    offsets, sources, cuts, rates, link_alias, roots = tables[:6]
    strong_offsets, strong_sources, strong_chances = tables[6:]
    marks, queue, picks, _ = scratch
    unequal, room = len(link_alias) > 0, len(queue) - LANES

    for lane in range(LANES):
        state += _STEP
        if len(roots):
            row = _below(len(roots), state)
            state += _STEP
            root = _from_alias(roots, row, state)
        else:
            root = _below(len(marks), state)
        picks[lane] = root << _LANE_BITS | lane

    picked, tail, open_lanes = LANES, 0, -1
    while picked:
        # Admit the accounts that are new to their lane.
        if tail + picked > room:
            return _FULL
        head = tail
        for i in range(picked):
            entry = picks[uint64(i)]
            account = uint64(entry >> _LANE_BITS)
            seen = int64(marks[account])
            marks[account] = uint32(seen | 1 << (entry & _LANE))
            queue[uint64(tail)] = entry
            tail += ~seen >> (entry & _LANE) & 1
            _prefetch(offsets, account)
        if len(stops):
            for i in range(head, tail):
                entry = queue[uint64(i)]
                open_lanes &= ~(int64(stops[uint64(entry >> _LANE_BITS)]) << (entry & _LANE))

        # Draw how many links each picks. Up to three are counted without a branch.
        picked = 0
        for i in range(head, tail):
            entry = queue[uint64(i)]
            account = uint64(entry >> _LANE_BITS)
            law = account if unequal else uint64(offsets[account + uint64(1)] - offsets[account])
            state += _STEP
            draw, count = int64(_random(state) >> uint64(33)), 0
            for column in range(4):
                count += int64(draw > cuts[uint64(4) * law + uint64(column)])
                picks[uint64(picked + column)] = entry
            count &= -(open_lanes >> (entry & _LANE) & 1)
            if count > 3:
                count, state = _poisson(rates[law], state)
                for extra in range(min(count, room - picked)):
                    picks[uint64(picked + extra)] = entry
            picked += count
            if picked > room:
                return _FULL

        # Choose the links.
        for i in range(picked):
            entry = picks[uint64(i)]
            account = uint64(entry >> _LANE_BITS)
            start = offsets[account]
            state += _STEP
            link = start + _below(offsets[account + uint64(1)] - start, state)
            picks[uint64(i)] = link << _LANE_BITS | entry & _LANE
            if unequal:
                _prefetch(link_alias, 3 * link)
            else:
                _prefetch(sources, link)

        # Load their sources.
        for i in range(picked):
            entry = picks[uint64(i)]
            if unequal:
                state += _STEP
                source = _from_alias(link_alias, entry >> _LANE_BITS, state)
                _prefetch(cuts, 4 * source)
            else:
                source = int64(sources[uint64(entry >> _LANE_BITS)])
            picks[uint64(i)] = source << _LANE_BITS | entry & _LANE
            _prefetch(marks, source)

        # Toss a coin for each strong link.
        for i in range(head, tail if len(strong_sources) else head):
            entry = queue[uint64(i)]
            account, lane = entry >> _LANE_BITS, entry & _LANE
            for link in range(strong_offsets[account], strong_offsets[account + 1]):
                state += _STEP
                picks[uint64(picked)] = int64(strong_sources[link]) << _LANE_BITS | lane
                picked += int64(_uniform(state) < strong_chances[link]) & open_lanes >> lane
                if picked > room:
                    return _FULL
    return tail


@njit(cache=True, nogil=True, error_model="numpy")
def grow_sets(
    tables: Tables,
    stops: NDArray[np.uint8],
    scratch: Scratch,
    key: np.uint64,
    first_batch: int,
    ends: Counts,
) -> int:
    """Grow batches until `ends` or the scratch is full, and return how many were finished.

    Members go to `scratch.members`, and the end of each set to `ends`. A set stops growing at the
    level where it meets an account marked in `stops` (which may be empty). A batch depends only on
    the tables, `stops`, `key` and its number.
    """
    marks, queue, _, members = scratch
    cursors = np.empty(LANES, np.int64)
    written = 0
    for batch in range(len(ends) // LANES):
        state = _hash(key ^ _hash(uint64(first_batch + batch) * _STEP))
        size = _grow_batch(tables, stops, scratch, state)
        if size == _FULL:
            marks[:] = 0
            return batch
        cursors[:] = 0
        for i in range(size):
            entry = queue[uint64(i)]
            marks[uint64(entry >> _LANE_BITS)] = 0
            cursors[uint64(entry & _LANE)] += 1
        if written + size > len(members):
            return batch
        for lane in range(LANES):
            cursors[lane], written = written, written + cursors[lane]
            ends[batch * LANES + lane] = written
        for i in range(size):
            entry = queue[uint64(i)]
            members[uint64(cursors[uint64(entry & _LANE)])] = entry >> _LANE_BITS
            cursors[uint64(entry & _LANE)] += 1
    return len(ends) // LANES
