"""Who reacted to whom, and when."""

from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta

import numpy as np
from numpy.typing import NDArray

from engine.utils.arrays import Counts, Ids

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_TICK = timedelta(microseconds=1)


@dataclass(frozen=True, eq=False, repr=False)
class Activity:
    """The timed reactions among a network's accounts, of the kinds and dates that were chosen.

    Each is an event: `reactors[i]` reacted to `authors[i]` at `times[i]`. Events are in order of
    time, and in the file's order within one time. Nobody reacts to themselves.
    """

    reactors: Ids
    authors: Ids
    times: Counts
    """Microseconds since 1970, in UTC."""
    kinds: NDArray[np.uint8] | None = None
    """Positions in `kind_names`. None where the data does not say."""
    kind_names: tuple[str, ...] = ()
    post_authors: Ids = field(default_factory=lambda: np.empty(0, np.int32))
    """Who wrote each timed post, reposts apart. Empty unless the network came from posts."""
    post_times: Counts = field(default_factory=lambda: np.empty(0, np.int64))

    def __len__(self) -> int:
        return len(self.times)

    def between(self, start: int, end: int) -> slice:
        """The events from `start` up to, but not including, `end`."""
        first, last = np.searchsorted(self.times, [start, end]).tolist()
        return slice(first, last)


def moment(time: int) -> datetime:
    """An event's time as a date and time."""
    return _EPOCH + int(time) * _TICK


def ticks(time: datetime) -> int:
    """The inverse of `moment`. A time without a zone is in UTC."""
    return ((time if time.tzinfo else time.replace(tzinfo=UTC)) - _EPOCH) // _TICK
