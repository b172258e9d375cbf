"""Times in any ordinary spelling, as UTC. A time that names no zone is taken to be in UTC.

Arrow cuts the clock out of each time. What is left, the date and the zone, has few distinct
values, so it can be read with care.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Protocol

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.network.activity import moment
from engine.readers.period import NO_TIME
from engine.readers.posts.cells import filled, joined
from engine.readers.report import Report
from engine.readers.tables.layout import title
from engine.readers.tables.splitting import Mask, Rows
from engine.utils.arrays import Counts
from engine.utils.notes import Note
from engine.utils.wording import quoted

TIME = pa.timestamp("s", "UTC")

_CLOCK = (
    r"^(?P<before>.*?)T?(?P<hour>[0-9]{1,2}):(?P<minute>[0-9]{2})"
    r"(?::(?P<second>[0-9]{2})(?:[.,][0-9]+)?)?(?P<after>.*)$"
)
_NUMBER = r"^(?:[0-9]{5}|[0-9]{9,19})(?:[.,][0-9]+)?$"
_MONTHS = (
    "jan|ene|gen",
    "fe[bv]",
    "mar|maer|mrz|mrt",
    "a[pvb]r",
    "ma[yig]|mei",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|aou|ago",
    "se[pt]",
    "o[ck]t|ott|out",
    "nov",
    "d[ei][cz]",
)
_ZONES = {"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
_ZONES |= {"bst": 1, "cet": 1, "cest": 2, "mez": 1, "mesz": 2, "eet": 2, "eest": 3, "jst": 9}
_OFFSET = re.compile(r"\0\s*(?:[ap]\.?m\.?)?\s*(?:utc|gmt)?\s*([+-])(\d\d?):?(\d\d)?(?![\d/.-])")
_DAY = 86_400
_EXCEL_1970 = 25_569
_YEARS = range(1980, 2100)
_UNKNOWN = -1


@dataclass(frozen=True)
class Readings:
    """Seconds since 1970 under each order of day and month, or -1 where there are none."""

    day_first: Counts
    month_first: Counts

    @property
    def doubtful(self) -> Mask:
        return np.asarray(self.day_first != self.month_first)

    def shown(self) -> dict[str, int]:
        """How many dates show each order, by being dates in that order only."""
        day, month = self.day_first >= 0, self.month_first >= 0
        counts = {"day-first": (day & ~month).sum(), "month-first": (month & ~day).sum()}
        return {order: int(count) for order, count in counts.items() if count}

    def times(self, order: str) -> pa.Array:
        seconds = self.month_first if order == "month-first" else self.day_first
        return pa.array(seconds, mask=seconds < 0).cast(TIME)


class PostTimes(Protocol):
    """Reads one file's times."""

    @property
    def guessed(self) -> bool:
        """Whether they rest on a guess between day first and month first."""

    def read(self, rows: Rows, written: pa.Array, report: Report) -> pa.Array: ...


class Calendar:
    """Reads one file's times. Its whole column settles whether the day or the month comes first."""

    def __init__(self, order: str, column: Callable[[], Iterator[pa.Array]]) -> None:
        self._order, self._column = order, column
        self._note: Note | None = None
        self.guessed = False

    def read(self, rows: Rows, written: pa.Array, report: Report) -> pa.Array:
        times = self.times(written, report)
        odd = np.asarray(pc.and_(times.is_null(), filled(written)))
        report.mention(
            rows,
            odd,
            "unreadable_times",
            "Kept {rows} without a time, as the date could not be read",
        )
        return times

    def times(self, written: pa.Array, report: Report) -> pa.Array:
        readings = read_times(written)
        if self._order == "auto" and readings.doubtful.any():
            self._settle(written[int(readings.doubtful.argmax())].as_py())
        if self._note and readings.shown().keys() - {self._order}:
            self.guessed = True
            report.warn(
                "mixed_date_orders",
                "Some dates are day-first and some month-first, so times may be wrong.",
            )
        if self._note:
            report.add(self._note)
        return readings.times(self._order)

    def _settle(self, example: str) -> None:
        ends = []
        for written in self._column():
            readings = read_times(written)
            if shown := readings.shown():
                self._order = max(shown, key=shown.__getitem__)
                self._note = Note(
                    "date_order",
                    f"Dates were read {self._order}, as some of them show.",
                    order=self._order,
                )
                return
            if (doubtful := readings.doubtful).any():
                both = np.stack([readings.day_first[doubtful], readings.month_first[doubtful]])
                ends += [both.min(axis=1), both.max(axis=1)]
        # An export covers days that lie together, and the wrong order spreads them over months.
        by_day, by_month = np.ptp(ends, axis=0) if ends else (0, 0)
        american = by_month < by_day or (by_month == by_day and example.lower().endswith("m"))
        self._order, self.guessed = "month-first" if american else "day-first", True
        self._note = Note(
            "date_order_guessed",
            f"No date shows whether the day or the month comes first, so {quoted(example)} was "
            f"read {self._order}. If that is wrong, choose the date order.",
            order=self._order,
        )


