"""One file of posts, a table or JSON, as batches of cells by role."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.readers.options import DATE_ORDERS
from engine.readers.period import Period
from engine.readers.posts.cells import written_times
from engine.readers.posts.columns import Columns, Sample, find_post_columns, is_header
from engine.readers.posts.json_records import Record, is_json, records
from engine.readers.posts.objects import CONTEXT, Flat, Flattener, Includes, whole
from engine.readers.posts.times import Calendar, PostTimes
from engine.readers.posts.titles import ROLES, ranked, roles_of
from engine.readers.report import Report
from engine.readers.tables.layout import NO_VALUE, Kind, title
from engine.readers.tables.source import Source
from engine.readers.tables.splitting import Rows
from engine.readers.tables.table import Table
from engine.utils.errors import InputError

WANTED = "a post on each row, in the columns Author and Text"

_SAMPLE_POSTS = 300
_MOST_SAMPLED_RECORDS = 20_000
_MOST_SAMPLED_PATHS = 400
_BATCH_POSTS = 4000
_BATCH_LETTERS = 2 << 20
_TOO_SHORT = (
    "has too few cells to be a post. If it continues the text above, put quotation marks around "
    "that text."
)
_DAMAGED = "is not complete JSON. The export may have been cut short: make it again."


@dataclass(frozen=True)
class PostsOptions:
    """A column is chosen by its title or its number, and is guessed when left empty."""

    skip_bad_rows: bool = False
    encoding: str = "auto"
    sheet: str | None = None
    author_column: str = ""
    text_column: str = ""
    time_column: str = ""
    date_order: str = "auto"
    header: bool | None = None
    """Whether a table starts with titles."""
    since: str = ""
    """This and `until` are as in `NetworkOptions`."""
    until: str = ""

    def __post_init__(self) -> None:
        Period.parse(self.since, self.until)
        if self.date_order not in DATE_ORDERS:
            raise InputError(
                f'The date order is "{self.date_order}", but it must be day-first or month-first.',
                field="date_order",
            )

    @property
    def chosen(self) -> dict[str, str]:
        choices = {"author": self.author_column, "text": self.text_column, "time": self.time_column}
        return {role: str(choice) for role, choice in choices.items() if choice}


AUTOMATIC = PostsOptions()


@dataclass(frozen=True)
class Cells:
    rows: Rows
    by_role: dict[str, pa.Array]
    """Only the roles that the file fills. A missing value is an empty string."""


class PostFile:
    """Only the start of the file is read on opening it."""

    format: str
    sample: Sample

    def __init__(self, source: Source, options: PostsOptions) -> None:
        self.source, self.options = source, options

    @cached_property
    def columns(self) -> Columns:
        return find_post_columns(self.sample, self.options.chosen, self.format == "table")

    def column_name(self, role: str) -> str:
        return self.sample.names[self.columns[role][0]] if role in self.columns else ""

    @property
    def names_replies(self) -> bool:
        return any(role.startswith(("reply_", "parent_", "counterpart")) for role in self.columns)

    def batches(self, report: Report) -> Iterator[Cells]:
        raise NotImplementedError

    def calendar(self) -> PostTimes:
        return Calendar(self.options.date_order, self.times)

    def times(self) -> Iterator[pa.Array]:
        """The whole column of times as written, in a reading of its own."""
        again = open_posts(self.source.path, self.options)
        again.source.limit = self.source.limit
        for cells in again.batches(Report(skip_bad_rows=True)):
            yield written_times(cells.by_role, len(cells.rows))


def open_posts(path: Path, options: PostsOptions) -> PostFile:
    source = Source(path, options.encoding)
    if not source.workbook and is_json(source.start()):
        return JsonFile(source, options)
    return TableFile(path, options)


class TableFile(PostFile):
    format = "table"

    def __init__(self, path: Path, options: PostsOptions) -> None:
        chosen = {title(name) for name in options.chosen.values() if not name.isdigit()}
        self.table = self._open(path, options, chosen)
        super().__init__(self.table.source, options)
        self.sample = Sample.of(self.table.layout)
        if options.header is None and not self.sample.header and _starts_with_titles(self.sample):
            self.table = self._open(path, options, set(map(title, self.sample.rows[0])))
            self.source, self.sample = self.table.source, Sample.of(self.table.layout)

    @staticmethod
    def _open(path: Path, options: PostsOptions, known: set[str]) -> Table:
        def recognises(titles: list[str]) -> bool:
            return is_header(titles) or bool(known and known.issubset(titles))

        kind = Kind(WANTED, recognises, has_prose=True, sheets="post|tweet|archive|mention|edge")
        return Table.open(path, kind, options.encoding, options.sheet, header=options.header)

    def batches(self, report: Report) -> Iterator[Cells]:
        needed = max(self.columns["author"][0], min(self.columns["text"]))
        for rows in self.table.batches(report):
            short = rows.lengths <= needed
            report.reject(rows, short, "with too few cells", lambda _: _TOO_SHORT)
            rows = rows.where(~short)
            by_role = {
                role: _first_filled(role, [rows.column(column) for column in columns])
                for role, columns in self.columns.items()
            }
            yield Cells(rows, by_role)


class JsonFile(PostFile):
    format = "JSON"

    def __init__(self, source: Source, options: PostsOptions) -> None:
        super().__init__(source, options)
        flattener = Flattener(lambda _: True, options.text_column)
        posts: list[Flat] = []
        damaged = None
        for record in islice(self._records(), _MOST_SAMPLED_RECORDS):
            damaged = damaged or (record if record.damaged else None)
            posts += islice(flattener.posts(record.value, record.line), _SAMPLE_POSTS - len(posts))
            if len(posts) == _SAMPLE_POSTS:
                break
        if not posts:
            raise InputError(
                f"Line {damaged.line} {_DAMAGED}"
                if damaged
                else "The file is JSON, but no posts were found in it. Each post needs an author "
                'and a text, as in {"author": "ana", "text": "Hello"}.'
            )
        paths = list(dict.fromkeys(path for post in posts for path in post))
        paths = sorted(paths, key=lambda path: not self._is_wanted(path))[:_MOST_SAMPLED_PATHS]
        rows = [[whole(post.get(path, "")).strip() for path in paths] for post in posts]
        self.sample = Sample(paths, rows, len(paths))

    def batches(self, report: Report) -> Iterator[Cells]:
        used = {self.sample.header[c] for columns in self.columns.values() for c in columns}
        flattener = Flattener(
            lambda path: path in used or self._is_wanted(path), self.options.text_column
        )
        places: list[tuple[int, str]] = []
        posts: list[Flat] = []
        letters = 0
        for record in self._records():
            found = False
            for post in flattener.posts(record.value, record.line):
                found = True
                places.append((record.line, record.start))
                posts.append(post)
                letters += sum(map(len, post.values()))
                if len(posts) == _BATCH_POSTS or letters > _BATCH_LETTERS:
                    yield self._cells(places, posts)
                    places, posts, letters = [], [], 0
            if not found and not self.source.stopped_early:
                _report_no_post(record, report)
        if posts:
            yield self._cells(places, posts)
        report.add(*self.source.notes)

    def _records(self) -> Iterator[Record]:
        for record in records(self.source.chunks()):
            if record.within == ("data",) and "author_id" in record.value:
                yield replace(record, value=self._includes.joined(record.value))
            elif not any(map(CONTEXT.fullmatch, record.within)):
                yield record

    @cached_property
    def _includes(self) -> Includes:
        """Those of a page that is too large to hold. They may come last, so they take a pass."""
        includes = Includes()
        for record in records(Source(self.source.path, self.options.encoding).chunks()):
            if record.within == ("includes",):
                includes.add(record.value)
            elif len(record.within) == 2 and record.within[0] == "includes":
                includes.add({record.within[1]: [record.value]})
        return includes

    def _is_wanted(self, path: str) -> bool:
        return bool(roles_of(path)) or path in self.options.chosen.values()

    @cached_property
    def _paths(self) -> dict[str, list[str]]:
        """For each role its chosen fields, and those that posts of another shape have instead."""
        header, paths = self.sample.header, {}
        for role in ROLES:
            chosen = self.columns.get(role, [])
            shaped = [row for row in self.sample.rows if any(row[column] for column in chosen)]
            others = [c for c in ranked(header, role) if not any(row[c] for row in shaped)]
            paths[role] = [header[column] for column in chosen]
            paths[role] += self._stand_ins(role, [header[c] for c in others if chosen])
        return paths

    def _stand_ins(self, role: str, paths: list[str]) -> list[str]:
        if role in self.options.chosen or role == "clock":
            return []
        vague = {"text": 3, "author": 3}.get(role, 9)
        return [paths[c] for c in ranked(paths, role) if roles_of(paths[c])[role] < vague]

    def _cells(self, places: list[tuple[int, str]], posts: list[Flat]) -> Cells:
        # Fields that are rare may not be in the sample.
        new = sorted(set().union(*posts).difference(self.sample.header))
        by_role = {}
        for role in ROLES:
            paths = self._paths[role] + self._stand_ins(role, new)
            if role.endswith(("text", "_id")):
                paths.sort(key=lambda path: roles_of(path).get(role, 9))
            if paths:
                columns = [_strings([post.get(path, "") for post in posts]) for path in paths]
                by_role[role] = _first_filled(role, columns)
        return Cells(_rows(places), by_role)


def _report_no_post(record: Record, report: Report) -> None:
    row, mask = _rows([(record.line, record.start)]), np.ones(1, bool)
    if record.damaged:
        report.reject(row, mask, "of damaged JSON", lambda _: _DAMAGED)
    else:
        report.skip(row, mask, "without a post")


def _rows(places: list[tuple[int, str]]) -> Rows:
    """Rows with no cells, for the report to take line numbers and quotations from."""
    starts = [_one_line(start) for _, start in places]
    positions = np.cumsum([0, *map(len, starts[:-1])], dtype=np.int32)
    none = np.zeros(len(places), np.int32)
    lines = np.array([line for line, _ in places], np.int64)
    return Rows(
        b"".join(starts), _strings([""]), none, none, none, lines, positions, none.astype(np.uint8)
    )


def _one_line(start: str) -> bytes:
    """The lines of an indented record are joined, but the next record is left out."""
    if "\n" in start:
        start = re.sub(r"\n\s+", " ", start).partition("\n")[0]
    return f"{start}\n".encode()


def _strings(values: list[str]) -> pa.Array:
    try:
        array = pa.array(values, pa.large_string())
    except UnicodeEncodeError:
        array = pa.array(map(whole, values), pa.large_string())
    return pc.ascii_trim_whitespace(array)


def _first_filled(role: str, columns: list[pa.Array]) -> pa.Array:
    """NA and its like mean none, unless they are all there is for an author or a text."""
    none = pa.array(NO_VALUE if role == "is_wanted" else (*NO_VALUE, "false"), pa.large_string())
    filled = columns.pop() if role in ("author", "text") else pa.scalar("", pa.large_string())
    for cells in reversed(columns):
        filled = pc.if_else(pc.is_in(pc.ascii_lower(cells), none), filled, cells)
    return filled


def _starts_with_titles(sample: Sample) -> bool:
    """Whether the first row is a header, though too few of its titles are known ones."""
    first, rest = sample.rows[0], Sample([], sample.rows[1:], sample.width)
    if len(first) < 2 or any(len(cell.split()) > 3 or cell[:1].isdigit() for cell in first):
        return False
    if any(cell and cell in rest.values(column) for column, cell in enumerate(first[:50])):
        return False
    return any(map(roles_of, first)) or any(
        rest.share(column, r"\d.*\d") > 0.9 and first[column] for column in range(len(first[:50]))
    )
