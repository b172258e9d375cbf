"""How the algorithms count the sets that hold a seed: as printed, or only as far as is needed.

Each stream given here stops at the candidate's seeds, so a set that holds one is a hit.
"""

import math
from bisect import bisect_left
from collections.abc import Callable

import numpy as np

from engine.algorithms.max_coverage import Candidate
from engine.sampling.sampler import Stream

_HOPE = 3.5
"""Standard errors by which a share may exceed what has been seen of it."""


class FullCount:
    """Draws every set that the paper names."""

    def cannot_cover(self, size: int, least: float) -> bool:
        """Whether it is already known that no list will cover `least` of `size` sets."""
        return False

    def passes(self, half: Stream, candidate: Candidate, stops: Callable[[int], bool]) -> bool:
        """Whether `stops` holds for the hits in a check half as large as the candidate's pool."""
        return stops(half.hit_count(candidate.pool_size))

    def trials_until(self, fresh: Stream, candidate: Candidate, hits: int, most: int) -> int | None:
        """How many sets it takes to get so many hits, or None if it takes more than `most`."""
        found = _hit_places(fresh, most)
        return int(found[hits - 1]) + 1 if len(found) >= hits else None


class EarlyExit(FullCount):
    """Ends a count once its answer is known, and gives up a round that is seen to be hopeless.

    Giving up can delay the stop, rarely, but never bring it forward, so the guarantee holds.
    """

    def __init__(self) -> None:
        self._best_share = 1.0

    def cannot_cover(self, size: int, least: float) -> bool:
        return self._best_share * size < least

    def passes(self, half: Stream, candidate: Candidate, stops: Callable[[int], bool]) -> bool:
        size, confirmed, seen = candidate.pool_size, 0, 0
        # More confirmed sets never fail where fewer pass.
        needed = bisect_left(range(size + 1), True, key=stops)
        self._best_share = hope = _at_most(candidate.covered, size)
        step = size // 8 + 1
        while confirmed < needed:
            if confirmed + hope * (size - seen) < needed:
                return False
            step = min(step, size - seen)
            confirmed, seen = confirmed + half.hit_count(step), seen + step
            hope, likely = _at_most(confirmed, seen), (needed - confirmed) * seen // (confirmed + 1)
            # A round that looks like failing is looked at more often.
            step = min(likely + size // 64 + 1, seen * (3 if likely < size - seen else 1))
        return True

    def trials_until(self, fresh: Stream, candidate: Candidate, hits: int, most: int) -> int | None:
        while (trials := fresh.position) < most:
            # Draw about as many sets as should bring the missing hits.
            step = min(hits * candidate.pool_size // candidate.covered + 64, most - trials)
            found = _hit_places(fresh, step)
            if len(found) >= hits:
                return trials + int(found[hits - 1]) + 1
            hits -= len(found)
        return None


def _hit_places(stream: Stream, count: int) -> np.ndarray:
    return np.flatnonzero(np.concatenate(list(stream.hits(count))))


def _at_most(hits: int, sets: int) -> float:
    """A share that is hardly ever exceeded by a list that covers so many of so many sets."""
    return (hits + _HOPE * math.sqrt(hits * (1 - hits / sets)) + _HOPE**2) / sets
