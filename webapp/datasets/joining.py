"""Several exports of one activity log as a single file, in which no reaction counts twice.

A reaction is known by its two accounts, its time and its kind. Rows that agree in all four count
as often as in the one file that has them most often, so real repeats stay.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from engine.facade.basics import (
    Counts,
    Flags,
    InputError,
    Note,
    Progress,
    counted,
    examples,
    quoted,
    silent,
)
from engine.facade.data import (
    NO_COLUMN,
    SKIPPED_ROWS,
    EdgeList,
    NetworkFile,
    NetworkOptions,
    Report,
    Rows,
    as_text,
    kind_of,
    name_keys,
)
from webapp.files import cache

_STAGE = "Joining the files"
_OF_ONE_FILE = (SKIPPED_ROWS, "title_lines", "cut_short_file")
"""The notes that the joined file can no longer give."""


class Unlike(InputError):
    def __init__(self, difference: str) -> None:
        super().__init__(f"{difference} Export it as before, or replace the data with it.")
        self.difference = difference


@dataclass(frozen=True)
class Joined:
    path: Path
    options: NetworkOptions
    repeats: int
    notes: list[Note]


@contextmanager
def joined(paths: Sequence[Path], options: NetworkOptions, progress: Progress) -> Iterator[Joined]:
    """The file has the first one's columns, and lasts as long as the block."""
    logs = _open(paths, options)
    first, report = logs[0], Report(options.skip_bad_rows)
    with cache.workspace() as folder:
        # The times are read from all rows together, since any file may show the order of dates.
        _write(every := folder / "all.csv", first, _rows_of(paths, logs, report, progress), "file")
        options = _reading_as(first, options)
        whole = _log_in(every, replace(options, skip_bad_rows=False))
        wanted = _first_sightings(whole, progress)
        _write(path := folder / "joined.csv", first, _kept(whole, wanted, progress))
        repeats = int((~wanted).sum())
        note = Note(
            "files_joined",
            f"Joined {len(paths):,} files, and left out {counted(repeats, 'row')} that an earlier "
            "file has too. Lines are numbered through all the files.",
            files=len(paths),
            repeats=repeats,
        )
        yield Joined(path, options, repeats, [note, *report.notes])


def require_alike(paths: Sequence[Path], options: NetworkOptions) -> None:
    """Raise unless the files can be joined. Only their starts are read."""
    logs = _open(paths, options)
    for path, log in zip(paths, logs, strict=True):
        _places(logs[0], log, path)


def _open(paths: Sequence[Path], options: NetworkOptions) -> list[EdgeList]:
    first = _log_in(paths[0], options)
    if first.log.times is None:
        raise InputError(
            "Only posts and activity logs can come in several files, and "
            f"{quoted(paths[0].name)} has no column of times. Replace the file instead."
        )
    # Their columns are found by the first file's, so nothing but the layout is asked of the others.
    layout = NetworkOptions(encoding=options.encoding, sheet=options.sheet, header=options.header)
    layout = replace(layout, separator=options.separator, source_column=0, target_column=1)
    return [first, *(_log_in(path, layout) for path in paths[1:])]


def _log_in(path: Path, options: NetworkOptions) -> EdgeList:
    with _naming(path):
        file = NetworkFile(path, options)
        file.open_table()
        if file.table and not file.holds_posts:
            return file.edges(Report(skip_bad_rows=True), silent)
    raise Unlike(f"{quoted(path.name)} is not a table of reactions.")


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"In {quoted(path.name)}: {error}", field=error.field) from None


def _places(first: EdgeList, other: EdgeList, path: Path) -> list[int | None]:
    """Where the other file has each of the first one's columns."""
    old, new, log = first.layout, other.layout, first.log.columns
    if not (old.header and new.header) or old.titles == new.titles:
        if old.width != new.width:
            raise Unlike(
                f"{quoted(path.name)} has {counted(new.width, 'column')}, but the log has "
                f"{old.width}."
            )
        return list(range(old.width))
    titles = (old.titles + [""] * old.width)[: old.width]
    places = [new.titles.index(name) if name and name in new.titles else None for name in titles]
    used = (first.columns.source, first.columns.target, log.time, log.clock, log.kind)
    if lost := [old.describe(c) for c in used if c is not None and places[c] is None]:
        raise Unlike(
            f"{quoted(path.name)} lacks the log's {lost[0]}. Its columns are "
            f"{examples(new.header)}."
        )
    return places


