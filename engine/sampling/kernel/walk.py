"""The kernel that grows RR sets: a batch of them together, level by level.

Every random choice is a hash of (stream, set, account, pick). So a set is the same whichever
thread grows it and beside whichever others, and a walk that stops early is part of the whole one.

Level d holds the accounts that are d live links from their root and no fewer, so a limit on steps
is a limit on levels. A scout may meet an account later than that, but never sooner.
"""

from collections.abc import Callable
from hashlib import blake2b
from pathlib import Path

import numpy as np
from numba import njit, uint64

from engine.sampling.kernel.passes import (
    GOLDEN,
    Origin,
    Scratch,
    blocks,
    first_lanes,
    inlined,
    lanes_of,
    set_of,
)
from engine.sampling.kernel.picks import pick_next, pick_roots
from engine.sampling.kernel.simd import WIDTH, append, counting, either, load, store
from engine.sampling.kernel.stops import Marks, Stops, meet_stops
from engine.sampling.tables import Tables
from engine.utils.arrays import Counts

_BATCH_ENTRIES = 5000
"""A batch of about this many members stays in the cache."""
_FEWEST_SETS, _MOST_SETS = 16, 1024
_FIRST_BITS = 15
_BEAM = 12
"""The picks of a level that a scout follows."""
_FULL = -1


@inlined
def _visit(scratch: Scratch, bits: int, first: int, picks: Counts, queue: Counts, tail: int) -> int:
    """Put the picks into the table's first 2**bits slots, and append the new ones to the queue.

    A slot is free if it holds -1, or an entry of a set before `first`.
    """
    visited, slots, found, least = scratch.visited, scratch.places, scratch.fetched, first << 32
    store(picks, len(picks), -1)
    for i in blocks(len(picks)):
        store(slots, i, load(picks, i) * GOLDEN >> 64 - bits)
    for block in blocks(len(picks)):
        for i in lanes_of(block):
            slot = uint64(slots[i])
            held = found[i] = visited[slot]
            visited[slot] = either(held < least, picks[i], held)

    # The few that found another entry in their slot look further.
    crowded, count = found[len(slots) :], 0
    for i in blocks(len(picks)):
        others = (load(found, i) > least - 1) & (load(found, i) != load(picks, i))
        count = append(crowded, count, counting() + i, others & first_lanes(len(picks) - i))
    for place in crowded[:count]:
        entry, slot = picks[uint64(place)], uint64(slots[uint64(place)])
        while True:
            slot = slot + uint64(1) & uint64((1 << bits) - 1)
            held = visited[slot]
            if held - least | (held ^ entry) - 1 < 0:  # Free or the same, as one test.
                break
        found[uint64(place)], visited[slot] = held, entry

    for i in blocks(len(picks)):
        new = (load(found, i) != load(picks, i)) & first_lanes(len(picks) - i)
        tail = append(queue, tail, load(picks, i), new)
    return tail


@inlined
def _narrow(picks: Counts, tallies: Counts) -> int:
    """Keep the first `_BEAM` picks of each set, and return how many those are."""
    tallies[:_MOST_SETS] = kept = 0
    for i in range(len(picks)):
        entry = picks[uint64(kept)] = picks[i]
        tally = set_of(entry) % uint64(_MOST_SETS)
        kept += tallies[tally] < _BEAM
        tallies[tally] += 1
    return kept


@inlined
def _grow_batch(
    tables: Tables,
    steps: int,
    stops: Stops,
    scratch: Scratch,
    origin: Origin,
    bits: int,
    first: int,
    stopped: Marks,
    queue: Counts,
    scout: bool,
) -> tuple[int, int, int]:
    """Fill the queue with the sets from `first` to the end of `stopped`, `steps` links deep.

    Return the queue's length, or `_FULL` if the batch does not fit; the number of picks; and the
    bits that the hash table has now.
    """
    visited, room, picked = scratch.visited, len(queue) - WIDTH, len(stopped) - first
    pick_roots(tables, scratch, origin, first, picked)
    tail = work = 0
    while 0 < picked <= room:
        work += picked
        if scout:
            meet_stops(stops, stopped, scratch.picks[:picked], scratch.places)
            picked = _narrow(scratch.picks[:picked], scratch.places)
        if tail + picked > room:
            break
        if 3 * (tail + picked) > 1 << bits < len(visited):
            while 4 * (tail + picked) > 1 << bits < len(visited):
                bits += 1
            visited[: 1 << bits] = -1
            _visit(scratch, bits, first, queue[:tail], queue, 0)
        level = queue[tail : _visit(scratch, bits, first, scratch.picks[:picked], queue, tail)]
        tail += len(level)
        if not steps:
            if len(stops):
                meet_stops(stops, stopped, level, scratch.places)
            return tail, work, bits
        steps -= 1
        picked = pick_next(tables, stops, stopped, scratch, origin, level, room)
    return _FULL if picked else tail, work, bits


@inlined
def _grow_sets(
    tables: Tables,
    steps: int,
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
    origin, bits = Origin(key, uint64(first_set)), _FIRST_BITS
    while 1 << bits > len(scratch.visited):
        bits -= 1
    scratch.visited[: 1 << bits] = -1
    scout = scout and len(stops) > 0 and not tables.one_pick
    done = written = members = work = 0
    size, most = 4 * _FEWEST_SETS, _MOST_SETS
    while done < len(stopped) and 4 * work < 3 * len(queue):
        batch, length, picks = stopped[: done + min(size, most)], 0, 0
        batch[done:] = 0
        rest = queue[written:]
        for scouting in range(scout, -1, -1):
            length, more, bits = _grow_batch(
                tables, steps, stops, scratch, origin, bits, done, batch, rest, scouting > 0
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


def _compiled(callees: str) -> Callable[..., tuple[int, int, int]]:
    """Numba's cache notices a change to this file or to a closure, but not to another file."""

    def kernel(*arguments: object) -> tuple[int, int, int]:
        _ = callees
        return _grow_sets(*arguments)

    return njit(cache=True, nogil=True, error_model="numpy", _nrt=False)(kernel)


_FOLDER = Path(__file__).parent
_SOURCES = (
    path.read_bytes() for path in [*sorted(_FOLDER.glob("*.py")), _FOLDER.parent / "tables.py"]
)
grow_sets = _compiled(blake2b(b"".join(_SOURCES)).hexdigest())
