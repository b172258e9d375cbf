"""What the start of a network file shows, so that a user can check the guesses before importing."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from engine.network.timeline import Timeline
from engine.readers.kinds import check_chosen
from engine.readers.links import Links, Timing
from engine.readers.networks.edge_list import EdgeList, NoLinks
from engine.readers.networks.edges import read_links
from engine.readers.networks.files import NetworkFile
from engine.readers.networks.log_rows import LogRows
from engine.readers.networks.reversal import reversal_warning
from engine.readers.networks.value_columns import suggest_values
from engine.readers.options import AUTOMATIC, NetworkOptions
from engine.readers.period import NO_TIME, nothing_in_period
from engine.readers.report import Report
from engine.readers.tables.layout import Layout
from engine.utils.errors import InputError, WrongKind
from engine.utils.notes import Note, warnings_in
from engine.utils.progress import silent

PREVIEW_BYTES = 1 << 20
TIMELINE_BYTES = 32 << 20
MOST_WORKBOOK_PREVIEW_BYTES = 64 << 20
_ROWS, _COLUMNS, _LETTERS, _TOP = 10, 200, 200, 5


@dataclass(frozen=True)
class Influencer:
    name: str
    """The label, where there is one."""
    links: int
    """How many accounts it influences, in the part of the file that was read."""


@dataclass
class NetworkPreview:
    """Filled in as far as the reading got. Columns are counted from 0."""

    format: str = ""
    """Such as Table, Workbook, Parquet, Adjacency matrix, GraphML or JSON."""
    problem: str | None = None
    """Why the file cannot be imported with these options."""
    looks_like: str = ""
    """Is "accounts" where the problem is that the file is a table of accounts."""
    complete: bool = False
    """Whether the whole file was seen."""
    needs_full_read: bool = False
    """Whether only an import can show the links."""
    is_posts: bool = False
    is_table: bool = False
    """Whether the header and the columns can be chosen."""
    encoding: str = ""
    sheets: list[str] = field(default_factory=list)
    sheet: str | None = None
    separator: str | None = None
    header: bool = False
    columns: list[str] = field(default_factory=list)
    """Each column's title, or "Column 3" where it has none."""
    rows: list[list[str]] = field(default_factory=list)
    source_column: int | None = None
    target_column: int | None = None
    value_column: int | None = None
    value_meaning: str = "none"
    """A suggestion: probability, count, time or none."""
    time_column: int | None = None
    """In a table of links, like the next two. To choose it, give the options its number from 1."""
    kind_column: int | None = None
    text_column: int | None = None
    kinds: dict[str, int] = field(default_factory=dict)
    """How many reactions of each kind there are, chosen or not, the commonest first."""
    timeline: Timeline | None = None
    """Of the chosen kinds. For a log it has all dates, so that some can be chosen from it."""
    timeline_complete: bool = False
    """Whether the kinds and the timeline are those of the whole file."""
    direction: str = "forward"
    """The detected one, whatever the options choose."""
    direction_reason: str = ""
    """Follows the word "as". Empty when the file declares nothing."""
    example: list[str] = field(default_factory=list)
    """A real row's two accounts. Read forward, the first influences the second."""
    top_forward: list[Influencer] = field(default_factory=list)
    top_reverse: list[Influencer] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)

    @property
    def warnings(self) -> list[Note]:
        return warnings_in(self.notes)


def preview_network(path: Path, options: NetworkOptions = AUTOMATIC) -> NetworkPreview:
    """Read about a megabyte. A problem with the file is returned in the preview, not raised.

    Args:
        path: The file.
        options: How to read it. What they leave open is guessed.
    """
    preview, report = NetworkPreview(), Report(options.skip_bad_rows)
    try:
        _fill(preview, NetworkFile(path, options, PREVIEW_BYTES), report)
    except InputError as error:
        preview.problem = str(error)
        preview.looks_like = error.looks_like if isinstance(error, WrongKind) else ""
    preview.notes = report.notes
    return preview