def _rows_of(
    paths: Sequence[Path], logs: list[EdgeList], report: Report, progress: Progress
) -> Iterator[list[pa.Array]]:
    """Each batch's columns, followed by the number of its file."""
    for number, (path, log) in enumerate(zip(paths, logs, strict=True)):
        places, own = _places(logs[0], log, path), Report(report.skip_bad_rows)
        with _naming(path):
            for rows in log.batches(own):
                progress(_STAGE, number / len(logs))
                blank = _repeated("", rows)
                columns = [blank if place is None else rows.column(place) for place in places]
                yield [*columns, _repeated(str(number), rows)]
        if lacking := _lacking(logs[0], places):
            report.note("columns_lacking", f"{quoted(path.name)} lacks the log's {lacking}.")
        told = (note for note in own.notes if note.code in _OF_ONE_FILE)
        report.add(*(note.at(f"In {quoted(path.name)}") for note in told))


def _lacking(first: EdgeList, places: list[int | None]) -> str:
    return " and ".join(first.layout.describe(c) for c, at in enumerate(places) if at is None)


def _repeated(text: str, rows: Rows) -> pa.Array:
    return pa.repeat(pa.scalar(text, pa.large_string()), len(rows))


def _write(path: Path, like: EdgeList, batches: Iterable[list[pa.Array]], *extra: str) -> None:
    """With the columns titled `extra` after those of the file that it is `like`."""
    width, header = like.layout.width + len(extra), like.layout.header
    schema = pa.schema({name: pa.large_string() for name in map(str, range(width))})
    style = csv.WriteOptions(include_header=False, delimiter=_separator(like))
    with csv.CSVWriter(str(path), schema, write_options=style) as writer:
        if header:
            titles = [*header, *[""] * like.layout.width][: like.layout.width] + list(extra)
            writer.write_table(pa.table([as_text([name]) for name in titles], schema=schema))
        for columns in batches:
            writer.write_table(pa.table(columns, schema=schema))


def _separator(like: EdgeList) -> str:
    """Its own where it can be, since semicolons go with decimal commas."""
    return like.layout.dialect.separator.replace(" ", ",").replace("\t", ",")


def _reading_as(first: EdgeList, options: NetworkOptions) -> NetworkOptions:
    """Nothing is guessed anew, so that the joined file means what the first one did."""
    ends, log = first.columns, first.log.columns
    time, kind, text = (
        NO_COLUMN if c is None else str(c + 1) for c in (log.time, log.kind, log.text)
    )
    return replace(
        options, encoding="utf-8", sheet=None, separator=_separator(first),
        header=bool(first.layout.header), source_column=ends.source, target_column=ends.target,
        direction=ends.direction if options.direction == "auto" else options.direction,
        time_column=time, kind_column=kind, text_column=text,
    )  # fmt: skip


def _first_sightings(whole: EdgeList, progress: Progress) -> Flags:
    """For each row, whether no earlier file has it."""
    ends, log, quiet = whole.columns, whole.log, Report(skip_bad_rows=True)
    assert log.times
    parts: dict[str, list[pa.Array]] = {name: [] for name in ("a", "b", "time", "kind", "file")}
    for rows in whole.batches(quiet):
        progress(_STAGE, None)
        parts["a"].append(name_keys(rows.column(ends.source)))
        parts["b"].append(name_keys(rows.column(ends.target)))
        parts["time"].append(pa.array(log.times.read(rows, log.columns.written_times(rows), quiet)))
        parts["kind"].append(_kinds(rows, log.columns.kind))
        parts["file"].append(rows.column(whole.layout.width - 1))
    *key, files = (_numbered(pa.chunked_array(chunks)) for chunks in parts.values())
    order = np.lexsort(key)  # It is stable, so alike rows stay in the order of their files.
    new_reaction = np.logical_or.reduce([_changes(column[order]) for column in key])
    # The third of its kind in one file is the third of its kind in any other.
    starts = np.flatnonzero(new_reaction | _changes(files[order]))
    places = np.arange(len(order)) - np.repeat(starts, np.diff(starts, append=len(order)))
    _, firsts = np.unique(new_reaction.cumsum() * (places.max() + 1) + places, return_index=True)
    wanted = np.zeros(len(order), bool)
    wanted[order[firsts]] = True
    return wanted


def _kinds(rows: Rows, column: int | None) -> pa.Array:
    if column is None:
        return _repeated("", rows)
    written = rows.column(column).dictionary_encode()
    return as_text([kind_of(kind) for kind in written.dictionary.to_pylist()]).take(written.indices)


def _numbered(values: pa.ChunkedArray) -> Counts:
    return np.asarray(pc.index_in(values, values.unique()))


def _changes(values: Counts) -> Flags:
    return np.append(True, values[1:] != values[:-1])


def _kept(whole: EdgeList, wanted: Flags, progress: Progress) -> Iterator[list[pa.Array]]:
    done = 0
    for rows in whole.batches(Report(skip_bad_rows=True)):
        progress(_STAGE, None)
        kept, done = rows.where(wanted[done : done + len(rows)]), done + len(rows)
        yield [kept.column(column) for column in range(whole.layout.width - 1)]
