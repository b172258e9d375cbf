"""The dates that a user keeps of a log or of posts."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime

import numpy as np

from engine.network.activity import moment, ticks
from engine.utils.arrays import Counts, Flags
from engine.utils.errors import InputError
from engine.utils.wording import quoted

NO_TIME = -(2**63)
"""Stands for an absent time among microseconds, and is earlier than any."""
DAY = 86_400_000_000
_NEVER = 2**63 - 1


@dataclass(frozen=True)
class Period:
    """From `first` to `last`, both included, in microseconds."""

    first: int = NO_TIME
    last: int = _NEVER

    @classmethod
    def parse(cls, since: str, until: str) -> "Period":
        """Either may be empty. A date without a time stands for that whole day, in UTC."""
        first = _span(since, "since")[0] if since else NO_TIME
        last = _span(until, "until")[1] if until else _NEVER
        if first > last:
            raise InputError(
                f"The first date, {since}, is after the last, {until}. Swap them.", field="since"
            )
        return cls(first, last)

    @property
    def is_limited(self) -> bool:
        return self != Period()

    def holds(self, times: Counts) -> Flags:
        """What has no time is in no period but the unlimited one."""
        dated = (times != NO_TIME) | (not self.is_limited)
        return np.asarray(dated & (times >= self.first) & (times <= self.last))


def _span(text: str, field: str) -> tuple[int, int]:
    written = str(text).strip().upper()
    with suppress(ValueError, OverflowError):
        start = ticks(datetime.fromisoformat(written))
        with suppress(ValueError):
            date.fromisoformat(written)
            return start, start + DAY - 1
        return start, start
    raise InputError(
        f"The {'first' if field == 'since' else 'last'} date is {quoted(str(text))}, but it must "
        "be written as 2024-03-01, or with a time as 2024-03-01T09:00.",
        field=field,
    )


def span_in_words(first: int, last: int) -> str:
    start, end = (f"{(day := moment(time)).day} {day:%B %Y}" for time in (first, last))
    return f"on {start}" if start == end else f"from {start} to {end}"


def nothing_in_period(noun: str, first: int, last: int) -> InputError:
    """`first` and `last` are the times that the file has, or `NO_TIME`."""
    if last == NO_TIME:
        return InputError(
            f"Dates were chosen, but no {noun} has a time. Choose the column of times, or leave "
            "the dates empty.",
            field="time_column",
        )
    return InputError(
        f"No {noun} falls within the chosen dates. The file has {noun}s "
        f"{span_in_words(first, last)}. Choose other dates.",
        field="since",
    )
