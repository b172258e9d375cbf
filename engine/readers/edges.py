"""Edge tables: delimited text with a link on each row."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.accounts import Accounts
from engine.arrays import Ids
from engine.errors import InputError
from engine.progress import Progress
from engine.readers.edge_columns import (
    EDGE_TABLE,
    UNDIRECTED,
    EdgeColumns,
    find_edge_columns,
    find_value_column,
)
from engine.readers.edge_values import EdgeValues
from engine.readers.layout import Layout
from engine.readers.links import Links
from engine.readers.names import Names
from engine.readers.report import Report
from engine.readers.splitting import Rows
from engine.readers.table import Table
from engine.readers.wording import quoted

_LOOSE_COUNT_ROWS = 1000


def read_edge_table(table: Table, meaning: str, report: Report, progress: Progress) -> Links:
    layout = table.layout
    columns = find_edge_columns(layout)
    reader = _EdgeReader(layout, columns, meaning, report)
    counts = _possible_counts(layout)
    # A first row that is shorter than the rest cannot be read like them, so it is held back.
    held_back = counts is not None and layout.width > 2 and reader.values is not None
    row_count, first_row = 0, None
    for rows in table.batches(report):
        progress("Reading links", table.source.share_read)
        row_count += len(rows)
        if layout.dialect.separator == " ":
            short = (rows.widths > 1) & (rows.widths < layout.width)
            short &= (rows.lines > layout.sample[0].number) | (counts is None)
            report.mention(rows, short, "Read {rows} with fewer cells than the others as links")
        if held_back and first_row is None:
            first_row = rows.where(rows.lines == layout.sample[0].number)
            rows = rows.where(rows.lines != layout.sample[0].number)
        reader.add(rows)

    first, start = layout.sample[0], 0
    if counts and reader.are_counts(*counts, row_count - 1, 0 if held_back else 1):
        start = 0 if held_back else 1
        report.note(
            f"Line {first.number} ({quoted(first.text)}) was read as the counts of accounts and "
            "links, not as a link."
        )
    else:
        if first_row is not None:
            reader.add(first_row)
        if not layout.header and not (layout.holds_numbers(0) and layout.holds_numbers(1)):
            report.note(
                f"No header was found, so line {first.number} ({quoted(first.text)}) was read as "
                "a link. If it is a header, title its columns Source and Target."
            )
    if layout.header and (layout.width > 2 or not EDGE_TABLE.is_header(layout.titles)):
        report.note(
            f"The accounts were taken from {layout.describe(columns.source)} "
            f"and {layout.describe(columns.target)}."
        )
    return reader.finish(start)


def _possible_counts(layout: Layout) -> tuple[int, int] | None:
    cells = layout.sample[0].cells
    if layout.header or len(cells) != 2 or not all(c.isdecimal() and len(c) < 13 for c in cells):
        return None
    return int(cells[0]), int(cells[1])


class _EdgeReader:
    """Gathers the usable rows in byte arrays, which grow without a second copy in memory."""

    def __init__(self, layout: Layout, columns: EdgeColumns, meaning: str, report: Report) -> None:
        self._columns, self._report = columns, report
        self._names = Names()
        self._sources, self._targets, self._mutual = bytearray(), bytearray(), bytearray()
        self._lines = bytearray() if meaning == "probability" else None
        self.values = None
        if meaning == "ignore":
            return
        if (column := find_value_column(layout, columns, meaning)) is not None:
            self.values = EdgeValues(layout, column, meaning, report)
        elif meaning == "strength":
            report.note("The file has no column of strengths, so each row counts as 1.")
        else:
            raise InputError(
                "The file has no column of probabilities. Add one titled Probability, "
                'or choose "in-degree".',
                field="probabilities",
            )

    def add(self, rows: Rows) -> None:
        ends, lacking = self._names.read(rows, self._columns.source, self._columns.target)
        if lacking.any():
            self._report.skip(rows, lacking, "without both accounts")
            rows, ends = rows.where(~lacking), ends[~lacking]
        if self.values is not None:
            usable = self.values.read(rows)
            rows, ends = rows.where(usable), ends[usable]
        self._sources += ends[:, 0].tobytes()
        self._targets += ends[:, 1].tobytes()
        if self._lines is not None:
            self._lines += rows.lines.tobytes()
        if self._columns.type is not None:
            types = pc.ascii_lower(rows.column(self._columns.type))
            self._mutual += np.asarray(pc.is_in(types, pa.array(UNDIRECTED, types.type))).tobytes()

    def are_counts(self, accounts: int, links: int, rows_below: int, start: int) -> bool:
        """Whether a first line `accounts links` describes the rows from `start` on."""
        names = self._names.used(*self._ends(start))
        largest = None
        if len(names) and pc.all(pc.match_substring_regex(names, r"^[0-9]{1,18}$")).as_py():
            largest = pc.max(names.cast(pa.int64())).as_py()
        fits_ids = largest is not None and accounts - largest in (0, 1)
        if links == rows_below:
            return rows_below > 0 and (fits_ids or accounts == len(names))
        return rows_below >= _LOOSE_COUNT_ROWS and fits_ids and links > (largest or 0)

    def finish(self, start: int) -> Links:
        sources, targets = self._ends(start)
        if not len(sources):
            problem = f"The file has no usable links. It needs {EDGE_TABLE.wanted}."
            raise InputError(" ".join([problem, *self._report.notes]))
        names = self._names.finish(sources, targets, self._report)
        direction, reason = self._columns.direction, self._columns.reason
        mutual = np.frombuffer(self._mutual, bool)[start:]
        if len(mutual) and mutual.all():
            direction, reason = "both", "the file calls its links undirected"
        return Links(
            Accounts.named(names),
            sources,
            targets,
            None if self.values is None else self.values.finish()[start:],
            None if self._lines is None else np.frombuffer(self._lines, np.int64)[start:],
            direction,
            reason,
            mutual if direction != "both" and mutual.any() else None,
        )

    def _ends(self, start: int) -> tuple[Ids, Ids]:
        sources, targets = (np.frombuffer(end, np.int32) for end in (self._sources, self._targets))
        return sources[start:], targets[start:]
