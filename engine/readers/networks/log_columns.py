"""Which columns of a table of links say when, how and in what words one account reacted."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import pyarrow as pa
import pyarrow.compute as pc

from engine.network.accounts import as_text
from engine.readers.formats.titles import ranked
from engine.readers.kinds import is_reaction
from engine.readers.networks.edge_columns import (
    EdgeColumns,
    direction_in,
    has_named_ends,
)
from engine.readers.networks.log_times import GROUPED_NUMBER, LogTimes
from engine.readers.options import NetworkOptions
from engine.readers.posts.cells import joined
from engine.readers.posts.sample import Sample
from engine.readers.report import Report
from engine.readers.tables.layout import titled
from engine.readers.tables.splitting import Rows
from engine.readers.tables.table import Table
from engine.utils.errors import InputError
from engine.utils.notes import Note
from engine.utils.wording import quoted

_EVENT = "(?:reaction|interaction|engagement|event|activity|action|relationship|relation|edge|link)"
_COUNTED_TIMES = "(?:unix|epoch)?(?:time|timestamp|ts)(?:s|secs?|seconds)?|t"
_OWN_TIMES = (
    f"(?:{_EVENT}|retweet|repost|reply|comment)(?:date|time|datetime|timestamp|createdat)(?:utc)?"
    "|(?:reacted|retweeted|reposted|replied|commented|liked)(?:at|on)"
)
_OTHER_TIMES = (
    f"{_COUNTED_TIMES}|when|day|epoch|unix|utc|sent|zeitpunkt|zeitstempel|horodatage"
    "|.*(?:time|date|timestamp|edat|edon)(?:utc|gmt|ms|us|ns|iso|unix)?|(?:time|date).*"
)
_OF_AN_ACCOUNT = "birth|^dob$|join|regist|signup|(?:user|account|author|reactor|profile).*creat"
_UNTITLED = r"(?:v|x|c|col|column|field|unnamed)?\d*"
# From 1989 to 2033. Nineteen digits are more often a post's id than nanoseconds.
_UNIX_TIME = r"(?:[6-9]\d{8}|1\d{9})(?:\d{3}|\d{6})?(?:[.,]\d+)?"
_WRITTEN_DATE = r"(?=.{6,40}$)(?![\d.,]+$)(?=.*(?:\d{4}|\d:\d\d|/\d\d?/)).*|\d\d?\.\d\d?\.\d{4}"
_CLOCK = r"(?i)\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m|z|utc|[+-][\d:]+)?"
_KINDS = (f"kind|{_EVENT}(?:kind|type)|typeof{_EVENT}", "(?:tweet|post)?type|typ|tipo|art|verb")
_HASHTAGS = "(?:hash)?tags?|keywords?|topics?|subject"
_NAME = "(?:user)?(?:id|name|handle)?"
_REACTS_FIRST = (
    f"actor{_NAME},(?:target|recipient|user|account){_NAME}"
    f"|(?:user|account|member|reader|viewer){_NAME},(?:post)?(?:author|creator){_NAME}"
)
_HIGGS_KINDS = {"RT", "MT", "RE"}
_MOST_KINDS = 30
_MOST_COLUMNS = 200
_MANY_ROWS = 200
_MOSTLY = 0.9


@dataclass(frozen=True)
class LogColumns:
    """Counted from 0. Each is None where the table has none."""

    time: int | None = None
    clock: int | None = None
    """The time of day, where `time` has only the date."""
    kind: int | None = None
    text: int | None = None

    def written_times(self, rows: Rows) -> pa.Array:
        assert self.time is not None
        if self.clock is None:
            return rows.column(self.time)
        both = joined(" ", rows.column(self.time), rows.column(self.clock))
        return pc.ascii_trim_whitespace(both)


@dataclass(frozen=True)
class Log:
    """A table of links, with what it says of each beside its two accounts."""

    columns: LogColumns
    times: LogTimes | None
    notes: tuple[Note, ...] = ()


def find_log(table: Table, ends: EdgeColumns, options: NetworkOptions) -> Log:
    """Guess the columns that were not chosen."""
    sample = Sample.of(table.layout)
    taken = {ends.source, ends.target}
    chosen: dict[str, int | None] = {}
    for role in ("time", "kind", "text"):
        if choice := str(getattr(options, field := f"{role}_column")):
            chosen[role] = column = None if sample.is_none(choice) else sample.find(choice, field)
            if column in (ends.source, ends.target):
                raise InputError(
                    f"The accounts and the {role}s would both come from "
                    f"{table.layout.describe(column)}. Choose another column for the {role}s.",
                    field=field,
                )
    taken |= {column for column in chosen.values() if column is not None}
    free = [column for column in range(min(sample.width, _MOST_COLUMNS)) if column not in taken]
    finder = _Finder(table, sample, options, ends)
    if "time" not in chosen:
        columns, times = finder.guess_time(free)
    elif (column := chosen["time"]) is None:
        columns, times = LogColumns(), None
    else:
        columns, times = finder.time_in(column, free, may_count=True)
    free = [column for column in free if column not in (columns.time, columns.clock)]
    kind = chosen["kind"] if "kind" in chosen else finder.guess_kind(free, times is not None)
    free = [column for column in free if column != kind]
    text = chosen["text"] if "text" in chosen else finder.guess_text(free)
    notes = () if times or "time" in chosen else finder.notes_on_unread_times(free)
    return Log(replace(columns, kind=kind, text=text), times, notes)


def with_log_direction(table: Table, ends: EdgeColumns, log: LogColumns) -> EdgeColumns:
    """Rows of timed reactions name the account that reacts first, unless the file says otherwise.

    Times alone do not show it: a message runs from its sender, and a rating towards its rater.
    """
    layout = table.layout
    if log.time is None or ends.reason or has_named_ends(layout):
        return ends
    titles = layout.titles + [""] * layout.width
    first, second = titles[ends.source], titles[ends.target]
    if re.fullmatch(_REACTS_FIRST, f"{first},{second}"):
        header = ", ".join(layout.header[end] for end in (ends.source, ends.target))
        return replace(ends, direction="reverse", reason=f"the header is {quoted(header)}")
    kinds = [] if log.kind is None else layout.values(log.kind)
    reactions = [kind for kind in kinds if is_reaction(kind)]
    if 2 * len(reactions) <= len(kinds) or ends.source > ends.target:
        return ends
    # Many react to few, so a first column of few accounts is more likely the authors.
    firsts, seconds = (len(set(layout.values(end))) for end in (ends.source, ends.target))
    if not set(kinds) <= _HIGGS_KINDS and (2 * firsts < seconds or "author" in first):
        return ends
    reason = f"a log of reactions such as {quoted(reactions[0])} lists who reacted first"
    return replace(ends, direction="reverse", reason=reason)


class _Finder:
    def __init__(
        self, table: Table, sample: Sample, options: NetworkOptions, ends: EdgeColumns
    ) -> None:
        self._table, self._sample, self._options = table, sample, options
        self._titles = table.layout.titles + [""] * sample.width
        self._ends = ends

    def guess_time(self, free: list[int]) -> tuple[LogColumns, LogTimes | None]:
        sample, titles = self._sample, self._titles
        free = [column for column in free if not re.search(_OF_AN_ACCOUNT, titles[column])]
        named = titled(titles, [_OWN_TIMES]) + ranked(sample.header, "time")
        for column in dict.fromkeys(named + titled(titles, [_OTHER_TIMES])):
            may_count = bool(re.fullmatch(_COUNTED_TIMES, titles[column]))
            # Under a vague title such as "response time", five digits are no spreadsheet's day.
            is_plain = column in named or may_count or titles[column].endswith("date")
            if column in free and (is_plain or sample.share(column, r"[\d.,]{1,7}") < 0.5):
                columns, times = self.time_in(column, free, may_count)
                if times.share_readable >= 0.5:
                    return columns, times
        for column in filter(self._looks_like_times, free):
            columns, times = self.time_in(column, free, may_count=False)
            if times.share_readable >= _MOSTLY:
                return columns, times
        # A log may begin with rows whose times were not recorded.
        for column in named:
            if column in free and not sample.values(column) and len(sample.rows) >= _MANY_ROWS:
                return self.time_in(column, free, may_count=False)
        return LogColumns(), None

    def notes_on_unread_times(self, free: list[int]) -> tuple[Note, ...]:
        if not (
            named := [column for column in ranked(self._sample.header, "time") if column in free]
        ):
            return ()
        values = self._sample.values(named[0])
        holds = f"has values such as {quoted(values[0])}" if values else "is empty"
        return (
            Note(
                "time_column_unread",
                f"The links have no times, as {self._table.layout.describe(named[0])} {holds}. "
                "To keep their times, write them as 2024-03-01 09:00.",
                column=named[0] + 1,
            ),
        )

    def _looks_like_times(self, column: int) -> bool:
        sample = self._sample
        if sample.share(column, _WRITTEN_DATE) >= _MOSTLY:
            return True
        numbers = [
            re.sub(r"\D", "", cell) if re.fullmatch(GROUPED_NUMBER, cell) else cell
            for cell in sample.values(column)
        ]
        names = {*sample.values(self._ends.source), *sample.values(self._ends.target)}
        return (
            bool(re.fullmatch(_UNTITLED, self._titles[column]))
            and sum(bool(re.fullmatch(_UNIX_TIME, n)) for n in numbers)
            >= _MOSTLY * len(numbers)
            > 0
            and names.isdisjoint(sample.values(column))
        )

    def time_in(self, column: int, free: list[int], may_count: bool) -> tuple[LogColumns, LogTimes]:
        sample, columns = self._sample, LogColumns(column)
        if sample.share(column, r".*\d:\d\d.*|\d{9,}|\d+[.,]\d+|\d{1,7}") < 0.5:
            clocks = (c for c in [*ranked(sample.header, "clock"), column + 1] if c in free)
            clock = next((c for c in clocks if sample.share(c, _CLOCK) >= _MOSTLY), None)
            columns = LogColumns(column, clock)

        def whole_column() -> Iterator[pa.Array]:
            return map(columns.written_times, self._table.batches(Report(skip_bad_rows=True)))

        first = as_text(sample.values(column))
        return columns, LogTimes(first, whole_column, self._options.date_order, may_count)

    def guess_kind(self, free: list[int], is_timed: bool) -> int | None:
        sample = self._sample
        words = {column: {cell.casefold() for cell in sample.values(column)} for column in free}
        fitting = [
            column
            for column in free
            if 0 < len(words[column]) <= _MOST_KINDS and not all(map(direction_in, words[column]))
        ]
        named = titled(self._titles, _KINDS)
        named += [c for c in titled(self._titles, [_EVENT]) if not sample.holds_numbers(c)]
        named = [c for c in named if c in fitting and sample.share(c, ".*://.*") == 0]
        known = [c for c in fitting if 2 * sum(map(is_reaction, words[c])) >= len(words[c])]
        untitled = [
            column
            for column in fitting
            if is_timed
            and not sample.header
            and sample.share(column, r"[^\W\d][\w-]{0,29}") == 1
            and 3 * len(words[column]) <= len(sample.rows)
        ]
        return next(iter([c for c in named if c in known] + named + known + untitled), None)

    def guess_text(self, free: list[int]) -> int | None:
        sample = self._sample
        named = ranked(sample.header, "text") + titled(self._titles, [_HASHTAGS])
        # A column titled Post or Tweet may hold ids or addresses.
        named = [c for c in named if c in free and sample.share(c, r"[\d.]+|https?://\S+") < 0.8]
        if named or sample.header:
            return min(named, key=lambda column: not sample.values(column), default=None)
        prose = (c for c in free if sample.words(c) > 2 or sample.share(c, r"#\w.*") > 0.5)
        return next((c for c in prose if sample.share(c, r"\{.*") == 0), None)
