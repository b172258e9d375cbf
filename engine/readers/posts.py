"""Posts, streamed in batches so that a file of any size takes little memory."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.accounts import name_keys
from engine.arrays import Ids
from engine.errors import InputError
from engine.progress import Progress, silent
from engine.readers.layout import NO_VALUE
from engine.readers.names import SCIENTIFIC, Names, unguarded
from engine.readers.numbering import Seen
from engine.readers.post_columns import POSTS_TABLE, PostColumns, find_post_columns
from engine.readers.report import Report
from engine.readers.splitting import Mask, Rows
from engine.readers.table import Table

# A spreadsheet keeps 15 digits, and writes the rest as an exponent or as zeros.
_ROUNDED_ID = rf"{SCIENTIFIC}|^[0-9]{{15}}000+$|^[0-9]{{16,}}[.,]0+$"
_TOO_SHORT = (
    "has too few cells to be a post. If it continues the text above, put quotation marks around "
    "that text."
)
_ENTITY = r"&(?:amp;)*(?:[a-zA-Z]{2,8}|#[0-9]{1,7}|#[xX][0-9a-fA-F]{1,6});"


@dataclass(frozen=True)
class PostsOptions:
    skip_bad_rows: bool = False
    encoding: str = "auto"


@dataclass(frozen=True)
class PostBatch:
    """Some posts, none of which came before. Each array has one entry per post."""

    authors: pa.Array
    """As written: one account may have several spellings."""
    texts: pa.Array
    author_ids: pa.Array | None = None
    times: pa.Array | None = None
    """As written."""


@dataclass(frozen=True)
class PostsSummary:
    posts: int
    authors: int
    notes: list[str]


class Posts:
    """The posts of a file. Each iteration reads it again, and then sets `notes`."""

    def __init__(self, table: Table, options: PostsOptions, progress: Progress) -> None:
        self._table, self._options, self._progress = table, options, progress
        self.columns: PostColumns = find_post_columns(table.layout)
        self.notes: list[str] = []

    @property
    def share_read(self) -> float:
        return self._table.source.share_read

    def __iter__(self) -> Iterator[PostBatch]:
        layout, columns = self._table.layout, self.columns
        report, seen, checked = Report(self._options.skip_bad_rows), Seen(), Names()
        report.note(
            f"Authors were taken from {layout.describe(columns.author)} "
            f"and texts from {layout.describe(columns.text)}."
        )
        found = False
        for rows in self._table.batches(report):
            self._progress("Reading posts", self.share_read)
            short = rows.lengths <= max(columns.author, columns.text)
            report.reject(rows, short, "with too few cells", lambda _: _TOO_SHORT)
            rows = rows.where(~short)
            _, anonymous = checked.read(rows, columns.author)
            report.skip(rows, anonymous, "without an author")
            rows = rows.where(~anonymous)
            if len(rows):
                found = True
                yield self._batch(rows.where(self._count_once(rows, seen, report)))
        self.notes = report.notes
        if not found:
            problem = f"The file has no usable posts. It needs {POSTS_TABLE.wanted}."
            raise InputError(" ".join([problem, *self.notes]))

    def _batch(self, rows: Rows) -> PostBatch:
        columns, author_ids = self.columns, None
        if columns.author_id is not None:
            reposted = pc.not_equal(_optional(rows, columns.reposter), "")
            author_ids = pc.if_else(reposted, "", unguarded(_optional(rows, columns.author_id)))
        return PostBatch(
            self._authors(rows),
            _unescaped(rows.column(columns.text)),
            author_ids,
            None if columns.time is None else _optional(rows, columns.time),
        )

    def _authors(self, rows: Rows) -> pa.Array:
        reposters = _optional(rows, self.columns.reposter)
        return pc.if_else(pc.equal(reposters, ""), rows.column(self.columns.author), reposters)

    def _count_once(self, rows: Rows, seen: Seen, report: Report) -> Mask:
        """A post is known by its author and id, or failing an id by its author, time and text.

        The author is part of it because a repost may carry the id of the original.
        """
        ids, times = unguarded(_optional(rows, self.columns.id)), _optional(rows, self.columns.time)
        rounded = np.asarray(pc.match_substring_regex(ids, _ROUNDED_ID))
        has_id = np.asarray(pc.not_equal(ids, "")) & ~rounded
        identity = ids
        if not has_id.all():
            identity = pc.if_else(has_id, ids, _joined(ids, times, rows.column(self.columns.text)))
        first = seen.first_times(_joined(name_keys(self._authors(rows)), identity))

        # With neither an id nor a time, nothing shows that the same words were not posted again.
        unsure = ~first & ~has_id & np.asarray(pc.equal(times, ""))
        report.mention(
            rows,
            unsure,
            "Counted {rows} with the author and text of an earlier one, as no id or time shows "
            "it to be the same post",
        )
        report.skip(rows, ~first & ~unsure, "repeating an earlier post")
        return np.asarray(first | unsure)


class Authors:
    """Numbers the authors of a stream of posts, and adds up a value for each."""

    def __init__(self) -> None:
        self._names = Names()
        self._totals = np.zeros(0)
        self._ids: list[pa.Array] = []

    def add(self, batch: PostBatch, values: np.ndarray | float) -> None:
        known = len(self._totals)
        numbers = self._names.number(batch.authors)
        totals = np.zeros(max(known, numbers.max(initial=-1) + 1))
        totals[:known] = self._totals
        np.add.at(totals, numbers, values)
        self._totals = totals
        if batch.author_ids is not None:
            distinct, firsts = np.unique(numbers, return_index=True)
            self._ids.append(batch.author_ids.take(firsts[distinct >= known]))

    def finish(self, report: Report) -> tuple[pa.Array, np.ndarray, pa.Array | None]:
        """Each author's name, total and, where the file has them, numeric id."""
        authors: Ids = np.arange(len(self._totals), dtype=np.int32)
        names = self._names.finish(authors, None, report)
        ids = None
        if self._ids:
            ids = pa.concat_arrays(self._ids).take(np.unique(authors, return_index=True)[1])
            ids = pc.replace_substring_regex(ids, r"^([0-9]{1,15})[.,]0+$", r"\1")
        return names, np.bincount(authors, self._totals, len(names)), ids


