"""A log's column of times, as microseconds since 1970.

Numbers and ISO 8601, which long logs have, are converted by Arrow. Other spellings are read as
those of posts are.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.readers.period import DAY, NO_TIME
from engine.readers.posts.times import Calendar, read_times
from engine.readers.report import Report
from engine.readers.tables.layout import NO_VALUE
from engine.readers.tables.splitting import Mask, Rows
from engine.utils.arrays import Counts, Floats

_SECOND = 1_000_000
_NUMBER = r"^[0-9]{1,19}([.,][0-9]{1,20})?([eE]\+?[0-9]{1,2})?$"
GROUPED_NUMBER = "[0-9]{1,3}(?:[,.'’ \u00a0\u202f][0-9]{3}){3,5}"
"""Unix time as a spreadsheet shows it, such as 1,709,283,600."""
_COMPACT = r"^((?:19|20)[0-9]{2})([0-9]{2})([0-9]{2})([0-9]{2})([0-9]{2})([0-9]{2})?$"
_ISO_DAY = r"^[0-9]{4}-[0-9]{2}-[0-9]{2}"
_ISO_CLOCK = r"[T ][0-9]{2}:[0-9]{2}(:[0-9]{2}(\.[0-9]{1,6})?)?"
_ISO = (
    (rf"{_ISO_DAY}{_ISO_CLOCK}(Z|[+-][0-9]{{2}}(:?[0-9]{{2}})?)$", pa.timestamp("us", "UTC")),
    (rf"{_ISO_DAY}({_ISO_CLOCK})?$", pa.timestamp("us")),
)
_FRACTION = r":[0-9]{2}:[0-9]{2}[.,](?P<digits>[0-9]{1,6})"
# An export writes a missing time as 0, as 1970 or as the year 9999.
_1900, _1980, _2100 = (int(np.datetime64(y, "us").astype(int)) for y in ("1900", "1980", "2100"))
_EXCEL_1970 = 25_569
_EXCEL_DAYS = 29_221, 54_789
"""From 1980 to 2050."""
_YEARS = 1800, 2100
_LEAST_UNIX_TIME = 6e8

Untimed = Literal["kept", "link only", "skipped"]


class LogTimes:
    """`sample` has the column's first cells, and `column` reads all of it again."""

    def __init__(
        self,
        sample: pa.Array,
        column: Callable[[], Iterator[pa.Array]],
        date_order: str = "auto",
        may_count: bool = False,
    ) -> None:
        """Only a column that is known to hold times `may_count` seconds from a start of its own."""
        self._sample, self._column, self._may_count = sample, column, may_count
        self._calendar = Calendar(date_order, column)
        iso = _from_iso(sample)
        is_old = 2 * np.count_nonzero((iso != NO_TIME) & (iso < _1980)) > len(sample)
        self._earliest = _1900 if is_old else _1980

    @property
    def guessed(self) -> bool:
        return self._calendar.guessed

    @property
    def share_readable(self) -> float:
        """Of the sample."""
        times = self._read(self._sample, _either_order)
        return np.count_nonzero(times != NO_TIME) / max(len(times), 1)

    def read(
        self, rows: Rows, written: pa.Array, report: Report, untimed: Untimed = "kept"
    ) -> Counts:
        """`NO_TIME` for the rows without one. `untimed` is what the caller will do with those."""

        def by_calendar(cells: pa.Array) -> Counts:
            return np.asarray(self._calendar.times(cells, report).cast(pa.int64()).fill_null(-1))

        times = self._read(written, by_calendar)
        if self._counts_seconds:
            report.note(
                "times_as_seconds",
                "The times are small numbers, so they were read as seconds from a start, which is "
                "shown as 1 January 1970. If they are not, give dates or choose no time column.",
            )
        if (lacking := times == NO_TIME).any():
            blank = np.asarray(pc.is_in(pc.ascii_lower(written), pa.array(NO_VALUE, written.type)))
            for which, code, reason in (
                (blank, "blank_times", "without a time"),
                (lacking & ~blank, "unreadable_times", "whose time could not be read"),
            ):
                if untimed == "skipped":
                    report.skip(rows, which, reason)
                else:
                    verb = "Kept" if untimed == "kept" else "Made only a link of"
                    report.mention(rows, which, code, f"{verb} {{rows}} {reason}")
        return times

    def _read(self, written: pa.Array, other_spellings: Callable[[pa.Array], Counts]) -> Counts:
        numbers = _numbers(written)
        if self._counts_seconds:
            return _within(numbers * _SECOND, 0)
        times = _within(_from_numbers(numbers), _1980)
        if (left := times == NO_TIME).any():
            times[left] = _from_iso(written.filter(left))
        # Some numbers are a date, or a date and a time, without their punctuation.
        unread = np.isnan(numbers) | np.isin(pc.binary_length(written), (8, 12, 14))
        if (left := (times == NO_TIME) & unread).any():
            cells = pc.replace_substring_regex(written.filter(left), _COMPACT, r"\1-\2-\3 \4:\5:\6")
            seconds = other_spellings(cells)
            times[left] = np.where(seconds < 0, NO_TIME, seconds * _SECOND + _fractions(cells))
        return np.where((times >= self._earliest) & (times < _2100), times, NO_TIME)

    @cached_property
    def _counts_seconds(self) -> bool:
        """Small numbers may also be years or a spreadsheet's days, as only all of them can show."""
        numbers = _numbers(self._sample)
        are_days = (numbers > 1e7) & (_either_order(self._sample) >= 0)
        small = (numbers < _LEAST_UNIX_TIME) & ~are_days
        if not self._may_count or 2 * np.count_nonzero(small) <= len(numbers):
            return False
        shares = _shares_within(map(_numbers, self._column()), _YEARS, _EXCEL_DAYS)
        return max(shares) < 0.9


