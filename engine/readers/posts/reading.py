"""Posts, streamed in batches so that files of any size take little memory."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryFile
from typing import Protocol

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.readers.period import NO_TIME, Period, nothing_in_period
from engine.readers.posts.cells import filled, tidy
from engine.readers.posts.files import AUTOMATIC, WANTED, PostFile, PostsOptions
from engine.readers.posts.identity import REPEATED, Identities
from engine.readers.posts.logs import open_posts_or_log
from engine.readers.posts.originals import CutReposts
from engine.readers.posts.particulars import PARTICULARS, particulars
from engine.readers.posts.people import People
from engine.readers.posts.times import iso_time, microseconds
from engine.readers.report import SKIPPED_ROWS, Report, Skipped
from engine.readers.tables.names import Names, first_rounded, is_blank, rounded_id_error
from engine.readers.tables.splitting import Mask, Rows
from engine.utils.arrays import Ids
from engine.utils.errors import InputError
from engine.utils.notes import Note
from engine.utils.progress import Progress, silent
from engine.utils.wording import counted, quoted

BATCH_COLUMNS = ["author", "text", "author_id", "time"]
"""The arrays of a `PostBatch`, as a table names them."""

_FEW_FILES = 3


@dataclass(frozen=True)
class PostBatch:
    """Some posts, none of which came before. Each array has one entry per post."""

    authors: pa.Array
    """As written: one account may have several spellings."""
    texts: pa.Array
    author_ids: pa.Array
    """Empty strings where the file has none."""
    times: pa.Array
    """In UTC, and null where the file has none. See `Posts.date_order_settled`."""

    def where(self, wanted: Mask) -> "PostBatch":
        columns = self.authors, self.texts, self.author_ids, self.times
        return PostBatch(*(column.filter(wanted) for column in columns))


@dataclass(frozen=True)
class PostsSummary:
    posts: int
    authors: int
    notes: list[Note]
    rows_read: int = 0
    repeats_merged: int = 0
    rows_skipped: int = 0
    first_time: str | None = None
    """In ISO 8601, like `last_time`. None if no post has a time."""
    last_time: str | None = None
    date_order_settled: bool = True
    skipped: list[Skipped] = field(default_factory=list)


class PostSource(Protocol):
    """`Posts`, or the same posts from storage. The attributes hold once they have been iterated."""

    share_read: float
    notes: list[Note]
    skipped: list[Skipped]
    repeats: int

    @property
    def date_order_settled(self) -> bool: ...

    def __iter__(self) -> Iterator[PostBatch]: ...

    def in_full(self) -> Iterator[pa.RecordBatch]:
        """The same posts, with the `BATCH_COLUMNS` and then the `PARTICULARS`."""


class Posts:
    """The posts of some files, as one dataset.

    Each iteration reads the files again, and then sets the attributes.
    """

    def __init__(self, files: Sequence[PostFile], progress: Progress = silent) -> None:
        self.files, self._progress = files, progress
        self._calendars = [file.calendar() for file in files]
        self.share_read = 0.0
        self.notes: list[Note] = []
        self.skipped: list[Skipped] = []
        self.repeats = 0

    @property
    def date_order_settled(self) -> bool:
        """False if times rest on a guess between day first and month first."""
        return not any(calendar.guessed for calendar in self._calendars)

    def __iter__(self) -> Iterator[PostBatch]:
        for rows in self.rows():
            yield PostBatch(*rows.select(BATCH_COLUMNS).filter(rows["is_counted"]).columns)

    def in_full(self) -> Iterator[pa.RecordBatch]:
        for rows in self.rows():
            yield rows.select([*BATCH_COLUMNS, *PARTICULARS.names]).filter(rows["is_counted"])

    def rows(self) -> Iterator[pa.RecordBatch]:
        """Every row as `tidy` gives it, repeats included, since they may name more reactions.

        Rows of one post have the same `identity`, and the first of them `is_counted` if it is
        `in_period`, which is that of the chosen dates.
        """
        with TemporaryFile() as spool:
            cut = CutReposts(spool)
            for rows in self._counted_rows():
                yield cut.hold(rows)
            for rows in cut.completed(self._rows_again()):
                self._progress("Completing reposts", None)
                yield rows

    def _counted_rows(self) -> Iterator[pa.RecordBatch]:
        identities, found, inside, ends = Identities(self.files), False, 0, []
        self.notes, self.skipped, self.repeats, people = [], [], 0, People()
        for index, (file, calendar) in enumerate(zip(self.files, self._calendars, strict=True)):
            report = Report(file.options.skip_bad_rows)
            period, outside = Period.parse(file.options.since, file.options.until), 0
            with _naming(index, len(self.files)):
                report.add(*_notes_on(file))
                for rows, posts in _tidy_rows(file, report, with_context=False):
                    self.share_read = (index + file.source.share_read) / len(self.files)
                    self._progress("Reading posts", self.share_read)
                    found, posts["written_author"] = True, posts["author"]
                    if not file.known.is_first:
                        posts["author"] = people.named(posts, index, file.has_display_names, report)
                    identity, first = identities.of(rows, posts, report)
                    self.repeats += int((~first).sum())
                    posts["time"] = calendar.read(rows, posts["time"], report)
                    posts["time"] = posts["time"].cast(pa.timestamp("us", "UTC"))
                    wanted = period.holds(microseconds(posts["time"]))
                    inside += int(wanted.sum())
                    outside += int((first & ~wanted).sum())
                    ends += _ends(posts["time"])
                    posts |= {"identity": identity, "is_counted": pa.array(first & wanted)}
                    posts["in_period"] = pa.array(wanted)
                    posts["file"] = pa.repeat(index, len(rows))
                    yield pa.record_batch(posts)
            identities.end_file(file, report)
            if outside:
                report.note(
                    "other_dates",
                    f"Left out {counted(outside, 'post')} not within the chosen dates.",
                    posts=outside,
                )
            notes = report.notes
            if len(self.files) > 1:
                notes = [note.at(file_label(index), file=index + 1) for note in notes]
            self.notes += notes
            self.skipped += [each for each in report.skipped if each.reason != REPEATED]
        if len(self.files) > _FEW_FILES:
            self.notes = _in_brief(self.notes, self.repeats)
        if not found:
            problem = f"The file has no usable posts. It needs {WANTED}."
            raise InputError(" ".join([problem, *self.notes]))
        if not inside and not any(file.source.stopped_early for file in self.files):
            raise nothing_in_period("post", min(ends, default=NO_TIME), max(ends, default=NO_TIME))

    def _rows_again(self) -> Iterator[pa.RecordBatch]:
        for file in self.files:
            for _, posts in _tidy_rows(file, Report(skip_bad_rows=True), with_context=True):
                self._progress("Completing reposts", file.source.share_read)
                yield pa.record_batch(posts)


def _ends(times: pa.Array) -> list[int]:
    """The first and the last, if there is any."""
    known = microseconds(times.drop_null())
    return [int(known.min()), int(known.max())] if len(known) else []


def _tidy_rows(
    file: PostFile, report: Report, with_context: bool
) -> Iterator[tuple[Rows, dict[str, pa.Array]]]:
    for cells in file.batches(report):
        rows, posts = cells.rows, tidy(cells.by_role, len(cells.rows), file.known)
        if not with_context:
            posts |= particulars(cells.by_role, posts, file.known)
        if (rounded := first_rounded(posts["author"])) is not None:
            raise rounded_id_error(rows, rounded, posts["author"][rounded].as_py())
        anonymous = is_blank(posts["author"])
        report.skip(rows, anonymous, "without an author")
        usable: Mask = ~anonymous
        if "counterpart" in cells.by_role:
            report.skip(rows, usable & ~np.asarray(filled(posts["text"])), "without a post")
            usable &= np.asarray(filled(posts["text"]))
        if "is_wanted" in cells.by_role and not with_context:
            context = np.isin(pc.ascii_lower(cells.by_role["is_wanted"]), ["0", "false"])
            report.skip(rows, usable & context, "that the file carries only as context")
            usable &= ~context
        if usable.all() and len(rows):
            yield rows, posts
        elif usable.any():
            yield rows.where(usable), {name: part.filter(usable) for name, part in posts.items()}


def _notes_on(file: PostFile) -> Iterator[Note]:
    def place(role: str) -> str:
        name = file.column_name(role)
        if name not in file.sample.header:
            return name.lower()
        return f"{'field' if file.format == 'JSON' else 'column'} {quoted(name)}"

    if file.recognised:
        yield Note("recognised", f"Recognised as {file.recognised}.", export=file.recognised)
    times = f", times from {place('time')}" if "time" in file.columns else ""
    yield Note(
        "post_columns",
        f"Authors were taken from {place('author')}{times} and texts from {place('text')}.",
    )


def _in_brief(notes: list[Note], repeats: int) -> list[Note]:
    """A year of daily exports would otherwise say the same things 365 times."""
    alike: dict[Note, list[Note]] = {}
    for note in notes:
        if note.values.get("reason") != REPEATED:
            alike.setdefault(note.without_place(), []).append(note)
    brief = [
        each[0]
        if len(each) == 1
        else said.at(f"In {len(each):,} files", file=None, files=len(each))
        for said, each in alike.items()
    ]
    if repeats:
        text = f"Skipped {counted(repeats, 'row')} {REPEATED}."
        brief.append(Note(SKIPPED_ROWS, text, rows=repeats, reason=REPEATED))
    return brief


def file_label(index: int) -> str:
    """What messages call one of several files, since the readers do not know users' names."""
    return f"File {index + 1}"


