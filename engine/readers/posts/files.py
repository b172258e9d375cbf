"""One file of posts, a table or JSON, as batches of cells by role."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.readers.formats.conventions import DECLARED, Conventions
from engine.readers.formats.refusals import refuse_by_start
from engine.readers.formats.titles import ROLES, ranked, roles_of
from engine.readers.options import DATE_ORDERS, EDITION, FIRST_EDITION
from engine.readers.period import Period
from engine.readers.posts.cells import PARTS, joined, written_times
from engine.readers.posts.columns import find_post_columns, is_header
from engine.readers.posts.json_records import Record, is_json, records
from engine.readers.posts.objects import (
    CONTEXT,
    Flat,
    Flattener,
    Includes,
    Nested,
    conventions_of,
    unflattened,
    whole,
)
from engine.readers.posts.sample import Columns, Sample
from engine.readers.posts.thread_columns import PARENT_ROLES
from engine.readers.posts.times import Calendar, PostTimes
from engine.readers.report import Report
from engine.readers.tables.layout import NO_VALUE, Kind, title
from engine.readers.tables.source import Source
from engine.readers.tables.splitting import Rows
from engine.readers.tables.table import Table
from engine.utils.errors import InputError

WANTED = "a post on each row, in the columns Author and Text"
COLUMN_CHOICES = ("author", "text", "time", "id", "reacts_to")
"""The roles whose column the user can choose."""

_SAMPLE_POSTS = 300
_MOST_SAMPLED_RECORDS = 20_000
_MOST_SAMPLED_PATHS = 400
_BATCH_POSTS = 4000
_BATCH_LETTERS = 2 << 20
_NESTED = re.compile(r"(?i)\w*(?:comments|replies)/0/(?:text|message|body|content)$")
# UTF-8 that was escaped byte by byte, as in Meta's downloads.
_BYTE_WISE = r"[\xc2-\xf4][\x80-\xbf]"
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
    id_column: str = ""
    """What tells one post from another. This and the next may be `NO_COLUMN`."""
    reacts_to_column: str = ""
    """The id, address or author of what each post answers."""
    edition: int = EDITION

    def __post_init__(self) -> None:
        Period.parse(self.since, self.until)
        if self.date_order not in DATE_ORDERS:
            raise InputError(
                f'The date order is "{self.date_order}", but it must be day-first or month-first.',
                field="date_order",
            )

    @property
    def chosen(self) -> dict[str, str]:
        choices = {role: getattr(self, f"{role}_column") for role in COLUMN_CHOICES}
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
    _known: Conventions

    def __init__(self, source: Source, options: PostsOptions) -> None:
        self.source, self.options = source, options
        self._known = Conventions(options.edition)

    @cached_property
    def columns(self) -> Columns:
        try:
            return find_post_columns(
                self.sample, self._known, self.options.chosen, self.format == "table"
            )
        except InputError as error:
            advice = error.field == "author_column" and self._known.export.no_author
            raise InputError(advice or str(error), field=error.field) from None

    @cached_property
    def known(self) -> Conventions:
        """Unless it is a known export, the addresses in a file show its platform."""
        columns = [c for role in ("url", "thread_id", "id") for c in self.columns.get(role, [])]
        cells = (cell for column in columns for cell in self.sample.values(column))
        return self._known.with_addresses(cell for cell in cells if "://" in cell)

    @property
    def recognised(self) -> str:
        """The name of the export, if it is a known one."""
        return self._known.export.name

    def column_name(self, role: str) -> str:
        roles = PARENT_ROLES if role == "reacts_to" else (role,)
        found = (self.sample.names[self.columns[each][0]] for each in roles if each in self.columns)
        return next(found, "")

    @cached_property
    def names_replies(self) -> bool:
        return any(role in (*PARENT_ROLES, "counterpart") for role in self.columns)

    @cached_property
    def has_display_names(self) -> bool:
        """Whether its authors are names such as Ana Lee, which two people may share."""
        return self.sample.share(self.columns["author"][0], r"[^@].* .*") > 0.2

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
    if not source.workbook:
        refuse_unusable(source, options.edition)
        if is_json(source.start()):
            return JsonFile(source, options)
    file = TableFile(path, options)
    is_nested = options.edition != FIRST_EDITION and any(map(_NESTED.match, file.sample.header))
    return NestedTable(file.table, options) if is_nested else file


def refuse_unusable(source: Source, edition: int) -> None:
    if edition != FIRST_EDITION:
        refuse_by_start(source.start())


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
        self._known = Conventions.of(self.sample.header, options.edition)

    @staticmethod
    def _open(path: Path, options: PostsOptions, known: set[str]) -> Table:
        def recognises(titles: list[str]) -> bool:
            return is_header(titles, options.edition) or bool(known and known.issubset(titles))

        kind = Kind(WANTED, recognises, has_prose=True, sheets="post|tweet|archive|mention|edge")
        return Table.open(path, kind, options.encoding, options.sheet, header=options.header)

    def batches(self, report: Report) -> Iterator[Cells]:
        needed = max(self.columns["author"][0], min(self.columns["text"]))
        for rows in self.table.batches(report):
            short = rows.lengths <= needed
            report.reject(rows, short, "with too few cells", lambda _: _TOO_SHORT)
            rows = rows.where(~short)
            by_role = {
                role: self._merged(role, [rows.column(column) for column in columns])
                for role, columns in self.columns.items()
            }
            yield Cells(rows, by_role)

    def _merged(self, role: str, columns: list[pa.Array]) -> pa.Array:
        """A list of mentions may have a column for each."""
        if role.startswith("mention") and self._known.export.listed_mentions:
            return pc.ascii_rtrim(joined(",", *columns), ",")
        return _first_filled(role, columns)


class JsonFile(PostFile):
    format = "JSON"

    def __init__(self, source: Source, options: PostsOptions) -> None:
        super().__init__(source, options)
        self._known = conventions_of(
            (each.value for each in islice(self._top(), 20)), options.edition
        )
        flattener = Flattener(self._known, lambda _: True, options.text_column)
        posts: list[Flat] = []
        damaged = None
        for record in islice(self._records(), _MOST_SAMPLED_RECORDS):
            damaged = damaged or (record if record.damaged else None)
            found = flattener.posts(record.value, record.line, {})
            posts += (post for post, _ in islice(found, _SAMPLE_POSTS - len(posts)))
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
            self._known,
            lambda path: path in used or self._is_wanted(path),
            self.options.text_column,
        )
        places: list[tuple[int, str]] = []
        posts: list[Nested] = []
        letters = 0
        for record in self._records():
            found, owner = False, flattener.owner
            for post in flattener.posts(record.value, record.line, {}):
                found = True
                places.append((record.line, record.start))
                posts.append(post)
                letters += sum(map(len, post[0].values()))
                if len(posts) == _BATCH_POSTS or letters > _BATCH_LETTERS:
                    yield self._cells(places, posts)
                    places, posts, letters = [], [], 0
            if not found and owner is flattener.owner and not self.source.stopped_early:
                _report_no_post(record, report)
        if posts:
            yield self._cells(places, posts)
        report.add(*self.source.notes)

    def _top(self) -> Iterator[Record]:
        return records(self.source.chunks())

    def _records(self) -> Iterator[Record]:
        for record in self._top():
            if record.within == ("data",) and "author_id" in record.value:
                yield replace(record, value=self._includes.joined(record.value))
            elif not any(map(CONTEXT.fullmatch, record.within)):
                yield record

    @cached_property
    def _includes(self) -> Includes:
        """Those of a page that is too large to hold. They may come last, so they take a pass."""
        includes = Includes(self._known)
        for record in records(Source(self.source.path, self.options.encoding).chunks()):
            if record.within == ("includes",):
                includes.add(record.value)
            elif len(record.within) == 2 and record.within[0] == "includes":
                includes.add({record.within[1]: [record.value]})
        return includes

    def _is_wanted(self, path: str) -> bool:
        return bool(self._known.roles_of(path)) or path in self.options.chosen.values()

    @cached_property
    def _paths(self) -> dict[str, list[str]]:
        """For each role its chosen fields, and those that posts of another shape have instead."""
        header, paths = self.sample.header, {}
        for role in ROLES:
            chosen = self.columns.get(role, [])
            shaped = [row for row in self.sample.rows if any(row[column] for column in chosen)]
            others = [path for c, path in enumerate(header) if not any(row[c] for row in shaped)]
            paths[role] = [header[column] for column in chosen]
            paths[role] += self._stand_ins(role, others if chosen else [])
        return paths

    def _stand_ins(self, role: str, paths: Iterable[str]) -> list[str]:
        chosen, declared = self.options.chosen, self._known.export.roles
        if role in chosen or role == "clock" or (role in PARENT_ROLES and "reacts_to" in chosen):
            return []
        vague = {"text": 3 if self._known.is_first else 4, "author": 3}.get(role, 9)
        # Only values can confirm some guesses, and a declaration needs none.
        if role in declared or role in ("title", "thread_id", "thread_author"):
            vague = DECLARED + 1
        ranks = {path: self._known.roles_of(path).get(role, 9) for path in paths}
        return sorted((path for path in ranks if ranks[path] < vague), key=ranks.__getitem__)

    def _cells(self, places: list[tuple[int, str]], nested: list[Nested]) -> Cells:
        posts, parents = zip(*nested, strict=True)
        # Fields that are rare may not be in the sample.
        new = sorted(set().union(*posts).difference(self.sample.header))
        by_role = {}
        for role in ROLES:
            paths = self._paths[role] + self._stand_ins(role, new)
            if role.endswith(("text", "_id")):
                paths.sort(key=lambda path: self._known.roles_of(path).get(role, 9))
            if paths:
                by_role[role] = self._column(role, paths, posts)
        above = sorted(set().union(*parents))
        for role in PARTS if above and "reacts_to" not in self.options.chosen else ():
            # What holds the comments may be no post itself, and yet name their post.
            others = [above[c] for c in ranked(above, f"thread_{role}", EDITION)]
            if paths := self._paths[role] + self._stand_ins(role, above) + others:
                by_role[f"nest_{role}"] = self._column(f"nest_{role}", paths, parents)
        return Cells(_rows(places), by_role)

    def _column(self, role: str, paths: list[str], posts: Sequence[Flat]) -> pa.Array:
        cells = _first_filled(role, [_strings([p.get(path, "") for p in posts]) for path in paths])
        if self._known.is_first or not role.endswith(("text", "title", "author")):
            return cells
        odd = pc.match_substring_regex(cells, _BYTE_WISE)
        mended = [_from_bytes(text) for text in cells.filter(odd).to_pylist()]
        return pc.replace_with_mask(cells, odd, pa.array(mended, cells.type)) if mended else cells


class NestedTable(JsonFile):
    """JSON that was saved as a table, with each post's comments in columns of its row."""

    format = "table"

    def __init__(self, table: Table, options: PostsOptions) -> None:
        self._table, self._report = table, Report(skip_bad_rows=True)
        super().__init__(table.source, options)

    def batches(self, report: Report) -> Iterator[Cells]:
        self._report = report
        return super().batches(report)

    def _top(self) -> Iterator[Record]:
        header = self._table.layout.header
        for rows in self._table.batches(self._report):
            for row in range(len(rows)):
                value = unflattened(zip(header, rows.row(row), strict=False))
                yield Record(int(rows.lines[row]), rows.written(row)[:80], value)


def _from_bytes(text: str) -> str:
    try:
        return text.encode("latin-1").decode()
    except UnicodeError:
        return text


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
