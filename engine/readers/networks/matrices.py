"""Adjacency matrices: a cell that is not 0 links the account of its row to that of its column."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.network.accounts import as_text
from engine.readers.networks.edge_columns import EdgeColumns, has_named_ends
from engine.readers.networks.edge_list import EdgeList
from engine.readers.report import Report
from engine.readers.tables.layout import NO_VALUE, Layout, Line, first_lines, title
from engine.readers.tables.numbers import TOTALS, is_number
from engine.readers.tables.records import Records
from engine.readers.tables.splitting import COMMENT, Mask, Rows, rows_of_columns
from engine.readers.tables.table import Table
from engine.utils.errors import InputError
from engine.utils.progress import Progress
from engine.utils.wording import quoted

_NO_LINK = "|".join([r"-?0*[.,]?0*(e[-+]?[0-9]+)?\s?%?", "false|no|faux|falsch", *NO_VALUE[1:]])
_NOT_A_NUMBER = "has a cell that is not a number. Write a number there, or 0 for no link."
_MARKS = ("x", "true", "yes", "vrai", "wahr", "✓")
_BIT = re.compile(r"[01]([.,]0*(e\+00)?)?")


@dataclass(frozen=True)
class Matrix:
    column_names: list[str] | None
    has_row_names: bool
    width: int
    """Without the column of names."""
    first_line: int
    has_totals: bool = False
    """Whether one more column sums the others."""


def find_matrix(layout: Layout) -> Matrix | None:
    """How the table is a matrix, if it is. Its top row may have been taken for data or a title."""
    sample = layout.sample
    tops = [(layout.header, sample)] if layout.header else [(sample[0].cells, sample[1:])]
    if layout.above and not layout.header:
        above = first_lines(f"{layout.above[-1]}\n".encode(), layout.dialect)
        tops += [(line.cells, sample) for line in above if line.kind != COMMENT]
    # Under Source and Target, a short first row is a link without its value.
    is_first_link = has_named_ends(layout) and len(sample[0].cells) < layout.width
    if sample[1:] and ((layout.header and not is_first_link) or not sample[0].cells[0]):
        tops.append((sample[0].cells, sample[1:]))  # below a row that names groups of columns
    tops = [(top, [line for line in body if not _is_total(line.cells[0])]) for top, body in tops]
    for top, body in tops:
        fits = len(body) > 1 and len(top) > 1 and _holds_cells(body, 1)
        if fits and (found := _named_both_ways(top, body, has_named_ends(layout))):
            return found
    if has_named_ends(layout) or layout.width < 3:
        return None
    for top, body in tops:
        _refuse_if_untidy(top, body)

    rows, width = [line.cells for line in sample], layout.width
    top, body = tops[0]
    if _holds_cells(body, 0) and len(top) == width and body:
        in_order = top in ([str(i + first) for i in range(width)] for first in (0, 1))
        words = not any(map(is_number, top))
        if (in_order or words) and _is_square([line.cells for line in body], width):
            return Matrix(top, False, width, body[0].number)
    if layout.header:
        return None
    if _holds_cells(sample, 0) and _is_square(rows, width):
        return Matrix(None, False, width, sample[0].number)
    named = not any(is_number(row[0]) for row in rows) and len({r[0] for r in rows}) == len(rows)
    if named and _holds_cells(sample, 1) and _is_square([row[1:] for row in rows], width - 1):
        return Matrix(None, True, width - 1, sample[0].number)
    if width > 3 and len(rows) > 2 and all(_BIT.fullmatch(cell) for row in rows for cell in row):
        raise InputError(
            f"The file looks like a matrix, but its {width} columns do not match its rows. "
            "Name the accounts in its first row and first column."
        )
    return None


def _refuse_if_untidy(top: list[str], body: list[Line]) -> None:
    """Columns of numbers that are titled with the rows' own names are never a list of links,
    nor is a square of them whose column of names is empty."""
    names = {cell for line in body for cell in (line.cells[0], line.cells[-1])}
    shared = [i for i, cell in enumerate(top) if cell and cell in names and not is_number(cell)]
    cells = [cell for line in body for i in shared[:20] for cell in line.cells[i : i + 1] if cell]
    nameless = len(top) > 3 and not any(line.cells[0] for line in body) and _holds_cells(body, 1)
    if (len(shared) > 1 and sum(map(is_number, cells)) > 0.6 * len(cells)) or (
        nameless and _is_square([line.cells[1:] for line in body], len(top) - 1)
    ):
        raise InputError(
            "The file looks like an adjacency matrix, but cannot be read as one. Put the accounts' "
            "names in the first row and the first column, and only numbers in the other cells."
        )


def _is_total(name: str) -> bool:
    return bool(re.fullmatch(TOTALS, name, re.I))


def _named_both_ways(top: list[str], body: list[Line], named_ends: bool) -> Matrix | None:
    labels = [line.cells[0] for line in body]
    width = max(max(len(line.cells) for line in body) - 1, len(top) - 1)
    names = top[len(top) - width :] if len(top) >= width else []
    if len(set(labels)) < len(labels) or len(set(names)) < width or width < 2 or not all(names):
        return None
    has_corner = len(top) > width
    has_totals = _is_total(names[-1])
    names, width = names[: width - has_totals], width - has_totals
    same = {title(label) for label in labels} <= {title(name) for name in names}
    if all(map(is_number, names)) and (not has_corner or is_number(top[0])):
        # Plain numbers are more often the first rows of a list of links.
        fits = labels == names and not has_corner and width > 2
        fits |= labels == names[: len(labels)] and len(labels) > 3
    else:
        fits = same and (len(labels) == width or len(labels) > 10 or not top[0])
        fits |= len(labels) == width and all(map(_is_same, names, labels, range(1, width + 1)))
        if not fits and not named_ends and not top[0]:
            # Rows and columns of different things, unless the first column only counts rows.
            cells = [cell for line in body for cell in line.cells[1:]]
            fits = not all(map(str.isdigit, labels)) or (
                width > 3 and 2 * int(is_link(as_text(cells)).sum()) < width * len(body)
            )
    return Matrix(names, True, width, body[0].number, has_totals) if fits else None


def _is_same(column: str, row: str, position: int) -> bool:
    """R turns a column's name "Ana Lee" into Ana.Lee, "7" into X7, and none into V1."""
    return title(column) in (title(row), f"x{title(row)}", f"v{position}")


