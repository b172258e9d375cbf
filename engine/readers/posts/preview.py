"""What the start of a file of posts was understood to be, for the user to check."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pyarrow as pa

from engine.readers.kinds import REACTIONS
from engine.readers.posts.files import AUTOMATIC, PostFile, PostsOptions
from engine.readers.posts.ledger import Ledger
from engine.readers.posts.logs import open_posts_or_log
from engine.readers.posts.reactions import with_reactions
from engine.readers.posts.reading import Posts
from engine.readers.posts.times import iso_time, microseconds
from engine.readers.report import Report
from engine.readers.tables.source import Source
from engine.utils.errors import InputError
from engine.utils.notes import Note

_BYTES = 1 << 20
_SHOWN = 10
_MOST_COLUMNS = 400
_MOST_LETTERS = 300


@dataclass(frozen=True)
class PreviewedPost:
    author: str
    time: str | None
    """In ISO 8601."""
    text: str


@dataclass(frozen=True)
class PostsPreview:
    """What could not be found out is left empty, and `problem` says why."""

    format: str = ""
    """"table", "workbook" or "JSON"."""
    encoding: str = ""
    sheets: list[str] = field(default_factory=list)
    sheet: str = ""
    columns: list[str] = field(default_factory=list)
    """Each can be given in `PostsOptions` as a choice of column."""
    rows: list[list[str]] = field(default_factory=list)
    """The first rows, with a cell for each of the `columns`."""
    author_column: str = ""
    text_column: str = ""
    time_column: str = ""
    date_order_settled: bool = True
    """Whether the part that was read shows if the day or the month comes first."""
    posts: list[PreviewedPost] = field(default_factory=list)
    posts_seen: int = 0
    reactions: dict[str, int] = field(default_factory=dict)
    """How many of each kind there are among the posts seen."""
    is_whole_file: bool = False
    notes: list[Note] = field(default_factory=list)
    problem: str = ""


def preview_posts(path: Path, options: PostsOptions = AUTOMATIC) -> PostsPreview:
    """Read about the first megabyte. A file that cannot be used gives a `problem`, not an error.

    Args:
        path: The file.
        options: How to read it. What they leave open is guessed.
    """
    preview, source = PostsPreview(), Source(path, options.encoding)
    try:
        if book := source.workbook:
            preview = replace(preview, format="workbook", sheets=list(book.sheets))
        file = open_posts_or_log(path, options)
        file.source.limit = _BYTES
        preview = _with_layout(preview, file)
        preview = replace(
            preview,
            author_column=file.column_name("author"),
            text_column=file.column_name("text"),
            time_column=file.column_name("time"),
        )
        return _with_posts(preview, file)
    except InputError as error:
        return replace(preview, problem=str(error))


def _with_layout(preview: PostsPreview, file: PostFile) -> PostsPreview:
    columns = file.sample.names[:_MOST_COLUMNS]
    return replace(
        preview,
        format=preview.format or file.format,
        encoding=file.source.encoding_found,
        sheet=file.source.sheet or "",
        columns=columns,
        rows=[
            [_short(cell) for cell in (row + [""] * len(columns))[: len(columns)]]
            for row in file.sample.rows[:_SHOWN]
        ],
    )


def _with_posts(preview: PostsPreview, file: PostFile) -> PostsPreview:
    posts, ledger, seen = Posts([file]), Ledger(), 0
    shown: list[PreviewedPost] = []
    for rows in posts.rows():
        for post in with_reactions(rows):
            ledger.add(post)
        firsts = rows.filter(rows["is_counted"])
        seen += len(firsts)
        firsts = firsts[: _SHOWN - len(shown)]
        columns = firsts["author"], pa.array(microseconds(firsts["time"])), firsts["text"]
        shown += [
            PreviewedPost(_short(author), iso_time(time), _short(text))
            for author, time, text in zip(*(each.to_pylist() for each in columns), strict=True)
        ]
    kinds = ledger.reactions(Report(skip_bad_rows=False)).once_per_post().kinds
    counts = np.bincount(kinds, minlength=len(REACTIONS)).tolist()
    return replace(
        preview,
        date_order_settled=posts.date_order_settled,
        posts=shown,
        posts_seen=seen,
        reactions=dict(zip(REACTIONS, counts, strict=True)),
        is_whole_file=not file.source.stopped_early,
        notes=posts.notes,
    )


def _short(text: str) -> str:
    return text[:_MOST_LETTERS] + "…" if len(text) > _MOST_LETTERS else text
