"""What the start of a file of posts was understood to be, for the user to check."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pyarrow as pa

from engine.readers.kinds import REACTIONS
from engine.readers.posts.files import AUTOMATIC, PostFile, PostsOptions
from engine.readers.posts.ledger import Ledger, Reactions
from engine.readers.posts.logs import open_posts_or_log
from engine.readers.posts.network import NO_REACTIONS
from engine.readers.posts.reading import Posts, checked
from engine.readers.posts.times import iso_time, microseconds
from engine.readers.report import Report
from engine.readers.tables.source import Source
from engine.utils.errors import InputError
from engine.utils.notes import Note

_BYTES = 1 << 20
_SHOWN, _LINKS_SHOWN = 10, 3
_DID = {"repost": "reposted", "quote": "quoted", "reply": "answered", "mention": "mentioned"}
_MOST_COLUMNS = 400
_MOST_LETTERS = 300


@dataclass(frozen=True)
class PreviewedPost:
    author: str
    time: str | None
    """In ISO 8601."""
    text: str


@dataclass(frozen=True)
class PreviewedLink:
    """Reads as "ben answered ana", so ana influences ben."""

    reactor: str
    did: str
    influencer: str
    text: str


@dataclass(frozen=True)
class PostsPreview:
    """What could not be found out is left empty, and `problem` says why."""

    format: str = ""
    """"table", "workbook" or "JSON"."""
    recognised: str = ""
    """The name of the export, if it is a known one."""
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
    id_column: str = ""
    reacts_to_column: str = ""
    other_columns: list[str] = field(default_factory=list)
    """Those that only the other files have."""
    date_order_settled: bool = True
    """Whether the part that was read shows if the day or the month comes first."""
    posts: list[PreviewedPost] = field(default_factory=list)
    posts_seen: int = 0
    reactions: dict[str, int] = field(default_factory=dict)
    """How many of each kind there are among the posts seen."""
    links: list[PreviewedLink] = field(default_factory=list)
    is_whole_file: bool = False
    digest: int = 0
    """Within one process, it is the same for two readings of the same posts and links."""
    notes: list[Note] = field(default_factory=list)
    problem: str = ""


def preview_posts(
    path: Path, options: PostsOptions = AUTOMATIC, others: Sequence[Path] = ()
) -> PostsPreview:
    """Read about the first megabyte. A file that cannot be used gives a `problem`, not an error.

    Args:
        path: The file.
        options: How to read it. What they leave open is guessed.
        others: More files of the same dataset, whose posts are counted and linked too.
    """
    preview, source = PostsPreview(), Source(path, options.encoding)
    try:
        if book := source.workbook:
            preview = replace(preview, format="workbook", sheets=list(book.sheets))
        files = [file := open_posts_or_log(path, options)]
        preview = _with_layout(preview, file)
        for other in others:
            with suppress(InputError):  # The import says what is wrong with it.
                files.append(open_posts_or_log(other, options))
        files = checked(files)
        for each in files:
            each.source.limit = _BYTES
        names = dict.fromkeys(name for each in files[1:] for name in each.sample.header)
        preview = replace(
            preview,
            author_column=file.column_name("author"),
            text_column=file.column_name("text"),
            time_column=file.column_name("time"),
            id_column=file.column_name("id"),
            other_columns=[name for name in names if name not in preview.columns][:_MOST_COLUMNS],
        )
        return _with_posts(preview, Posts(files))
    except InputError as error:
        return replace(preview, problem=str(error))


def _with_layout(preview: PostsPreview, file: PostFile) -> PostsPreview:
    columns = file.sample.names[:_MOST_COLUMNS]
    return replace(
        preview,
        format=preview.format or file.format,
        recognised=file.recognised,
        encoding=file.source.encoding_found,
        sheet=file.source.sheet or "",
        columns=columns,
        rows=[
            [_short(cell) for cell in (row + [""] * len(columns))[: len(columns)]]
            for row in file.sample.rows[:_SHOWN]
        ],
    )


def _with_posts(preview: PostsPreview, posts: Posts) -> PostsPreview:
    ledger, seen, texts = Ledger(posts.files), 0, []
    shown: list[PreviewedPost] = []
    for rows in posts.rows():
        ledger.add(rows)
        texts += rows["text"].to_pylist()
        firsts = rows.filter(rows["is_counted"])
        seen += len(firsts)
        firsts = firsts[: _SHOWN - len(shown)]
        columns = firsts["author"], pa.array(microseconds(firsts["time"])), firsts["text"]
        shown += [
            PreviewedPost(_short(author), iso_time(time), _short(text))
            for author, time, text in zip(*(each.to_pylist() for each in columns), strict=True)
        ]
    found = ledger.reactions(report := Report(skip_bad_rows=False)).once_per_post()
    is_whole = not any(file.source.stopped_early for file in posts.files)
    parents = (file.column_name("reacts_to") for file in posts.files)
    counts = np.bincount(found.kinds, minlength=len(REACTIONS)).tolist()
    return replace(
        preview,
        date_order_settled=posts.date_order_settled,
        posts=shown,
        posts_seen=seen,
        reactions=dict(zip(REACTIONS, counts, strict=True)),
        reacts_to_column=next(filter(None, parents), ""),
        links=_examples(found, ledger, texts),
        is_whole_file=is_whole,
        digest=hash(
            (seen, *texts, *ledger.spellings, ledger.authors.tobytes(), found.sources.tobytes())
        ),
        # A post that is answered may come later in the file.
        notes=[
            *posts.notes,
            *(report.notes if is_whole else []),
            *([] if any(counts) else [NO_REACTIONS]),
        ],
    )


def _examples(found: Reactions, ledger: Ledger, texts: list[str]) -> list[PreviewedLink]:
    links: dict[tuple[str, str], PreviewedLink] = {}
    for place in np.argsort(found.rows, kind="stable"):
        row = found.rows[place]
        ends = ledger.spellings[ledger.authors[row]], ledger.spellings[found.sources[place]]
        did = _DID[REACTIONS[found.kinds[place]]]
        links.setdefault(
            ends, PreviewedLink(_short(ends[0]), did, _short(ends[1]), _short(texts[row]))
        )
        if len(links) == _LINKS_SHOWN:
            break
    return list(links.values())


def _short(text: str) -> str:
    return text[:_MOST_LETTERS] + "…" if len(text) > _MOST_LETTERS else text