def _shares_within(column: Iterable[Floats], *ranges: tuple[int, int]) -> list[float]:
    counts, total = np.zeros(len(ranges)), 0
    for numbers in column:
        counts += [np.count_nonzero((numbers >= low) & (numbers <= high)) for low, high in ranges]
        total += int(np.count_nonzero(numbers > 0))
    return list(counts / total) if total else [1.0]


def _numbers(written: pa.Array) -> Floats:
    """NaN for what is no plain number."""
    if pc.all(pc.ascii_is_decimal(written)).as_py():
        return np.array(written.cast(pa.float64()))
    numbers = np.full(len(written), np.nan)
    if (which := _matching(written, _NUMBER)).any():
        cells = pc.replace_substring(written.filter(which), ",", ".")
        # A spreadsheet shows 1709283600000 as 1.70928E+12, and saves it so, hours from the truth.
        rounded = _matching(cells, r"^[0-9](\.[0-9]{1,5})?[eE]")
        numbers[which] = np.where(rounded, np.nan, cells.cast(pa.float64()))
    if not which.all() and (which := _matching(written, f"^{GROUPED_NUMBER}$")).any():
        digits = pc.replace_substring_regex(written.filter(which), "[^0-9]", "")
        numbers[which] = digits.cast(pa.float64())
    return numbers


def _from_numbers(numbers: Floats) -> Floats:
    """A spreadsheet's count of days, or Unix time in seconds or any thousandth part of them."""
    scale = np.select([numbers < 1e11, numbers < 1e14, numbers < 1e17], [1e6, 1e3, 1], 1e-3)
    days = np.round((numbers - _EXCEL_1970) * (DAY / _SECOND)) * _SECOND
    return np.where(numbers < 1e5, days, numbers * scale)


def _within(times: Floats, earliest: int) -> Counts:
    return np.where((times >= earliest) & (times < _2100), times.round(), NO_TIME).astype(np.int64)


def _from_iso(written: pa.Array) -> Counts:
    times = np.full(len(written), NO_TIME)
    for pattern, kind in _ISO:
        if (times == NO_TIME).any() and (which := _matching(written, pattern)).any():
            with suppress(pa.ArrowInvalid):  # One day that does not exist leaves all to the rest.
                times[which] = written.filter(which).cast(kind).cast(pa.int64())
    return times


def _either_order(written: pa.Array) -> Counts:
    readings = read_times(written)
    return np.maximum(readings.day_first, readings.month_first)


def _fractions(written: pa.Array) -> Counts:
    digits = pc.struct_field(pc.extract_regex(written, _FRACTION), "digits").fill_null("")
    return np.asarray(pc.ascii_rpad(digits, 6, "0").cast(pa.int64()))


def _matching(cells: pa.Array, pattern: str) -> Mask:
    return np.asarray(pc.match_substring_regex(cells, pattern))
