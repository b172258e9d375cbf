"""Cuts text into rows and cells.

Arrow's CSV reader cannot split at runs of spaces, keep a row that lacks its last cells, or say on
which line a row began. One compiled pass does all three, so untidy files need no second, slower
parser with rules of its own.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
from numba import njit
from numpy.typing import NDArray

from engine.utils.arrays import Bytes, Counts, Ids

Mask = NDArray[np.bool_]

# What the splitter noticed about a row.
PLAIN, COMMENT, STRAY_QUOTE, OPEN_QUOTE = range(4)

_MOST_QUOTED_BYTES = 4 << 20
_TAB, _NEWLINE, _SPACE, _QUOTE, _HASH, _PERCENT, _BRACE = b'\t\n "#%{'


@dataclass(frozen=True)
class Dialect:
    separator: str
    """A space stands for any run of spaces and tabs."""
    comments: bool = True
    """Whether a line that starts with a lone # or % is a comment."""
    braces: bool = False
    """Whether a cell that starts with { runs to the end of its line, as NetworkX writes it."""
    spaces_too: bool = False
    """Whether a space may stand where a tab should, as it can among plain numbers."""


@dataclass(frozen=True)
class Rows:
    """A batch of rows, none of them empty. Every array has one entry per row."""

    text: bytes
    """Empty where the rows were not split from text."""
    cells: pa.Array
    """All the cells, trimmed and unquoted. Cell 0 is empty, and stands in for those missing."""
    first_cells: Ids
    lengths: Ids
    widths: Ids
    """The length without empty cells at the end."""
    lines: Counts
    positions: Ids
    kinds: Bytes

    def __len__(self) -> int:
        return len(self.lines)

    def cell_numbers(self, column: int) -> Ids:
        return np.where(column < self.widths, self.first_cells + column, 0)

    def column(self, column: int) -> pa.Array:
        return self.cells.take(self.cell_numbers(column))

    def row(self, row: int) -> list[str]:
        return list(self.cells.slice(self.first_cells[row], self.widths[row]).to_pylist())

    def written(self, row: int) -> str:
        """The first line of a row, as the file has it."""
        if not self.text:
            return " ".join(filter(None, self.row(row)))
        start = self.positions[row]
        return self.text[start : self.text.index(b"\n", start)].decode()

    def where(self, wanted: Mask) -> "Rows":
        if wanted.all():
            return self
        arrays = ("first_cells", "lengths", "widths", "lines", "positions", "kinds")
        return replace(self, **{name: getattr(self, name)[wanted] for name in arrays})


def rows_of(cells: pa.Array, widths: np.ndarray, lines: np.ndarray) -> Rows:
    """Rows from their cells end to end, which follow an empty cell 0."""
    widths = widths.astype(np.int32)
    firsts = (1 + np.cumsum(widths) - widths).astype(np.int32)
    kinds = np.full(len(widths), PLAIN, np.uint8)
    return Rows(b"", cells, firsts, widths, widths, lines.astype(np.int64), firsts, kinds)


def rows_of_columns(columns: Sequence[pa.Array], lines: np.ndarray) -> Rows:
    cells = pa.concat_arrays([pa.array([""], pa.large_string()), *columns])
    order = 1 + np.arange(len(cells) - 1).reshape(len(columns), -1).T.ravel()
    return rows_of(cells.take(np.append(0, order)), np.full(len(lines), len(columns)), lines)


def split(text: bytes, dialect: Dialect, line: int = 1, last: bool = True) -> tuple[Rows, int, int]:
    """Split whole lines, numbered from `line`. Also return the bytes used and the next line.

    Unless the text is the file's `last`, a row that is still inside quotes is left unused.
    """
    data, offsets, columns, lines, kinds, used, line = _split(
        np.frombuffer(text, np.uint8),
        ord(dialect.separator),
        dialect.comments,
        dialect.braces,
        dialect.spaces_too,
        line,
        last,
    )
    cells = pa.LargeStringArray.from_buffers(
        len(offsets) - 1, pa.py_buffer(offsets), pa.py_buffer(data)
    )
    first_cells, lengths, widths, positions = columns
    return Rows(text, cells, first_cells, lengths, widths, lines, positions, kinds), used, line


