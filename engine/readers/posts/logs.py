"""A log's text as posts: each row is a post by the account that reacted."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from pathlib import Path

import pyarrow as pa

from engine.readers.accounts.columns import FACTS
from engine.readers.formats.conventions import Conventions
from engine.readers.formats.titles import ranked
from engine.readers.networks.edge_columns import (
    EdgeColumns,
    edge_table_in,
    find_edge_columns,
    has_reactors,
    has_sound_ends,
    refuse_links,
)
from engine.readers.networks.log_columns import Log, find_log, with_log_direction
from engine.readers.networks.log_times import LogTimes
from engine.readers.options import FIRST_EDITION, NetworkOptions
from engine.readers.period import NO_TIME
from engine.readers.posts.columns import holds_posts
from engine.readers.posts.files import Cells, PostFile, PostsOptions, TableFile
from engine.readers.posts.opening import open_posts
from engine.readers.posts.sample import Sample
from engine.readers.posts.times import PostTimes
from engine.readers.report import Report
from engine.readers.tables.layout import Layout, titled
from engine.readers.tables.splitting import Rows
from engine.readers.tables.table import Table
from engine.utils.errors import InputError, WrongKind

_WORDS_IN_PROSE = 5


def posts_options(options: NetworkOptions) -> PostsOptions:
    """The settings of a network that also say how to read its posts."""
    return PostsOptions(**{each.name: getattr(options, each.name) for each in fields(PostsOptions)})


def is_known_export(layout: Layout, options: NetworkOptions) -> bool:
    """Whether a table surely holds posts, as its titles or the user's choice of columns show."""
    export = Conventions.of(layout.header, options.edition).export
    return export.has_posts(layout.header) or bool(options.reacts_to_column or options.id_column)


def is_log(table: Table, options: NetworkOptions) -> bool:
    """Whether a table has a timed reaction on each row, though its text would pass for posts."""
    layout = table.layout
    if options.author_column or is_known_export(layout, options):
        return False
    if ranked(layout.header, "reposter") and holds_posts(layout, options.edition):
        return False
    if layout.header and not has_reactors(layout):
        is_plain = has_sound_ends(layout) and "vertex1" not in layout.titles
        if not is_plain or holds_posts(layout, options.edition):
            return False
    try:
        ends = find_edge_columns(layout)
        log = find_log(table, ends, NetworkOptions())
    except InputError:
        return False
    if not (log.times or (layout.header and options.time_column)):
        return False
    if layout.header or with_log_direction(table, ends, log.columns) != ends:
        return True
    return bool(set(layout.values(ends.source)) & set(layout.values(ends.target)))


def _refuse_other_kinds(file: TableFile, layout: Layout) -> None:
    """Where no title names a text, full names or labels would be taken for one by their values."""
    sample, edition = file.sample, file.options.edition
    try:
        _ = file.columns
    except InputError:
        refuse_links(layout, "a file of posts")
    if ranked(layout.header, "text", edition) or Conventions.of(
        layout.header, edition
    ).export.has_posts(layout.header):
        return
    if any(sample.words(column) >= _WORDS_IN_PROSE for column in range(min(sample.width, 200))):
        return
    refuse_links(layout, "a file of posts")
    if facts := titled(layout.titles, FACTS):
        raise WrongKind(
            "This looks like a table of accounts and not a file of posts: it has "
            f"{layout.describe(facts[0])}, and no column of text. Use it as the accounts table of "
            "a network. If it does hold posts, choose the author column and the text column.",
            "accounts",
        )


def open_posts_or_log(path: Path, options: PostsOptions) -> PostFile:
    file = open_posts(path, options)
    if not isinstance(file, TableFile):
        return file
    how = NetworkOptions(**{each.name: getattr(options, each.name) for each in fields(options)})
    try:
        table = Table.open(
            path, edge_table_in(how.edition), how.encoding, file.source.sheet, header=how.header
        )
    except InputError:
        return file
    # Beside a column of authors, From and To are part of what a post says.
    has_authors = ranked(table.layout.header, "author") and not has_reactors(table.layout)
    if has_authors or not is_log(table, how):
        if options.edition != FIRST_EDITION and not options.chosen:
            _refuse_other_kinds(file, table.layout)
        return file
    ends = find_edge_columns(table.layout)
    log = find_log(table, ends, how)
    ends = with_log_direction(table, ends, log.columns)
    # Without a header or a reason, two columns of names may as well be an author and an addressee.
    return LogFile(table, ends, log, how) if table.layout.header or ends.reason else file


class LogFile(PostFile):
    format = "table"

    def __init__(self, table: Table, ends: EdgeColumns, log: Log, options: NetworkOptions) -> None:
        super().__init__(table.source, posts_options(options))
        if log.columns.text is None:
            raise InputError(
                "The file is a log of reactions without their text, so it has no posts. Choose "
                "its column of text or hashtags, or use a file of posts.",
                field="text_column",
            )
        self._table, self._log, self.sample = table, log, Sample.of(table.layout)
        direction = ends.direction if options.direction == "auto" else options.direction
        author, reactor = (ends.source, ends.target)[:: -1 if direction == "reverse" else 1]
        roles = {
            "author": reactor,
            "reacts_to": author,
            "reaction": log.columns.kind,
            "text": log.columns.text,
            "time": log.columns.time,
            "clock": log.columns.clock,
        }
        self.columns = {role: [column] for role, column in roles.items() if column is not None}

    def batches(self, report: Report) -> Iterator[Cells]:
        for rows in self._table.batches(report):
            yield Cells(rows, {role: rows.column(own[0]) for role, own in self.columns.items()})

    def calendar(self) -> PostTimes:
        return _LogCalendar(self._log.times) if self._log.times else super().calendar()


@dataclass(frozen=True)
class _LogCalendar:
    """Gives each post exactly the time of its event."""

    times: LogTimes

    @property
    def guessed(self) -> bool:
        return self.times.guessed

    def read(self, rows: Rows, written: pa.Array, report: Report) -> pa.Array:
        times = self.times.read(rows, written, report)
        return pa.array(times, pa.timestamp("us", "UTC"), mask=times == NO_TIME)
