"""Whether the history shows reactors passing a message on."""

import numpy as np

from engine.forecast.calibration import WINDOWS
from engine.forecast.log import Log
from engine.utils.arrays import Counts, Floats

_STANDARD_ERRORS = 2


def onward_chance(log: Log, horizon: int) -> float:
    """The chance that an account which reacts brings its own audience with it.

    Around each recent reaction, the reactor's own audience is counted for a horizon before and
    after. The chance is the share of the later count that is more than the earlier one leads us
    to expect, less two standard errors. So it is 0 unless the rise is clear.
    """
    earliest = max(int(log.times[0]) + horizon, log.end - WINDOWS * horizon)
    events = slice(*np.searchsorted(log.times, [earliest, log.end - horizon]))
    times, reactors, authors = log.times[events], log.reactors[events], log.authors[events]
    # The events before each are those from edge 0 to 1, and those after it from edge 2 to 3.
    edges = np.searchsorted(log.times, [times - horizon, times, times + 1, times + horizon + 1])

    # An answer from the author is a conversation, and does not spread anything.
    pairs = log.authors.astype(np.int64) << 32 | log.reactors
    answers = _counts(pairs, reactors.astype(np.int64) << 32 | authors, edges)
    before, after = _counts(log.authors.astype(np.int64), reactors, edges) - answers
    growth = (edges[3] - edges[2] + 1) / (edges[1] - edges[0] + 1)
    excess = np.bincount(reactors, after - before * growth)
    clear = excess.sum() - _STANDARD_ERRORS * np.sqrt((excess**2).sum())
    return float(np.clip(clear / max(after.sum(), 1), 0, 1))


def _counts(keys: Counts, wanted: np.ndarray, edges: Counts) -> Floats:
    """For each wanted key, how many events have it before and after, as two rows."""
    distinct, numbers = np.unique(keys, return_inverse=True)
    found = np.searchsorted(distinct, wanted).clip(max=len(distinct) - 1)
    stride = len(keys) + 1
    ordered = np.sort(numbers * stride + np.arange(len(keys)))
    places = np.searchsorted(ordered, found * stride + edges)
    return np.asarray((places[1::2] - places[0::2]) * (distinct[found] == wanted), float)
