"""A topic as it stood at an earlier time, so that a backtest cannot see the future through it."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from engine.readers.period import DAY, NO_TIME
from engine.readers.posts.reading import Authors, PostBatch
from engine.readers.posts.times import microseconds
from engine.readers.report import Report
from engine.utils.arrays import Counts, Floats, Ids


@dataclass(frozen=True, eq=False)
class DatedMatches:
    """Each post that matched, within the topic's window or not, in order of time."""

    names: pa.Array
    other_names: pa.Array | None
    """As in `Weights`."""
    authors: Ids
    """Positions in `names`."""
    times: Counts
    """In microseconds. Posts without a time come first, with `NO_TIME`."""
    scores: Floats
    window_days: int | None

    def totals_before(self, time: int) -> Floats:
        """One per name. Posts without a time always count, unless a window leaves them out."""
        start = NO_TIME if self.window_days is None else time - self.window_days * DAY
        part = slice(*np.searchsorted(self.times, [start, max(time, NO_TIME + 1)]))
        return np.bincount(self.authors[part], self.scores[part], len(self.names)).astype(float)


class MatchLog:
    """Gathers `DatedMatches`, and with them each author's total over all the posts."""

    def __init__(self) -> None:
        self.authors = Authors()
        self._parts = [(np.empty(0, np.int32), np.empty(0, np.int64), np.empty(0))]

    def add(self, batch: PostBatch, scores: Floats) -> None:
        numbers, found = self.authors.add(batch, scores), scores > 0
        self._parts.append((numbers[found], microseconds(batch.times)[found], scores[found]))

    def finish(self, window_days: int | None) -> DatedMatches:
        names, totals, ids = self.authors.finish(Report(skip_bad_rows=False))
        numbers, times, scores = map(np.concatenate, zip(*self._parts, strict=True))
        interested, order = totals > 0, np.argsort(times, kind="stable")
        places = (interested.cumsum() - 1).astype(np.int32)
        return DatedMatches(
            names.filter(interested),
            None if ids is None else ids.filter(interested),
            places[self.authors.places[numbers[order]]],
            times[order],
            scores[order],
            window_days,
        )
