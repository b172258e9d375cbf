"""From rows that each hold a link, whatever format they came from, to numbered accounts."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.network.accounts import Accounts, as_text, name_keys
from engine.network.spill import Column, Scratch, Spool, slices
from engine.readers.accounts.attributes import with_columns
from engine.readers.links import Links
from engine.readers.networks.edge_columns import (
    EDGE_TABLE,
    SECOND_MODE,
    direction_in,
    require_column,
)
from engine.readers.networks.edge_list import EdgeList, NoLinks
from engine.readers.networks.edge_values import EdgeValues
from engine.readers.networks.log_columns import LogColumns
from engine.readers.networks.log_rows import LogRows
from engine.readers.networks.lookalikes import check_not_accounts
from engine.readers.networks.value_columns import find_value_column, suggest_values
from engine.readers.options import FIRST_EDITION, NetworkOptions
from engine.readers.report import Report
from engine.readers.tables.layout import Layout
from engine.readers.tables.names import Names
from engine.readers.tables.odd_headers import is_stranger
from engine.readers.tables.source import Source
from engine.readers.tables.splitting import Rows, rows_of_columns
from engine.utils.arrays import Ids
from engine.utils.errors import InputError
from engine.utils.progress import Progress
from engine.utils.wording import counted, examples, quoted

_LOOSE_COUNT_ROWS = 1000
_LEAST_BELOW = 3
_WORD = re.compile(r"[^\W\d_]{3,}(?:[ _][^\W\d_]+)*")


def read_links(
    edges: EdgeList,
    source: Source,
    options: NetworkOptions,
    report: Report,
    progress: Progress,
    scratch: Scratch | None = None,
) -> Links:
    if options.values == "learned":
        raise InputError(
            'The rule "learned" needs a file of posts, and this one holds links. '
            'Choose "in-degree" or "strength".',
            field="probabilities",
        )
    reader = _EdgeReader(edges, source, options, report, scratch)
    if edges.guessed:
        return _read_guessed(edges, source, reader, options, report, progress)
    for rows in edges.batches(report):
        progress("Reading links", source.share_read)
        reader.add(rows)
    return reader.finish(0)


def _read_guessed(
    edges: EdgeList,
    source: Source,
    reader: "_EdgeReader",
    options: NetworkOptions,
    report: Report,
    progress: Progress,
) -> Links:
    """A plain table's first line may be a link, a header or the counts of what follows."""
    layout, columns = edges.layout, edges.columns
    counts = _possible_counts(layout)
    # A first row that is shorter than the rest cannot be read like them, so it is held back.
    reads_more = reader.values is not None or edges.log.columns != LogColumns()
    held_back = counts is not None and layout.width > 2 and reads_more
    row_count, first_row = 0, None
    for rows in edges.batches(report):
        progress("Reading links", source.share_read)
        row_count += len(rows)
        if layout.dialect.separator == " ":
            short = (rows.widths > 1) & (rows.widths < layout.width)
            short &= (rows.lines > layout.sample[0].number) | (counts is None)
            report.mention(
                rows, short, "short_rows", "Read {rows} with fewer cells than the others as links"
            )
        if held_back and first_row is None:
            first_row = rows.where(rows.lines == layout.sample[0].number)
            rows = rows.where(rows.lines != layout.sample[0].number)
        reader.add(rows)

    first, start = layout.sample[0], 0
    may_have_titles = options.header is None and options.edition != FIRST_EDITION
    if (
        counts
        and source.stopped_early
        and (layout.width > 2 or counts[1] > max(counts[0], row_count))
    ):
        start = 0 if held_back else 1
        report.note(
            "possible_counts_line",
            f"Line {first.number} ({quoted(first.text)}) may be the counts of accounts and "
            "links. The import checks it against the rest.",
            line=first.number,
        )
    elif counts and reader.are_counts(*counts, row_count - 1, 0 if held_back else 1):
        start = 0 if held_back else 1
        report.note(
            "counts_line",
            f"Line {first.number} ({quoted(first.text)}) was read as the counts of accounts and "
            "links, not as a link.",
            line=first.number,
        )
    elif may_have_titles and not reads_more and reader.starts_with_titles():
        start = 1
        report.warn(
            "header_guessed",
            f"No other row names the accounts of line {first.number} ({quoted(first.text)}), so it "
            "was read as a header. If it is a link, choose no header.",
            line=first.number,
        )
    else:
        if first_row is not None:
            reader.add(first_row)
        if not layout.header and not (layout.holds_numbers(0) and layout.holds_numbers(1)):
            names = [cell for line in layout.sample[1:] for cell in line.cells[:2]]
            doubtful = len(set(names)) < len(names) and is_stranger(first, layout.sample[1:])
            whole = row_count == len(layout.sample)
            report.note(
                "no_header",
                f"No header was found, so line {first.number} ({quoted(first.text)}) was read as "
                "a link. If it is a header, title its columns Source and Target.",
                level="warning" if doubtful and whole else "info",
                line=first.number,
            )
    plain = len(layout.header) == layout.width == 2 and EDGE_TABLE.is_header(layout.titles)
    if (layout.header and not plain) or (columns.source, columns.target) != (0, 1):
        report.note(
            "link_columns",
            f"The accounts were taken from {layout.describe(columns.source)} "
            f"and {layout.describe(columns.target)}.",
            columns=[columns.source + 1, columns.target + 1],
        )
    links = reader.finish(start)
    is_chosen = None not in (options.source_column, options.target_column)
    may_refuse = not (source.stopped_early or is_chosen or options.edition == FIRST_EDITION)
    report.add(*check_not_accounts(layout, columns, links, may_refuse))
    return links