def _holds_cells(body: list[Line], start: int) -> bool:
    cells = {cell.casefold() for line in body[:50] for cell in line.cells[start : start + 200]}
    odd = {cell for cell in cells if not (is_number(cell) or re.fullmatch(_NO_LINK, cell))}
    return len(odd - set(_MARKS)) <= (len(body) > 3 and len(body[0].cells) > 4)


def _is_square(rows: list[list[str]], width: int) -> bool:
    """Whether rows without names are a matrix, and not just as many links as columns."""
    if len(rows) > width or (len(rows) < width <= 12) or any(len(row) != width for row in rows):
        return False
    if width > 12:
        return True
    empty_diagonal = not is_link(as_text(row[i] for i, row in enumerate(rows))).any()
    return empty_diagonal or all(_BIT.fullmatch(cell) for row in rows for cell in row)


def is_link(cells: pa.Array) -> Mask:
    distinct = cells.dictionary_encode()
    plain = pc.utf8_normalize(distinct.dictionary, "NFKD")  # A full-width zero is a zero.
    none = pc.match_substring_regex(plain, f"(?i)^({_NO_LINK})$")
    return ~np.asarray(none)[np.asarray(distinct.indices)]


def read_matrix(table: Table, matrix: Matrix, report: Report, progress: Progress) -> EdgeList:
    report.add(*table.source.notes)
    labels: list[str] = []
    found = []
    for rows in table.all_rows():
        progress("Reading the matrix", table.source.share_read)
        rows = rows.where((rows.lines >= matrix.first_line) & (rows.kinds != COMMENT))
        if matrix.has_row_names and matrix.column_names:
            names = rows.column(0).to_pylist()
            totals = np.array([_is_total(n) and n not in matrix.column_names for n in names], bool)
            report.skip(rows, totals, "of totals")
            rows = rows.where(~totals)
        found.append(_links(rows, matrix, len(labels), table.layout.dialect.separator))
        labels += rows.column(0).to_pylist()
    row_names, column_names = _names(matrix, labels, table.source.stopped_early, report)

    nodes, links = Records("Id"), Records("Row", "Column", "Value")
    for names in (row_names, column_names):
        nodes.extend(rows_of_columns([names], np.full(len(names), matrix.first_line)))
    for row, column, cells, lines in found:
        marked = pc.is_in(pc.utf8_lower(cells), as_text(_MARKS))
        ends = row_names.take(row), column_names.take(column)
        rows = rows_of_columns([*ends, pc.if_else(marked, "1", cells)], lines)
        words = [cell for cell in rows.column(2).unique().to_pylist() if not is_number(cell)]
        wrong = np.asarray(pc.is_in(rows.column(2), as_text(words)))
        report.reject(rows, wrong, "with a cell that is not a number", lambda _: _NOT_A_NUMBER)
        links.extend(rows.where(~wrong))
    report.note(
        "matrix",
        "The table was read as an adjacency matrix, from each row to the columns it marks.",
    )
    layout = links.layout(table.layout.dialect.separator)
    return EdgeList(layout, EdgeColumns(0, 1), lambda _: links, nodes)


