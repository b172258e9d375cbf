"""Builds the network that `building` would, from more links than fit in memory."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import IO

import numpy as np
from numba import njit

from engine.network.accounts import Accounts
from engine.network.build import (
    SAME_PROBABILITY,
    ConflictingProbabilities,
    checked_ids,
    checked_values,
)
from engine.network.external_sort import Block, Runs
from engine.network.spill import Scratch, Spool, require_memory, slices
from engine.network.storage import NetworkWriter
from engine.utils.arrays import Counts, Floats, Ids
from engine.utils.progress import Progress, silent

Batch = tuple[Ids, Ids, Floats | None]
"""Sources, targets and values."""

_ACCOUNT_BYTES = 36
_ROW_BYTES = 64


@dataclass(frozen=True)
class Recipe:
    """What `network_from_links` learns from its keywords."""

    values: str | None = None
    """What the batches' values are: "strength" or "probability"."""
    both_ways: bool = False
    count_repeats: bool = True


def write_network(
    accounts: Accounts,
    batches: Iterable[Batch],
    recipe: Recipe,
    file: IO[bytes],
    scratch: Scratch,
    progress: Progress = silent,
) -> None:
    """Sort the links on disk and merge them into a stored network, with memory only by account."""
    names = accounts.table.nbytes
    require_memory(_ACCOUNT_BYTES * len(accounts) + 2 * names + _ROW_BYTES * scratch.rows)
    runs = Runs((_keyed(batch, len(accounts), recipe) for batch in batches), scratch)
    offsets, outs = np.zeros(len(accounts) + 1, np.int64), np.zeros(len(accounts), np.int32)
    values, must_agree = Spool(np.float64, scratch), recipe.values == "probability"

    def sources() -> Iterator[Ids]:
        key, value, done = -1, 0.0, 0
        for block in runs.merged():
            progress("Building the network", done / len(runs))
            new, merged, conflict = _close_up(*block, key, value, must_agree, offsets[1:], outs)
            if conflict >= 0:
                raise ConflictingProbabilities(accounts, conflict & 0xFFFFFFFF, conflict >> 32)
            if recipe.values or recipe.count_repeats:
                # The last link's value waits, since the next block may repeat that link.
                values.append(merged[int(key < 0) : -1])
            key, value, done = int(block.keys[-1]), float(merged[-1]), done + len(block.keys)
            yield new
        if done and (recipe.values or recipe.count_repeats):
            values.append(np.array([value]))

    def pieces() -> Iterator[Floats]:
        for part in slices(column := values.column()):
            progress("Storing the network", part.start / len(column))
            yield column[part]

    writer = NetworkWriter(file)
    writer.add("sources", sources())
    writer.add("offsets", [np.cumsum(offsets, out=offsets)])
    if recipe.values or (recipe.count_repeats and offsets[-1] < len(runs)):
        writer.add("strengths", pieces())
    if must_agree:
        writer.share("probabilities", "strengths")
    writer.add("audience_sizes", [outs])
    writer.finish(accounts)


def _keyed(batch: Batch, account_count: int, recipe: Recipe) -> Block:
    """A link's key is its target above its source, which sorts as a network is laid out."""
    sources, targets = (checked_ids(ends, account_count) for ends in batch[:2])
    values = checked_values(batch[2], len(sources), recipe.values) if recipe.values else None
    keys = _keys(sources, targets, recipe.both_ways)
    if values is None:
        return Block(keys, np.empty(0))
    return Block(keys, values[sources != targets].repeat(1 + recipe.both_ways))


@njit(cache=True, nogil=True)
def _keys(sources: Ids, targets: Ids, both_ways: bool) -> Counts:
    keys, count = np.empty(len(sources) * (1 + both_ways), np.int64), 0
    for row in range(len(sources)):
        source, target = np.int64(sources[row]), np.int64(targets[row])
        if source != target:
            keys[count] = target << 32 | source
            if both_ways:
                keys[count + 1] = source << 32 | target
            count += 1 + both_ways
    return keys[:count]


@njit(cache=True, nogil=True)
def _close_up(
    keys: Counts, values: Floats, key: int, value: float, must_agree: bool, ins: Counts, outs: Ids
) -> tuple[Ids, Floats, int]:
    """Merge the repeats among sorted keys, which follow a link with this `key` and `value`.

    Return the new links' sources, the values of that link and of the new ones, and the key of a
    link in conflict or -1. The new links are added to the degrees.
    """
    sources, merged, count = np.empty(len(keys), np.int32), np.empty(len(keys) + 1), 0
    merged[0] = value
    for row in range(len(keys)):
        value = values[row] if len(values) else 1.0
        if keys[row] != key:
            key = keys[row]
            ins[key >> 32] += 1
            sources[count] = key & 0xFFFFFFFF
            count += 1
            merged[count] = value
        elif not must_agree:
            merged[count] += value
        elif abs(merged[count] - value) > SAME_PROBABILITY:
            return sources, merged, key
        else:
            merged[count] = value
    for link in range(count):  # In a loop of their own, these scattered writes overlap.
        outs[sources[link]] += 1
    return sources[:count], merged[: count + 1], -1