@njit(cache=True, nogil=True, inline="always")
def _is_padding(byte: int, separator: int) -> bool:
    return byte == _SPACE or (byte == _TAB and separator != _TAB)


@njit(cache=True, nogil=True)
def _closing_quote(text: Bytes, opening: int, separator: int) -> tuple[int, int]:
    """Where a quoted cell closes (-1 if never), and what that makes of its row."""
    position, broke_line = opening + 1, False
    while position < len(text):
        if text[position] != _QUOTE:
            broke_line |= text[position] == _NEWLINE
            position += 1
        elif text[position + 1] == _QUOTE:
            position += 2
        else:
            after = position + 1
            while _is_padding(text[after], separator):
                after += 1
            spaced = separator == _SPACE and after > position + 1
            if spaced or text[after] == separator or text[after] == _NEWLINE:
                return position, PLAIN
            return position, OPEN_QUOTE if broke_line else STRAY_QUOTE
    return -1, OPEN_QUOTE


@njit(cache=True, nogil=True)
def _split(
    text: Bytes,
    separator: int,
    comments: bool,
    braces: bool,
    spaces_too: bool,
    line: int,
    last: bool,
) -> tuple[Any, ...]:
    most_rows = len(text) // 2 + 1
    data, offsets = np.empty(len(text), np.uint8), np.empty(len(text) + 2, np.int64)
    columns = np.empty((4, most_rows), np.int32)
    lines, kinds = np.empty(most_rows, np.int64), np.empty(most_rows, np.uint8)
    offsets[:2] = 0
    also_separator = _TAB if separator == _SPACE else _SPACE if spaces_too else separator
    rows = size = at = 0
    cells = 1
    while at < len(text):
        row_at, first_cell, kind, width, breaks = at, cells, PLAIN, 0, 0
        while True:
            while _is_padding(text[at], separator):
                at += 1
            byte, closing = text[at], -1
            whole_line = braces and byte == _BRACE
            if comments and cells == first_cell and (byte == _HASH or byte == _PERCENT):  # noqa: SIM109
                after = text[at + 1]
                if after == byte or after == _NEWLINE or _is_padding(after, separator):  # noqa: SIM109
                    kind, whole_line = COMMENT, True
            elif byte == _QUOTE:
                closing, verdict = _closing_quote(text, at, separator)
                if closing < 0 and not last and len(text) - at < _MOST_QUOTED_BYTES:
                    found = columns[:, :rows], lines[:rows], kinds[:rows]
                    return data, offsets[: first_cell + 1], *found, row_at, line
                if verdict != PLAIN:
                    kind, closing = max(kind, verdict), -1

            if closing >= 0:
                at += 1
                while text[at] <= _SPACE:
                    breaks += text[at] == _NEWLINE
                    at += 1
                while at < closing:
                    data[size] = text[at]
                    size += 1
                    breaks += text[at] == _NEWLINE
                    at += 1 + (text[at] == _QUOTE)
                at += 1
            while True:
                byte = text[at]
                if byte == _NEWLINE or (
                    (byte == separator or byte == also_separator) and not whole_line  # noqa: SIM109
                ):
                    break
                data[size] = byte
                size += 1
                at += 1
            while size > offsets[cells] and data[size - 1] <= _SPACE:
                size -= 1
            cells += 1
            offsets[cells] = size
            if size > offsets[cells - 1]:
                width = cells - first_cell
            at += 1
            if byte == _NEWLINE:
                break
            if spaces_too and byte == _SPACE:
                while text[at] == _SPACE:
                    at += 1
                at += text[at] == _TAB
        if width:
            length = width if separator == _SPACE else cells - first_cell
            columns[0, rows], columns[1, rows] = first_cell, length
            columns[2, rows], columns[3, rows] = width, row_at
            lines[rows], kinds[rows] = line, kind
            rows += 1
        line += 1 + breaks
    return data, offsets[: cells + 1], columns[:, :rows], lines[:rows], kinds[:rows], at, line