def read_posts(
    path: Path,
    options: PostsOptions = PostsOptions(),
    progress: Progress = silent,
) -> Posts:
    """Open a file of posts. Only its start is read here, so iterating may still raise."""
    return Posts(Table.open(path, POSTS_TABLE, options.encoding), options, progress)


def summarise_posts(posts: Posts) -> PostsSummary:
    authors, report = Authors(), Report(skip_bad_rows=False)
    for batch in posts:
        authors.add(batch, 1)
    names, counts, _ = authors.finish(report)
    return PostsSummary(int(counts.sum()), len(names), posts.notes + report.notes)


def _optional(rows: Rows, column: int | None) -> pa.Array:
    """A column in which NA and its like mean none. What is missing is an empty string."""
    if column is None:
        return pa.repeat(pa.scalar("", pa.large_string()), len(rows))
    cells = rows.column(column)
    return pc.if_else(pc.is_in(pc.ascii_lower(cells), pa.array(NO_VALUE, cells.type)), "", cells)


def _joined(*columns: pa.Array) -> pa.Array:
    return pc.binary_join_element_wise(*columns, pa.scalar("\0", pa.large_string()))


def _unescaped(texts: pa.Array) -> pa.Array:
    """Undo HTML entities and escaped line breaks."""
    escaped = pc.match_substring_regex(texts, rf"{_ENTITY}|\\[nr]|<br ?/?>")
    mended = [
        re.sub(
            _ENTITY,
            lambda entity: html.unescape(re.sub("&(amp;)+(?=.)", "&", entity[0])),
            re.sub(r"\\r\\n|\\[nr]|<br ?/?>", "\n", text),
        )
        for text in texts.filter(escaped).to_pylist()
    ]
    return pc.replace_with_mask(texts, escaped, pa.array(mended, texts.type)) if mended else texts