@contextmanager
def _naming(index: int, files: int) -> Iterator[None]:
    """Say which of several files an error is about."""
    try:
        yield
    except InputError as error:
        message = f"{file_label(index)}: {error}" if files > 1 else str(error)
        raise InputError(message, field=error.field) from None


class Authors:
    """Numbers the authors of a stream of posts, and adds up a value for each."""

    def __init__(self) -> None:
        self._names = Names()
        self._count = 0
        self.places: Ids = np.empty(0, np.int32)
        """For each spelling, its author's place in what `finish` gave."""
        self._totals = np.zeros(0)
        self._has_id = np.zeros(0, bool)
        self._ids = [pa.array([], pa.large_string())]
        self._id_owners = [np.zeros(0, np.int32)]

    def add(self, batch: PostBatch, values: np.ndarray | float) -> Ids:
        """Return the number of each post's spelling of its author."""
        numbers = self._names.number(batch.authors)
        self._count = max(self._count, int(numbers.max(initial=-1)) + 1)
        if self._count > len(self._totals):
            self._totals = np.append(self._totals, np.zeros(self._count))
            self._has_id = np.append(self._has_id, np.zeros(self._count, bool))
        np.add.at(self._totals, numbers, values)
        # An author's first post may lack the id that a later one has.
        rows = np.flatnonzero(np.asarray(filled(batch.author_ids)) & ~self._has_id[numbers])
        owners, firsts = np.unique(numbers[rows], return_index=True)
        self._has_id[owners] = True
        self._id_owners.append(owners)
        self._ids.append(batch.author_ids.take(rows[firsts]))
        return numbers

    def finish(self, report: Report) -> tuple[pa.Array, np.ndarray, pa.Array | None]:
        """Each author's name, total and, where the file has them, numeric id."""
        self.places = authors = np.arange(self._count, dtype=np.int32)
        names = self._names.finish(authors, None, report)
        owners = pa.array(authors[np.concatenate(self._id_owners)])
        places = pc.index_in(pa.array(np.arange(len(names), dtype=np.int32)), owners)
        ids = pa.concat_arrays(self._ids).take(places).fill_null("")
        totals = np.bincount(authors, self._totals[: self._count], len(names))
        return names, totals, ids if pc.any(filled(ids)).as_py() else None


