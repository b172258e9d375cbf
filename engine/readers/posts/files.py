"""One file of posts, a table or JSON, as batches of cells by role."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from engine.readers.formats.conventions import Conventions
from engine.readers.formats.titles import roles_of
from engine.readers.options import DATE_ORDERS, EDITION, FIRST_EDITION, encoding_in
from engine.readers.period import Period
from engine.readers.posts.cells import joined, written_times
from engine.readers.posts.columns import find_post_columns, is_header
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

_TOO_SHORT = (
    "has too few cells to be a post. If it continues the text above, put quotation marks around "
    "that text."
)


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
        object.__setattr__(self, "encoding", encoding_in(self.edition, self.encoding))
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
        return self._find_columns()

    def _find_columns(self) -> Columns:
        return find_post_columns(self.sample, self._known, self.options.chosen, by_content=True)

    @cached_property
    def known(self) -> Conventions:
        """Unless it is a known export, the addresses or ids in a file show its platform."""
        roles = ("url", "thread_url", "thread_id", "id")
        columns = (column for role in roles for column in self.columns.get(role, []))
        return self._known.as_shown_by(map(self.sample.values, columns))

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

    def again(self) -> "PostFile":
        """The same file, for a reading of its own."""
        return TableFile(self.source.path, self.options)

    def calendar(self) -> PostTimes:
        return Calendar(self.options.date_order, self.times)

    def times(self) -> Iterator[pa.Array]:
        """The whole column of times as written, in a reading of its own."""
        again = self.again()
        again.source.limit = self.source.limit
        for cells in again.batches(Report(skip_bad_rows=True)):
            yield written_times(cells.by_role, len(cells.rows))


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
        kind = replace(kind, skips_report=options.edition != FIRST_EDITION)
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
        return first_filled(role, columns, self._known)


def first_filled(role: str, columns: list[pa.Array], known: Conventions) -> pa.Array:
    """NA and its like mean none, unless they are all there is for an author or a text."""
    words = [*NO_VALUE] if role == "is_wanted" else [*NO_VALUE, "false"]
    words += ["0", "0.0"] if role.endswith("_id") and not known.is_first else []
    none = pa.array(words, pa.large_string())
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
