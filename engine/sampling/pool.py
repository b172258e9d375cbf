"""RR sets in flat arrays, with the members of each side by side."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from engine.utils.arrays import Counts, Flags, Ids, Scalar
from engine.utils.memory import OutOfRoom, pool_bytes

_FIRST_MEMBERS, _FIRST_SETS = 6 << 20, 1 << 20
"""Room costs nothing until it is written. Blocks under 32 MB are also kept by the allocator for
the next run, which spares a short run a tenth of its time in page faults."""


@dataclass(frozen=True)
class Pool:
    """Set j is `members[offsets[j]:offsets[j + 1]]`. None is empty."""

    members: Ids
    offsets: Counts

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @property
    def member_count(self) -> int:
        return int(self.offsets[-1] - self.offsets[0])

    def flat(self) -> Ids:
        """The members of all sets, end to end."""
        return self.members[self.offsets[0] : self.offsets[-1]]

    def roots(self) -> Flags:
        """Where in `flat` each set begins.

        One loop over the members that counts these off is twice as fast as a loop per set,
        whose end the processor cannot predict.
        """
        roots = np.zeros(self.member_count, np.bool_)
        roots[self.offsets[:-1] - self.offsets[0]] = True
        return roots

    def first_hits(self, seeds: Ids, account_count: int) -> Ids:
        """For each set, the place of the first seed that it holds, or `len(seeds)` if none."""
        places = np.full(account_count, len(seeds), np.int32)
        places[seeds] = np.arange(len(seeds))
        return np.minimum.reduceat(places[self.flat()], self.offsets[:-1] - self.offsets[0])

    def where(self, keep: Flags) -> "Pool":
        sizes = np.diff(self.offsets)
        members = self.flat()[np.repeat(keep, sizes)]
        return Pool(members, np.concatenate([[0], np.cumsum(sizes[keep])]))


class Store:
    """A pool that grows in place. Touching new memory costs as much as sampling does."""

    def __init__(self, room: float) -> None:
        """`room` is the bytes that the pool and the work on it may take."""
        self._room = room
        self._members = np.empty(_FIRST_MEMBERS, np.int32)
        self._offsets = np.empty(_FIRST_SETS, np.int64)
        self._offsets[0] = self._size = 0

    def __len__(self) -> int:
        return self._size

    def add(self, parts: Iterable[Pool], size: int = 0) -> Pool:
        """Append the parts, and return all that is stored. `size` is the sets to expect in all."""
        for part in parts:
            first, start = self._size + 1, int(self._offsets[self._size])
            if pool_bytes(first + len(part), start + part.member_count) > self._room:
                raise OutOfRoom
            growth = max(1.1 * size / (first + len(part)), 1.5)
            self._members = _with_room(self._members, start, part.member_count, growth)
            self._offsets = _with_room(self._offsets, first, len(part), growth)
            self._members[start : start + part.member_count] = part.flat()
            self._offsets[first : first + len(part)] = part.offsets[1:] + (start - part.offsets[0])
            self._size += len(part)
        return Pool(self._members, self._offsets[: self._size + 1])


def _with_room(array: NDArray[Scalar], used: int, more: int, growth: float) -> NDArray[Scalar]:
    if used + more <= len(array):
        return array
    larger = np.empty(int(growth * (used + more)), array.dtype)
    larger[:used] = array[:used]
    return larger