def _fill(preview: NetworkPreview, file: NetworkFile, report: Report) -> None:
    options = file.options
    preview.format, preview.encoding = file.format or "Table", file.source.encoding_found
    if book := file.source.workbook:
        preview.sheets = book.sheets
        if book.unpacked_bytes > MOST_WORKBOOK_PREVIEW_BYTES:
            preview.needs_full_read = True
            preview.sheet = book.find(options.sheet) if options.sheet else None
            report.note(
                "too_large_to_preview",
                "The workbook is too large to preview. Its import reports what was read.",
            )
            return
    file.open_table()
    if file.table:
        preview.is_table, preview.sheet = True, file.source.sheet
        preview.separator = None if book else file.table.layout.dialect.separator
        _show_rows(preview, file.table.layout)
    if file.holds_posts:
        preview.is_posts = True
        if links := file.links_of_small_posts(report):
            preview.complete = preview.timeline_complete = True
            preview.kinds, preview.timeline = links.kinds_found, _timeline(links.timing)
            _show_links(preview, links, file, report)
        preview.needs_full_read = not links
        return

    try:
        edges = file.edges(report, silent)
        _show_columns(preview, file, edges)
        _show_log(preview, file, edges, report)
        try:
            links = read_links(edges, file.source, options, report, silent)
        except InputError:
            # The direction can still be judged from the rows that are sound.
            lenient = replace(options, values="ignore", value_column=None)
            with suppress(InputError):
                links = read_links(edges, file.source, lenient, Report(True), silent)
                _show_links(preview, links, file, report)
            raise
    except NoLinks:
        if not file.source.stopped_early:
            raise
        preview.needs_full_read = True
        report.note(
            "links_beyond_preview",
            "The links start further down the file. Its import reports what was read.",
        )
        return
    preview.complete = not file.source.stopped_early
    preview.encoding = file.source.encoding_found
    _show_links(preview, links, file, report)


def _show_rows(preview: NetworkPreview, layout: Layout) -> None:
    lines = layout.sample[:_ROWS]
    width = min(max([layout.width, *(len(line.cells) for line in lines)]), _COLUMNS)

    def padded(cells: list[str]) -> list[str]:
        return [cell[:_LETTERS] for cell in (cells[:width] + [""] * width)[:width]]

    preview.header = bool(layout.header)
    preview.columns = [name or f"Column {i}" for i, name in enumerate(padded(layout.header), 1)]
    preview.rows = [padded(line.cells) for line in lines]


def _show_columns(preview: NetworkPreview, file: NetworkFile, edges: EdgeList) -> None:
    columns = edges.columns
    preview.format = file.format or preview.format
    if not edges.guessed:
        _show_rows(preview, edges.layout)
    preview.is_table = edges.guessed
    preview.source_column, preview.target_column = columns.source, columns.target
    preview.direction, preview.direction_reason = columns.direction, columns.reason
    preview.value_column, preview.value_meaning = suggest_values(
        edges.layout, columns, file.options.value_column, file.options.values
    )


def _show_log(preview: NetworkPreview, file: NetworkFile, edges: EdgeList, report: Report) -> None:
    """Times and kinds are quick to read without the accounts, so they are read much further."""
    columns = edges.log.columns
    preview.time_column, preview.kind_column = columns.time, columns.kind
    preview.text_column = columns.text
    if columns.time is None and columns.kind is None:
        return
    quiet = Report(skip_bad_rows=True)
    log = LogRows(edges.log, replace(file.options, since="", until=""), quiet)
    file.source.limit = PREVIEW_BYTES if file.source.workbook else TIMELINE_BYTES
    # Damage further down is for the import to report.
    with suppress(InputError):
        for rows in edges.batches(quiet):
            log.keep(np.ones(len(log.choose(rows)), bool))
        preview.timeline_complete = not file.source.stopped_early
    file.source.limit = PREVIEW_BYTES
    preview.kinds, preview.timeline = log.kinds_found, _timeline(timing := log.timing())
    if preview.timeline_complete:
        if preview.kinds:
            check_chosen(file.options.chosen_kinds or (), preview.kinds, report)
        if timing and not file.options.period.holds(timing.times[:]).any():
            known = (times := timing.times[:])[times != NO_TIME]
            raise nothing_in_period("row", known.min(), known.max())


def _timeline(timing: Timing | None) -> Timeline | None:
    if timing is None or not len(known := (times := timing.times[:])[times != NO_TIME]):
        return None
    return Timeline.of(known)


def _show_links(preview: NetworkPreview, links: Links, file: NetworkFile, report: Report) -> None:
    options = file.options
    preview.direction, preview.direction_reason = links.direction, links.reason
    sources, targets, count = links.sources[:], links.targets[:], len(links.accounts)
    if not len(rows := np.flatnonzero(sources != targets)):
        return
    shown = links.accounts.shown([sources[rows[0]], targets[rows[0]]])
    preview.example = [name[:_LETTERS] for name in shown]
    pairs = np.unique(sources[rows].astype(np.int64) * count + targets[rows])
    outs, ins = (np.bincount(end, minlength=count) for end in np.divmod(pairs, count))
    for top, degrees in ((preview.top_forward, outs), (preview.top_reverse, ins)):
        best = [int(i) for i in np.argsort(-degrees, kind="stable")[:_TOP] if degrees[i]]
        for name, account in zip(links.accounts.shown(best), best, strict=True):
            top.append(Influencer(name[:_LETTERS], int(degrees[account])))
    # The start of a sorted file is lopsided whichever way it points.
    if preview.complete and not preview.is_posts and links.mutual is None:
        direction = links.direction if options.direction == "auto" else options.direction
        ins, outs = (outs, ins) if direction == "reverse" else (ins, outs)
        if not file.states_direction(direction):
            report.add(*reversal_warning(links.accounts, ins, outs, direction))