def _note_unused_values(edges: EdgeList, column: int | None, report: Report) -> None:
    column, meaning = suggest_values(edges.layout, edges.columns, column)
    if column is None or meaning not in ("count", "probability"):
        return
    noun, rule = ("strengths", "strength") if meaning == "count" else ("probabilities", "file")
    report.note(
        "unused_values",
        f"The numbers in {edges.layout.describe(column)} were not used. "
        f'To use them as {noun}, choose the probability rule "{rule}".',
        column=column + 1,
        rule=rule,
    )


def _possible_counts(layout: Layout) -> tuple[int, int] | None:
    cells = layout.sample[0].cells
    if layout.header or len(cells) != 2 or not all(c.isdecimal() and len(c) < 13 for c in cells):
        return None
    return int(cells[0]), int(cells[1])


def _largest(names: pa.Array) -> int | None:
    """None unless all the names are numbers."""
    if pc.all(pc.ascii_is_decimal(names)).as_py() and pc.max(pc.binary_length(names)).as_py() < 19:
        return int(pc.max(names.cast(pa.int64())).as_py())
    return None


class _EdgeReader:
    """Gathers the usable rows in columns, which move to the `scratch` when they grow long."""

    def __init__(
        self,
        edges: EdgeList,
        source: Source,
        options: NetworkOptions,
        report: Report,
        scratch: Scratch | None,
    ) -> None:
        layout, columns, meaning = edges.layout, edges.columns, options.values
        self._columns, self._nodes, self._report = columns, edges.nodes, report
        self._source, self._names = source, Names()
        self._sources, self._targets = Spool(np.int32, scratch), Spool(np.int32, scratch)
        self._mutual, self._rows_given = Spool(bool, scratch), 0
        self._lines = Spool(np.int64, scratch) if meaning == "probability" else None
        self._layout, self._log = layout, LogRows(edges.log, options, report, scratch)
        self.values = None
        self._declared = self._declare()
        require_column(layout, column := options.value_column, "value_column")
        if column in (columns.source, columns.target) and meaning != "ignore":
            raise InputError(
                f"The accounts and the values would both come from {layout.describe(column or 0)}. "
                "Choose another column for the values.",
                field="value_column",
            )
        if meaning == "ignore":
            _note_unused_values(edges, column, report)
            return
        if column is None:
            column = find_value_column(layout, columns, meaning, options.edition)
        is_time = column is not None and suggest_values(layout, columns, column)[1] == "time"
        if is_time and meaning == "strength" and options.value_column is None:
            report.warn(
                "times_not_strengths",
                f"The values in {layout.describe(column or 0)} look like times, so each row counts "
                "as 1. If they are strengths, choose that column for the values.",
                column=(column or 0) + 1,
            )
        elif column is not None:
            if is_time:
                report.warn(
                    "values_like_times",
                    f"The values in {layout.describe(column)} look like times. "
                    'If they are, choose "in-degree".',
                    column=column + 1,
                )
            self.values = EdgeValues(layout, column, meaning, report, scratch)
        elif meaning == "strength":
            report.note(
                "no_strengths", "The file has no column of strengths, so each row counts as 1."
            )
        else:
            raise InputError(
                "The file has no column of probabilities. Add one titled Probability, "
                'or choose "in-degree".',
                field="probabilities",
            )

    def _declare(self) -> Ids:
        declared = [np.empty(0, np.int32)]
        for rows in self._nodes or ():
            found, nameless = self._names.read(rows, 0)
            self._report.mention(
                rows, nameless, "nodes_without_id", "Left out the nodes without an id in {rows}"
            )
            declared.append(found[~nameless, 0])
        return np.concatenate(declared)

    def add(self, rows: Rows) -> None:
        source, target = self._columns.source, self._columns.target
        if not len(rows := self._log.choose(rows)):
            return
        self._rows_given += len(rows)
        if self._columns.two_mode:
            seconds = pc.replace_substring_regex(rows.column(target), "(.+)", rf"\1{SECOND_MODE}")
            pairs = rows_of_columns([rows.column(source), seconds], rows.lines)
            ends, lacking = self._names.read(pairs, 0, 1)
        else:
            ends, lacking = self._names.read(rows, source, target)
        kept = ~lacking
        if lacking.any():
            self._report.skip(rows, lacking, "without both accounts")
            rows, ends = rows.where(~lacking), ends[~lacking]
        if self.values is not None:
            usable = self.values.read(rows)
            rows, ends = rows.where(usable), ends[usable]
            kept[~lacking] = usable
        self._log.keep(kept)
        self._sources.append(ends[:, 0])
        self._targets.append(ends[:, 1])
        if self._lines is not None:
            self._lines.append(rows.lines)
        if self._columns.type is not None:
            types = rows.column(self._columns.type).dictionary_encode()
            ways = np.array([direction_in(word) for word in types.dictionary.to_pylist()], str)
            is_both = self._columns.direction == "both"
            mutual = ways != "directed" if is_both else ways == "undirected"
            self._mutual.append(mutual[np.asarray(types.indices)])

    def are_counts(self, accounts: int, links: int, rows_below: int, start: int) -> bool:
        """Whether a first line `accounts links` describes the rows from `start` on."""
        ends = self._ends(start)
        if links != rows_below:
            # The first rows mostly rule it out, which saves a pass over all of them.
            early = _largest(self._names.used(*(end[:_LOOSE_COUNT_ROWS] for end in ends)))
            if links < accounts or early is None or early > accounts:
                return False
        largest = _largest(names := self._names.used(*ends))
        fits_ids = largest is not None and accounts - largest in (0, 1)
        if links == rows_below:
            return rows_below > 0 and (fits_ids or accounts == len(names))
        return rows_below >= _LOOSE_COUNT_ROWS and fits_ids and links > (largest or 0)

    def starts_with_titles(self) -> bool:
        """Whether the first row is two plain words that stand apart from one connected whole."""
        first, *below = self._layout.sample
        words = first.cells[:2]
        if self._layout.header or self._source.stopped_early or len(below) < _LEAST_BELOW:
            return False
        if not all(map(_WORD.fullmatch, words)) or not is_stranger(first, below):
            return False
        ends = self._ends(1)
        if len(ends[0]) != self._rows_given - 1:
            return False
        names = name_keys(self._names.used(*ends))
        is_used = pc.any(pc.is_in(name_keys(as_text(words)), names)).as_py()
        return not is_used and len(names) <= len(ends[0]) + 1

    def finish(self, start: int) -> Links:
        sources, targets = self._ends(start)
        self._log.check(self._layout, not self._source.stopped_early)
        if not len(sources):
            problem = f"The file has no usable links. It needs {EDGE_TABLE.wanted}."
            raise NoLinks(" ".join([problem, *self._report.notes]))
        as_read = len(sources) == self._rows_given
        names = self._names.finish(sources, targets, self._report, self._declared, as_read)
        if self._columns.two_mode:
            self._report.warn(
                "two_mode",
                "The file links two kinds of thing, such as users and films, and either kind may "
                f'be chosen as an account. The names of the second end in "{SECOND_MODE.strip()}".',
            )
        direction, reason = self._columns.direction, self._columns.reason
        mutual = self._mutual.column(start)
        mutuals = sum(np.count_nonzero(mutual[part]) for part in slices(mutual))
        if len(mutual) and (mutuals == len(mutual)) != (direction == "both"):
            direction, reason = "both", "the file calls its links undirected"
            if mutuals < len(mutual):
                direction, reason = "forward", ""
        return Links(
            self._described(Accounts.named(names)),
            sources,
            targets,
            None if self.values is None else self.values.finish(start),
            None if self._lines is None else self._lines.column(start),
            direction,
            reason,
            mutual if direction != "both" and mutuals else None,
            self._log.timing(),
            self._log.kinds_found,
        )

    def _described(self, accounts: Accounts) -> Accounts:
        """Add what the file's own list of nodes says, which never stops an import."""
        if not self._nodes or not len(self._declared):
            return accounts
        known = int(self._declared.max()) + 1
        if known < len(accounts) and not self._source.stopped_early:
            some = examples(accounts.names(range(known, len(accounts))[:5]), len(accounts) - known)
            self._report.warn(
                "undeclared_nodes",
                f"Added {counted(len(accounts) - known, 'account')} that links use but the list "
                f"of nodes lacks: {some}.",
                accounts=len(accounts) - known,
            )
        if (layout := self._nodes.layout()).width == 1:
            return accounts
        own = Report(skip_bad_rows=True)
        try:
            accounts = with_columns(accounts, layout, self._nodes, own, key=0)
        except InputError as problem:
            own.note("nodes_unused", f"The nodes' labels and attributes were not used. {problem}")
        self._report.add(*(note.with_level("info") for note in own.notes))
        return accounts

    def _ends(self, start: int) -> tuple[Column, Column]:
        return self._sources.column(start), self._targets.column(start)