def microseconds(times: pa.Array) -> Counts:
    """As the times of events are, with `NO_TIME` for none."""
    return np.asarray(times.cast(pa.timestamp("us", "UTC")).cast(pa.int64()).fill_null(NO_TIME))


def iso_time(time: int) -> str | None:
    return None if time == NO_TIME else moment(time).isoformat()


def read_times(written: pa.Array) -> Readings:
    written = pc.if_else(pc.greater(pc.binary_length(written), 80), "", written)
    written = pc.replace_substring_regex(written, r"^(\d{8}T\d\d)(\d\d)(\d\d)", r"\1:\2:\3")
    found = pc.extract_regex(written, _CLOCK)
    before, hour, minute, second, after = found.flatten()
    hours, minutes, seconds = (_whole_numbers(part) for part in (hour, minute, second))
    numeric = pc.match_substring_regex(written, _NUMBER)
    dates = pc.coalesce(joined("\0", before, after), pc.if_else(numeric, "", written))
    distinct = dates.dictionary_encode()
    read = np.array([_read_date(text) for text in distinct.dictionary.to_pylist()], np.int64)
    day_first, month_first, half = read.reshape(-1, 3)[np.asarray(distinct.indices)].T
    clock = np.where(half >= 0, hours % 12 + half, hours) * 3600 + minutes * 60 + seconds
    sound = (hours <= 24) & (minutes < 60) & (seconds <= 60)
    readings = [np.where(sound & (day >= 0), day + clock, -1) for day in (day_first, month_first)]
    if (mask := np.asarray(numeric)).any():
        numbers = pc.replace_substring(written.filter(numeric), ",", ".").cast(pa.float64())
        readings[0][mask] = readings[1][mask] = _from_numbers(np.asarray(numbers))
    return Readings(*readings)


def _whole_numbers(digits: pa.Array) -> Counts:
    return np.asarray(pc.if_else(filled(digits), digits, "0").fill_null("0").cast(pa.int64()))


def _from_numbers(numbers: np.ndarray) -> Counts:
    """A spreadsheet's count of days, or Unix time in seconds or any thousandth part of them."""
    seconds = np.where(numbers < 1e5, np.round((numbers - _EXCEL_1970) * _DAY), numbers)
    for _ in range(3):
        seconds = np.where(seconds > 1e11, seconds / 1000, seconds)
    year = 1970 + seconds / (365.25 * _DAY)
    return np.where((year >= _YEARS.start) & (year < _YEARS.stop), seconds, -1).astype(np.int64)


@lru_cache(maxsize=1 << 14)
def _read_date(text: str) -> tuple[int, int, int]:
    """When the day starts, day first and month first, and the hours that AM or PM adds.

    A NUL stands where the clock was.
    """
    text, offset = text.lower(), 0
    if zone := _OFFSET.search(text):
        offset = int(f"{zone[1]}1") * (int(zone[2]) * 3600 + int(zone[3] or 0) * 60)
    half = re.search(r"\0\s*([ap])\.?\s?m\b", text)
    text = _OFFSET.sub(" ", text).partition("(")[0]
    words = [title(word) for word in re.findall(r"[^\W\d_]+", text)]
    if not zone:
        offset = 3600 * next((_ZONES[word] for word in words if word in _ZONES), 0)
    if compact := re.match(r"(\d{4})(\d\d)(\d\d)(?!\d)", text):
        text = "-".join(compact.groups())
    numbers = re.findall("[0-9]+", text)
    months = [n for word in words for n, name in enumerate(_MONTHS, 1) if re.match(name, word)]
    orders: list[tuple[str, int, int]] = []
    if months and len(numbers) == 2:
        # The last, since a weekday such as "mardi" may look like a month.
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        orders = [(year, months[-1], int(day))] * 2
    elif len(numbers) == 3 and len(numbers[0]) == 4:
        orders = [(numbers[0], int(numbers[1]), int(numbers[2]))] * 2
    elif len(numbers) == 3:
        first, second = int(numbers[0]), int(numbers[1])
        orders = [(numbers[2], second, first), (numbers[2], first, second)]
    starts = [_start_of(*order, offset) for order in orders] or [_UNKNOWN] * 2
    if not half:
        return starts[0], starts[1], _UNKNOWN
    return starts[0], starts[1], 12 if half[1] == "p" else 0


def _start_of(year: str, month: int, day: int, offset: int) -> int:
    number = int(year)
    if len(year) == 2:
        number += 2000 if number < 80 else 1900
    try:
        days = (date(number, month, day) - date(1970, 1, 1)).days
    except (ValueError, OverflowError):
        return _UNKNOWN
    return days * _DAY - offset if number in _YEARS else _UNKNOWN
