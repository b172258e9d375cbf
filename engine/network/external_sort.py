"""Sorts more keys than fit in memory: sorted runs go to disk, and are merged a block at a time."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from engine.network.spill import Scratch, Spool
from engine.utils.arrays import Counts, Floats


class Block(NamedTuple):
    keys: Counts
    values: Floats
    """One per key, or none at all."""


class Runs:
    """Equal keys keep the order in which they came, so sums of their values round the same."""

    def __init__(self, blocks: Iterable[Block], scratch: Scratch) -> None:
        self._keys, self._values = Spool(np.int64, scratch), Spool(np.float64, scratch)
        self._rows = scratch.rows
        self._bounds = [0]
        waiting, count = [], 0
        for block in blocks:
            waiting.append(block)
            if (count := count + len(block.keys)) >= self._rows:
                self._add(waiting)
                waiting, count = [], 0
        if count:
            self._add(waiting)

    def __len__(self) -> int:
        return len(self._keys)

    def merged(self) -> Iterator[Block]:
        """All the keys in rising order. Equal keys may continue in the next block."""
        keys, values = self._keys.column(), self._values.column()
        places, ends = self._bounds[:-1], self._bounds[1:]
        window = self._rows // (4 * len(ends) + 1) + 1
        heads = dict.fromkeys(range(len(ends)), keys[0:0])
        while heads:
            for run, head in heads.items():
                if 2 * len(head) < window:
                    more = slice(places[run] + len(head), min(places[run] + window, ends[run]))
                    heads[run] = np.concatenate([head, keys[more]])
            # Whatever is still on disk comes after the least of the heads' last keys.
            bound, first = min((head[-1], run) for run, head in heads.items())
            parts = []
            for run, head in list(heads.items()):
                count = int(head.searchsorted(bound, "right" if run <= first else "left"))
                parts.append(Block(head[:count], values[places[run] : places[run] + count]))
                places[run], heads[run] = places[run] + count, head[count:]
                if places[run] == ends[run]:
                    del heads[run]
            yield _sorted(parts)

    def _add(self, blocks: Sequence[Block]) -> None:
        run = _sorted(blocks)
        self._keys.append(run.keys)
        self._values.append(run.values)
        self._bounds.append(len(self._keys))


def _sorted(blocks: Sequence[Block]) -> Block:
    keys, values = (np.concatenate(arrays) for arrays in zip(*blocks, strict=True))
    if not len(values):
        keys.sort()  # With vector instructions this beats merging the parts, sorted as they are.
        return Block(keys, values)
    order = keys.argsort(kind="stable")
    return Block(keys[order], values[order])
