"""The posts of the last so many days."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.readers.posts.reading import PostBatch, PostSource
from engine.utils.arrays import Flags
from engine.utils.errors import InputError
from engine.utils.notes import Note
from engine.utils.wording import counted

MOST_DAYS = 36_500
_TIME = pa.timestamp("us", "UTC")


@dataclass(frozen=True)
class Window:
    """Takes the posts from `days` times 24 hours before `until` up to it, both ends included."""

    days: int
    until: datetime | None = None
    """None means the time of the newest post."""

    def __post_init__(self) -> None:
        if not 1 <= self.days <= MOST_DAYS:
            raise InputError(
                f"A window must be 1 to {MOST_DAYS:,} days long. Leave it empty to use all posts.",
                field="window_days",
            )


class WindowedPosts:
    """Iterating marks the posts in the window and then sets `notes`, or explains why none is."""

    def __init__(self, posts: PostSource, window: Window) -> None:
        self._posts, self._window = posts, window
        self.notes: list[Note] = []

    def __iter__(self) -> Iterator[tuple[PostBatch, Flags]]:
        until = self._window.until or self._newest()
        until = until.astimezone(UTC) if until.tzinfo else until.replace(tzinfo=UTC)
        start = until - timedelta(days=self._window.days)
        total, inside, timeless, ends = 0, 0, 0, []
        for batch in self._posts:
            times = batch.times.cast(_TIME)
            wanted = pc.and_(pc.greater_equal(times, start), pc.less_equal(times, until))
            total, inside = total + len(times), inside + wanted.true_count
            timeless += times.null_count
            ends += _ends(batch)
            yield batch, np.asarray(wanted.fill_null(False))
        if not ends:
            raise no_times()
        span = f"the {counted(self._window.days, 'day')} up to {_day(until)}, {until:%H:%M} UTC"
        if not inside:
            raise InputError(
                f"No post falls in {span}. The posts date from {_day(min(ends))} to "
                f"{_day(max(ends))}. Add newer posts, lengthen the topic's window, or count it "
                "back from the newest post.",
                field="window_days",
            )
        self.notes = [
            Note(
                "window",
                f"The window, {span}, holds {inside:,} of {counted(total, 'post')}.",
                days=self._window.days,
                inside=inside,
                posts=total,
            )
        ]
        if timeless:
            self.notes.append(
                Note(
                    "window_untimed",
                    f"The window leaves out {counted(timeless, 'post')} without a time.",
                    posts=timeless,
                )
            )
        if not self._posts.date_order_settled:
            self.notes.append(
                Note(
                    "window_date_order",
                    "The dates do not show whether the day or the month comes first, so the window "
                    "rests on a guess. Choose the order of dates in the posts' settings.",
                )
            )

    def _newest(self) -> datetime:
        newest = max((end for batch in self._posts for end in _ends(batch)), default=None)
        if newest is None:
            raise no_times()
        return newest


def _ends(batch: PostBatch) -> list[datetime]:
    return [time for time in pc.min_max(batch.times.cast(_TIME)).as_py().values() if time]


def _day(time: datetime) -> str:
    return f"{time.day} {time:%B %Y}"


def no_times() -> InputError:
    return InputError(
        "None of the posts has a time, so a window of days cannot be applied. Choose the column "
        "of times in the posts' settings, or take the window off the topic.",
        field="window_days",
    )
