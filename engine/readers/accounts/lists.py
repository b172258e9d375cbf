"""Plain lists of accounts: those to include, exclude, choose from or score."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from engine.network.accounts import as_text
from engine.network.handles import handles_in
from engine.readers.accounts.columns import ACCOUNTS, FACTS, SURE_ACCOUNTS
from engine.readers.report import Report
from engine.readers.tables.formats import require_delimited
from engine.readers.tables.layout import Kind, title, titled
from engine.readers.tables.names import Names
from engine.readers.tables.numbers import is_number
from engine.readers.tables.source import CODE_FENCE, Source
from engine.readers.tables.splitting import COMMENT, OPEN_QUOTE, Dialect, Rows, rows_of, split
from engine.readers.tables.table import Table
from engine.utils.errors import InputError
from engine.utils.notes import Note
from engine.utils.wording import counted, quoted

MOST_LIST_BYTES = 64 << 20
_LIST = Kind(
    "an account on each row",
    lambda titles: bool(titled(titles, SURE_ACCOUNTS)),
    sheets="list|account",
)
_HEADER_WITHIN = 10
_FRACTION = re.compile(r"-?\d*[.,]\d*[1-9]\d*")
_BULLET = re.compile(r"^(?:[-*•]|\d{1,4}[.)])\s+")
# An export puts an apostrophe before what a spreadsheet would take for a formula.
_GUARD = re.compile(r"^'(?=\s*[=+\-@＝＋－＠])")

Row = tuple[int, list[str]]


@dataclass(frozen=True)
class AccountList:
    names: list[str]
    """In the order given, without repeats."""
    notes: list[Note]


def read_account_list(path: Path, encoding: str = "auto", sheet: str | None = None) -> AccountList:
    """Read the names in a list of accounts, each once and in the order given.

    Args:
        path: The file.
        encoding: The name of its text encoding, or "auto" to detect it.
        sheet: The sheet to read, if it is a workbook. None leaves the choice to the reader.
    """
    source = Source(path, encoding)
    if source.workbook:
        source = Table.open(path, _LIST, sheet=sheet).source
    source.limit = MOST_LIST_BYTES
    require_delimited(source.head(1 << 12), _LIST.wanted)
    text = b"".join(source.blocks())
    if source.stopped_early:
        raise InputError(
            f"The list is over {MOST_LIST_BYTES >> 20} MB. Keep only the column of accounts."
        )
    return _parse(text, source.notes, "," if source.workbook else None)


def parse_account_list(text: str) -> AccountList:
    """Read names that were typed or pasted: one a row, or with commas between them."""
    text = re.sub(CODE_FENCE, "", "\n".join(text.removeprefix("\ufeff").splitlines()))
    return _parse(f"{text}\n".encode(errors="replace"), [], None)


def _parse(text: bytes, notes: list[Note], separator: str | None) -> AccountList:
    report = Report(skip_bad_rows=False)
    report.add(*notes)
    found = [
        (line, name)
        for line, cell in _cells(_rows(text, separator), report)
        for name in (cell.split() if re.fullmatch(r"(@\S+\s+)+@\S+", cell) else [cell])
    ]
    cells = handles_in(as_text(["", *(_name(cell) for _, cell in found)]))
    rows = rows_of(cells, np.ones(len(found)), np.array([line for line, _ in found]))
    names = Names()
    numbers, blank = names.read(rows, 0)
    if blank.all():
        raise InputError(f"The list has no accounts. It needs {_LIST.wanted}.")
    listed = numbers[~blank, 0]
    distinct = names.finish(listed, None, report)
    if repeats := len(listed) - len(distinct):
        report.note(
            "repeated_names", f"Left out {counted(repeats, 'repeated name')}.", names=repeats
        )
    return AccountList(distinct.to_pylist(), report.notes)


def _rows(text: bytes, separator: str | None) -> list[Row]:
    declared = re.match(rb'\s*"?sep=([\t;,|])"?[\t;,| ]*\n', text, re.I)
    skip = declared[0].count(b"\n") if declared else 0
    choices = separator or (declared[1].decode() if declared else "\t;,|")
    readings = [split(text, Dialect(each))[0] for each in choices]
    rows = max(readings, key=_separator_fit)
    rows = rows.where((rows.kinds != COMMENT) & (rows.lines > skip))
    if (unclosed := rows.kinds == OPEN_QUOTE).any():
        raise InputError(
            f"Line {rows.lines[unclosed][0]} opens a quotation mark that is not closed. "
            "Close or remove it."
        )
    cells = rows.cells.to_pylist()
    places = zip(rows.lines.tolist(), rows.first_cells.tolist(), rows.widths.tolist(), strict=True)
    return [(line, cells[first : first + width]) for line, first, width in places]


def _separator_fit(rows: Rows) -> tuple[int, int]:
    """How many rows it splits, and how many it shows to be empty."""
    return int((rows.lengths[rows.kinds != COMMENT] > 1).sum()), -len(rows)


def _cells(rows: list[Row], report: Report) -> list[tuple[int, str]]:
    """The cells that name accounts: one column of a table, or else all of them."""
    if not rows:
        return []
    widest = max(len(cells) for _, cells in rows[: 2 * _HEADER_WITHIN])
    for index, (line, cells) in enumerate(rows[: min(_HEADER_WITHIN, len(rows) - 1)]):
        titles = ["" if cell.startswith("@") else title(cell) for cell in cells]
        # Further down, a word such as "user" is a header only below what cannot be handles.
        below_titles = all(len(c) < widest or " " in c[0] for _, c in rows[:index])
        known = ACCOUNTS if titled(titles, FACTS) else SURE_ACCOUNTS
        if (columns := titled(titles, known)) and below_titles:
            body = [row for row in rows[index + 1 :] if row[1] != cells]
            filled = (c for c in columns if any(any(row[c : c + 1]) for _, row in body))
            column = next(filled, columns[0])
            report.note(
                "list_column",
                f"Accounts were taken from below {quoted(cells[column])} on line {line}.",
                column=column + 1,
            )
            return _column(body, column, report)

    if widest == 2 and rows[1:] and not rows[0][1][0] and all(c[0].isdigit() for _, c in rows[1:]):
        report.note(
            "row_numbers", "The first column was read as row numbers, and the first line as titles."
        )
        return _column(rows[1:], 1, report)
    if len(rows) > 1 and widest > 1 and all(len(cells) > 1 for _, cells in rows[1:]):
        kinds = [
            {is_number(c) for _, row in rows[1:] for c in row[i : i + 1] if c}
            for i in range(widest)
        ]
        words = [i for i, kind in enumerate(kinds) if False in kind]
        if not words and any(_FRACTION.fullmatch(c) for _, row in rows[1:] for c in row[1:]):
            words = [0]  # Numeric ids, each with a score.
        if {True} in kinds and words:
            top = rows[0][1]
            header = not any(is_number(cell) for cell in top)
            below = f", below the header on line {rows[0][0]}" if header else ""
            report.note(
                "list_column_guessed",
                f"Accounts were taken from column {words[0] + 1}{below}. "
                "To choose another column, title it Account.",
                column=words[0] + 1,
            )
            return _column(rows[header:], words[0], report)
    if len(rows) > 1 and widest > 1:
        report.note(
            "every_cell",
            "Every cell was read as an account. To choose one column, title it Account.",
        )
    return [(line, cell) for line, cells in rows for cell in cells]


def _column(rows: list[Row], column: int, report: Report) -> list[tuple[int, str]]:
    found = [(line, cells[column]) for line, cells in rows if any(cells[column : column + 1])]
    if lacking := len(rows) - len(found):
        report.note(
            "rows_without_account",
            f"Skipped {counted(lacking, 'row')} without an account.",
            rows=lacking,
        )
    return found


def _name(cell: str) -> str:
    return without_guard(_BULLET.sub("", cell))


def without_guard(cell: str) -> str:
    return _GUARD.sub("", cell)
