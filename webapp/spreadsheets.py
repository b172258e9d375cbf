"""Rows as CSV or as a sheet of a workbook, in which users' text stays text."""

import csv
import io
from collections.abc import Mapping
from itertools import dropwhile
from typing import Any

Cell = str | float | None
Rows = list[list[Cell]]

AS_TEXT = {"num_format": "@"}
"""In a cell that is formatted as text, =1+1 and long ids stay as they are even when edited."""

# A spreadsheet runs a cell that starts with one of these as a formula.
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
_LONGEST_CELL = 32_767
"""Excel's limit, in UTF-16 units."""


def csv_of(rows: Rows) -> bytes:
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(
        [_disarmed(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    # Without a byte-order mark, Excel garbles every name that is not ASCII.
    return text.getvalue().encode("utf-8-sig")


def add_sheet(
    book: Any,
    name: str,
    rows: Rows,
    widths: Mapping[str, int],
    wrap: bool = False,
    styles: Mapping[str, Mapping[str, Any]] | None = None,
) -> Any:
    """The first row holds the titles, by which `widths` and `styles` name their columns.

    A style is a format of XlsxWriter's. It also holds for what is typed into its column later.
    """
    sheet, header = book.add_worksheet(name), rows[0]
    prose = {"text_wrap": True, "valign": "top", "align": "left"} if wrap else {}
    text, number = book.add_format(prose | AS_TEXT), book.add_format(prose)
    bold = book.add_format({"bold": True, "bottom": 1})
    texts, numbers = [text] * len(header), [number] * len(header)
    sheet.freeze_panes(1, 0)
    for column, title in enumerate(map(str, header)):
        if style := (styles or {}).get(title):
            texts[column] = book.add_format({**prose, **style, **AS_TEXT})
            numbers[column] = book.add_format({**prose, **style})
        width = widths.get(title, max(len(title) + 3, 11))
        sheet.set_column(column, column, width, numbers[column] if style else None)
        write_text(sheet, 0, column, title, bold)

    spill: dict[tuple[int, int], int] = {}
    for line, row in enumerate(rows[1:], start=1):
        for column, cell in enumerate(row):
            if isinstance(cell, str):
                for part, piece in enumerate(_pieces(cell)):
                    place = column
                    if part:
                        place = spill.setdefault((column, part), len(header) + len(spill))
                        sheet.write_string(0, place, f"{header[column]}_part_{part + 1}", bold)
                    write_text(sheet, line, place, piece, texts[column])
            elif cell is not None:
                sheet.write_number(line, column, cell, numbers[column])
    return sheet


def brief(value: float | None) -> float | None:
    return None if value is None else float(f"{value:.7g}")


def _pieces(text: str) -> list[str]:
    """Text that is too long for one cell goes on in further columns."""
    if len(text.encode("utf-16-le")) // 2 <= _LONGEST_CELL:
        return [text] if text else []
    step = _LONGEST_CELL // 2
    return [text[start : start + step] for start in range(0, len(text), step)]


def write_text(sheet: Any, line: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup and write it unescaped.
        sheet.write_rich_string(line, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(line, column, text, style)


def _disarmed(name: str) -> str:
    """Some spreadsheets skip spaces and control characters before they look for a formula."""
    first = next(dropwhile(lambda char: char.isspace() or not char.isprintable(), name), "")
    return f"'{name}" if first in _FORMULA_STARTS else name