def read_posts(
    paths: Path | Sequence[Path],
    options: PostsOptions | Sequence[PostsOptions] = AUTOMATIC,
    progress: Progress = silent,
) -> Posts:
    """Open files of posts. Only their starts are read here, so iterating may still raise.

    Args:
        paths: One file or several.
        options: How to read them: the same for all, or one for each file.
        progress: Is told the stage and the share done, and may raise `Cancelled`.
    """
    paths = [paths] if isinstance(paths, (Path, str)) else paths
    options = [options] * len(paths) if isinstance(options, PostsOptions) else options
    files = []
    for index, (path, how) in enumerate(zip(paths, options, strict=True)):
        with _naming(index, len(paths)):
            files.append(open_posts_or_log(path, how))
    return Posts(checked(files), progress)


def checked(files: list[PostFile]) -> list[PostFile]:
    """Find their columns. Posts and their comments have different ones, so a choice of the id or
    of what a post reacts to holds in the files that have that column."""
    for setting in ("id_column", "reacts_to_column"):
        lacking = [file for file in files if not file.sample.has(getattr(file.options, setting))]
        for file in lacking if len(lacking) < len(files) else ():
            file.options = replace(file.options, **{setting: ""})  # type: ignore[arg-type]
    for index, file in enumerate(files):
        with _naming(index, len(files)):
            file.columns  # noqa: B018  (raises if the author or the text is not found)
    return files


def summarise_posts(posts: PostSource, batches: Iterable[PostBatch] | None = None) -> PostsSummary:
    """Count the posts and their authors, and find the first and the last time.

    Args:
        posts: They are read once.
        batches: Those of the `posts`, where the caller reads them for a purpose of its own.
    """
    authors, report = Authors(), Report(skip_bad_rows=False)
    ends = []
    for batch in posts if batches is None else batches:
        authors.add(batch, 1)
        ends += _ends(batch.times)
    names, counts, _ = authors.finish(report)
    count, skipped = int(counts.sum()), sum(each.count for each in posts.skipped)
    return PostsSummary(
        posts=count,
        authors=len(names),
        notes=posts.notes + report.notes,
        rows_read=count + posts.repeats + skipped,
        repeats_merged=posts.repeats,
        rows_skipped=skipped,
        first_time=iso_time(min(ends, default=NO_TIME)),
        last_time=iso_time(max(ends, default=NO_TIME)),
        date_order_settled=posts.date_order_settled,
        skipped=posts.skipped,
    )
