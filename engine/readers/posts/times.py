"""Times in any ordinary spelling, as UTC. A time that names no zone is taken to be in UTC.

Arrow cuts the clock out of each time. What is left, the date and the zone, has few distinct
values, so it can be read with care.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import Protocol
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.network.activity import moment
from engine.readers.period import NO_TIME
from engine.readers.posts.cells import filled, joined
from engine.readers.posts.zones import CLOCK, Setting, setting_in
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
_SPELT_CLOCK = r"([0-9]{1,2})[時时시h] ?([0-9]{2})(?:[分분](?: ?[0-9]{1,2}[秒초])?)?"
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
_DAY = 86_400
_1970 = datetime(1970, 1, 1)
_MOST_DOUBTS = 3
_EXCEL_1970 = 25_569
_YEARS = range(1980, 2100)
_UNKNOWN = -1


@dataclass(frozen=True)
class Readings:
    """Seconds since 1970 under each order of day and month, or -1 where there are none."""

    day_first: Counts
    month_first: Counts
    doubts: list[Note]
    """About zones and markers."""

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
        self._doubts: list[Note] = []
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
        self._doubts = list(dict.fromkeys(self._doubts + readings.doubts))[:_MOST_DOUBTS]
        report.add(*self._doubts)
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
    written = pc.replace_substring_regex(written, _SPELT_CLOCK, r"\1:\2")
    found = pc.extract_regex(written, _CLOCK)
    before, hour, minute, second, after = found.flatten()
    hours, minutes, seconds = (_whole_numbers(part) for part in (hour, minute, second))
    numeric = pc.match_substring_regex(written, _NUMBER)
    dates = pc.coalesce(joined(CLOCK, before, after), pc.if_else(numeric, "", written))
    distinct = dates.dictionary_encode()
    read = [_read_date(text) for text in distinct.dictionary.to_pylist()]
    which, settings = np.asarray(distinct.indices), [setting for _, _, setting in read]
    numbers = [(a, b, _UNKNOWN if each.half_day is None else each.half_day) for a, b, each in read]
    day_first, month_first, half = np.array(numbers, np.int64).reshape(-1, 3)[which].T
    clock = np.where(half >= 0, hours % 12 + half, hours) * 3600 + minutes * 60 + seconds
    sound = (hours <= 24) & (minutes < 60) & (seconds <= 60)
    readings = [np.where(sound & (day >= 0), day + clock, -1) for day in (day_first, month_first)]
    for zone in {setting.zone for setting in settings if setting.zone}:
        there = np.array([setting.zone == zone for setting in settings])[which]
        for times in readings:
            local = there & (times >= 0)
            times[local] -= _zone_offsets(zone, times[local])
    if (mask := np.asarray(numeric)).any():
        plain = pc.replace_substring(written.filter(numeric), ",", ".").cast(pa.float64())
        readings[0][mask] = readings[1][mask] = _from_numbers(np.asarray(plain))
    doubts = [each.doubt for *days, each in read if each.doubt and max(days) >= 0]
    return Readings(readings[0], readings[1], doubts)


def _whole_numbers(digits: pa.Array) -> Counts:
    return np.asarray(pc.if_else(filled(digits), digits, "0").fill_null("0").cast(pa.int64()))


def _from_numbers(numbers: np.ndarray) -> Counts:
    """A spreadsheet's count of days, or Unix time in seconds or any thousandth part of them."""
    seconds = np.where(numbers < 1e5, np.round((numbers - _EXCEL_1970) * _DAY), numbers)
    for _ in range(3):
        seconds = np.where(seconds > 1e11, seconds / 1000, seconds)
    year = 1970 + seconds / (365.25 * _DAY)
    return np.where((year >= _YEARS.start) & (year < _YEARS.stop), seconds, -1).astype(np.int64)


def _zone_offsets(zone: ZoneInfo, local: Counts) -> Counts:
    """Clocks change on a quarter of an hour."""
    quarters, which = np.unique(local // 900 * 900, return_inverse=True)
    moments = (_1970 + timedelta(seconds=int(quarter)) for quarter in quarters)
    offsets = [(zone.utcoffset(each) or timedelta()).total_seconds() for each in moments]
    return np.array(offsets, np.int64)[which]


@lru_cache(maxsize=1 << 14)
def _read_date(written: str) -> tuple[int, int, Setting]:
    """When the day starts, day first and month first. `CLOCK` stands where the clock was."""
    setting = setting_in(written)
    text = re.sub(r"\([^)]*\)?", " ", setting.date)
    words = [title(word) for word in re.findall(r"[^\W\d_]+", text)]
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
    starts = [_start_of(*order, setting.offset) for order in orders] or [_UNKNOWN] * 2
    return starts[0], starts[1], setting


def _start_of(year: str, month: int, day: int, offset: int) -> int:
    number = int(year)
    if len(year) == 2:
        number += 2000 if number < 80 else 1900
    try:
        days = (date(number, month, day) - date(1970, 1, 1)).days
    except (ValueError, OverflowError):
        return _UNKNOWN
    return days * _DAY - offset if number in _YEARS else _UNKNOWN
