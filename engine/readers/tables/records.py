"""Gathers what a parser finds into a table, so that it is read by the rules for every table."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.readers.tables.layout import Layout, sample_lines
from engine.readers.tables.splitting import Dialect, Rows, rows_of

MOST_COLUMNS = 200
_BATCH_ROWS = 1 << 14


class Records:
    """Rows with some fixed cells, then named attributes, each of which becomes a column."""

    def __init__(self, *fixed: str) -> None:
        self.count = 0
        self._fixed = fixed
        self._columns: dict[str, int] = {}
        self._batches: list[Rows] = []
        self._cells = [""]
        self._widths: list[int] = []
        self._lines: list[int] = []

    def add(self, line: int, cells: list[str], attributes: dict[str, str] | None = None) -> None:
        for name, value in attributes.items() if attributes else ():
            if (column := self._columns.get(name)) is None:
                if not value or len(self._columns) >= MOST_COLUMNS:
                    continue
                column = self._columns[name] = len(self._fixed) + len(self._columns)
            cells += [""] * (column + 1 - len(cells))
            cells[column] = value
        self._cells += cells
        self._widths.append(len(cells))
        self._lines.append(line)
        self.count += 1
        if len(self._lines) == _BATCH_ROWS:
            self._flush()

    def extend(self, rows: Rows) -> None:
        """Add rows that have only the fixed cells."""
        self._flush()
        self._batches += [rows] if len(rows) else []
        self.count += len(rows)

    def __iter__(self) -> Iterator[Rows]:
        self._flush()
        return iter(self._batches)

    def layout(self, separator: str = ",") -> Layout:
        header = [*self._fixed, *self._columns]
        sample = next((sample_lines(rows) for rows in self), [])
        return Layout(Dialect(separator), header, len(header), [], sample, [])

    def _flush(self) -> None:
        if self._lines:
            cells = pc.utf8_trim_whitespace(pa.array(self._cells, pa.large_string()))
            self._batches.append(rows_of(cells, np.array(self._widths), np.array(self._lines)))
            self._cells, self._widths, self._lines = [""], [], []
