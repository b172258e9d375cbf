"""A workbook in a client's colours, and the two kinds of sheet that it has."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from webapp.packs import fitting
from webapp.packs.brand import INK, RULE, Brand
from webapp.packs.text import one_line, steadied
from webapp.spreadsheets import AS_TEXT, Cell, write_text

_SIZE, _DIGIT = 10, 5.25
"""The font's size and the unit of a column's width, in points."""
_WIDEST, _TALLEST, _LONGEST_CELL, _LONGEST_LINK, _MOST_LINKS = 40, 400, 16_000, 2079, 65_000
_RULED: dict[str, Any] = {"bottom": 1, "bottom_color": RULE}


@dataclass(frozen=True)
class Column:
    title: str
    cells: Sequence[Cell]
    numbers: str = ""
    """The format of its numbers. A column without one is laid out as text."""
    has_links: bool = False


class Book:
    def __init__(self, workbook: Any, brand: Brand) -> None:
        self.workbook, self.brand = workbook, brand
        self._styles: dict[tuple[tuple[str, Any], ...], Any] = {}

    def style(self, **properties: Any) -> Any:
        key = tuple(sorted(properties.items()))
        if key not in self._styles:
            usual = {
                "font_name": "Arial",
                "font_size": _SIZE,
                "font_color": INK,
                "valign": "vcenter",
            }
            self._styles[key] = self.workbook.add_format(usual | properties)
        return self._styles[key]

    def sheet(self, name: str) -> Any:
        sheet = self.workbook.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&RPage &P of &N")
        return sheet

    def table(self, name: str, columns: Sequence[Column], frozen: int = 0) -> Any:
        """A sheet of rows under a frozen header, with filters."""
        sheet, widths = self.sheet(name), [_width(column) for column in columns]
        size, brand = len(columns[0].cells), self.brand
        heights = [float(_SIZE)] * (size + 1)
        for place, (column, width) in enumerate(zip(columns, widths, strict=True)):
            sheet.set_column(place, place, width)
            side = {"align": "right"} if column.numbers else {"align": "left", "indent": 1}
            # At the top of a tall row, a title stays clear of its filter's button.
            colours = {"bg_color": brand.colour, "font_color": brand.on_colour}
            header = self.style(bold=True, text_wrap=True, valign="top", **colours, **side)
            write_text(sheet, 0, place, one_line(column.title, 200), header)
            heights[0] = max(heights[0], _height(one_line(column.title, 200), width / 1.07))
            ruled = side | _RULED
            text = self.style(text_wrap=not column.has_links, **ruled, **AS_TEXT)
            number = self.style(num_format=column.numbers or "General", **ruled)
            link = self.style(font_color=brand.text, underline=1, **ruled)
            for line, cell in enumerate(column.cells, start=1):
                if cell is None or cell == "":
                    sheet.write_blank(line, place, None, number)
                elif not isinstance(cell, str):
                    sheet.write_number(line, place, cell, number)
                elif column.has_links and len(cell) <= _LONGEST_LINK and line <= _MOST_LINKS:
                    sheet.write_url(line, place, cell, link)
                else:
                    write_text(sheet, line, place, _cut(cell), text)
                    if not column.has_links:
                        heights[line] = max(heights[line], _height(_cut(cell), width))
        for line, height in enumerate(heights):
            sheet.set_row(line, min(max(height, 12) + (7 if line else 13), _TALLEST))
        sheet.freeze_panes(1, frozen)
        sheet.autofilter(0, 0, size, len(columns) - 1)
        sheet.repeat_rows(0)
        return sheet


class Page:
    """A sheet of sentences and labelled facts, written from the top down."""

    WIDTHS = (34, 18, 74)

    def __init__(self, book: Book, name: str) -> None:
        self._book, self.sheet, self.line = book, book.sheet(name), 0
        for place, width in enumerate(self.WIDTHS):
            self.sheet.set_column(place, place, width)

    def say(
        self, text: str, size: int = _SIZE, first: int = 0, last: int = 2, **style: Any
    ) -> None:
        """In merged cells, whose height no spreadsheet works out by itself."""
        text = _cut(steadied(one_line(text)))
        usual = {"font_size": size, "text_wrap": True, "align": "left"}
        cells = self._book.style(**usual | AS_TEXT | style)
        self.sheet.merge_range(self.line, first, self.line, last, "", cells)
        write_text(self.sheet, self.line, first, text, cells)
        width = sum(self.WIDTHS[first : last + 1]) / (1.07 if style.get("bold") else 1)
        self.sheet.set_row(self.line, min(_height(text, width, size) + 9, _TALLEST))
        self.line += 1

    def heading(self, text: str) -> None:
        if self.line:
            self.skip()
        self.say(text, 13, bold=True, font_color=self._book.brand.text)

    def fact(self, name: str, text: str) -> None:
        write_text(self.sheet, self.line, 0, name, self._book.style(bold=True, **_RULED))
        self.say(text, first=1, **_RULED)

    def figure(self, name: str, value: float, numbers: str, remark: str = "") -> None:
        book, sheet, line = self._book, self.sheet, self.line
        large = {"font_size": 12, "bold": True, "font_color": book.brand.text}
        write_text(sheet, line, 0, name, book.style(text_wrap=True, **_RULED))
        sheet.write_number(line, 1, value, book.style(num_format=numbers, **large, **_RULED))
        write_text(sheet, line, 2, one_line(remark), book.style(indent=1, **_RULED, **AS_TEXT))
        sheet.set_row(line, max(_height(name, self.WIDTHS[0]) + 4, 22))
        self.line += 1

    def skip(self) -> None:
        self.sheet.set_row(self.line, 9)
        self.line += 1

    def chart(self, chart: Any, height: int, description: str) -> None:
        """`height` is in pixels."""
        chart.set_size({"width": 7 * sum(self.WIDTHS), "height": height})
        self.sheet.set_row(self.line, 0.75 * (height + 12))
        self.sheet.insert_chart(self.line, 0, chart, {"y_offset": 6, "description": description})
        self.line += 1


def _cut(text: str) -> str:
    """Excel's limit for a cell is twice this, but counts some letters twice."""
    return text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}…"


def _height(text: str, width: float, size: int = _SIZE) -> float:
    return 1.08 * fitting.height(text, size, max(width - 2, 2) * _DIGIT)


def _width(column: Column) -> float:
    shown = (
        cell[:200] if isinstance(cell, str) else f"{cell:,.2f}{column.numbers[:-5]}"
        for cell in column.cells
        if cell is not None
    )
    widest = max((fitting.width(text, _SIZE) for text in shown), default=0) / _DIGIT + 3
    title = min(1.07 * fitting.width(column.title, _SIZE) / _DIGIT + 3, 20)
    return min(max(widest, title), _WIDEST)