def _links(
    rows: Rows, matrix: Matrix, rows_before: int, separator: str
) -> tuple[np.ndarray, np.ndarray, pa.Array, np.ndarray]:
    """The row, column, text and line of each cell that makes a link."""
    widths = rows.widths - matrix.has_row_names
    widths -= matrix.has_totals & (widths > matrix.width)
    # Without a separator to hold its place, a missing cell would shift the rest.
    if (wrong := (widths != matrix.width) if separator == " " else (widths > matrix.width)).any():
        raise InputError(
            f"Line {rows.lines[wrong][0]} ({quoted(rows.written(int(wrong.argmax())))}) has "
            f"{widths[wrong][0]} cells, but the matrix has {matrix.width} columns. Correct it."
        )
    row = np.repeat(np.arange(len(rows)), widths)
    column = np.arange(len(row)) - (np.cumsum(widths) - widths)[row]
    cells = rows.cells.take(rows.first_cells[row] + matrix.has_row_names + column)
    wanted = is_link(cells)
    return rows_before + row[wanted], column[wanted], cells.filter(wanted), rows.lines[row[wanted]]


def _names(
    matrix: Matrix, labels: list[str], partial: bool, report: Report
) -> tuple[pa.Array, pa.Array]:
    columns, height = matrix.column_names, len(labels)
    numbers = [str(i) for i in range(1, matrix.width + 1)]
    if columns and matrix.has_row_names:
        if height == matrix.width and all(map(_is_same, columns, labels, range(1, height + 1))):
            return as_text(labels), as_text(labels)
        if not partial and not set(map(title, labels)) & set(map(title, columns)):
            report.warn(
                "two_mode",
                "The matrix's rows and columns name different things, and either kind may be "
                'chosen as an account. To link them both ways, choose the direction "both".',
            )
        return as_text(labels), as_text(columns)
    if height > matrix.width or (height < matrix.width and not partial):
        raise InputError(
            f"The file looks like a matrix, but has {height:,} rows and {matrix.width:,} columns. "
            "Name the accounts in its first row and first column."
        )
    names = as_text(labels + numbers[height:] if matrix.has_row_names else columns or numbers)
    return names, names
