"""Native tables, split over as many slides as their rows need."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from pptx.enum.text import MSO_ANCHOR
from pptx.oxml.ns import qn
from pptx.util import Pt

from webapp.packs import fitting, tables
from webapp.packs.deck.shapes import BRAND, BRAND_TEXT, INK, MUTED, PALE, Words, fill, write
from webapp.packs.deck.template import MARGIN, ROOM, TOP, emus
from webapp.packs.pack import AccountList, Pack
from webapp.packs.tables import Column
from webapp.packs.text import one_line, steadied

MOST_ACCOUNTS = 1000
"""Some seventy slides. The workbook and the report have all of a longer list."""
_SIZE, _SIDE, _ABOVE = 12, 9, 4
_MOST_OWN_COLUMNS, _WIDEST_COLUMN, _NARROWEST_NAME = 3, 150, 230
_LONGEST_NAME, _LONGEST_CELL, _LONGEST_LINK = 150, 60, 2000
_NO_STYLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"

Cell = list[Words]


@dataclass(frozen=True)
class Table:
    widths: list[float]
    to_right: list[bool]
    header: list[Cell]
    """Empty if it has none."""
    rows: list[list[Cell]]
    padding: int = _ABOVE

    def height(self, row: Sequence[Cell]) -> float:
        cells = zip(row, self.widths, strict=True)
        tallest = max(sum(words.height(room - 2 * _SIDE) for words in cell) for cell, room in cells)
        return tallest + 2 * self.padding

    def pages(self, room: float) -> list[range]:
        """As few as can be, and evenly filled, so that no slide is left with one stray row."""
        room -= self.height(self.header) if self.header else 0
        heights = [self.height(row) for row in self.rows]
        fewest = list(_split(heights, room))
        tighter = (list(_split(heights, less)) for less in range(int(room / 2), int(room), 8))
        return next((pages for pages in tighter if len(pages) == len(fewest)), fewest)

    def add_to(self, slide: Any, page: range) -> None:
        rows = [*([self.header] if self.header else []), *(self.rows[place] for place in page)]
        heights = [self.height(row) for row in rows]
        box = emus((MARGIN, TOP, ROOM, sum(heights)))
        frame = slide.shapes.add_table(len(rows), len(self.widths), *box)
        table = frame.table
        table.first_row, table.horz_banding = bool(self.header), False
        frame.element.find(f".//{qn('a:tableStyleId')}").text = _NO_STYLE
        for column, width in zip(table.columns, self.widths, strict=True):
            column.width = Pt(width)
        for line, (drawn, row) in enumerate(zip(table.rows, rows, strict=True)):
            drawn.height = Pt(heights[line])
            for cell, words, to_right in zip(drawn.cells, row, self.to_right, strict=True):
                write(cell.text_frame, words, to_right)
                cell.margin_left = cell.margin_right = Pt(_SIDE)
                cell.margin_top = cell.margin_bottom = Pt(self.padding)
                cell.vertical_anchor = MSO_ANCHOR.MIDDLE if self.header else MSO_ANCHOR.TOP
                if line % 2 == 0:
                    fill(cell, BRAND if self.header and not line else PALE)


def _split(heights: list[float], room: float) -> Iterator[range]:
    start, used = 0, 0.0
    for place, height in enumerate(heights):
        if used and used + height > room:
            yield range(start, place)
            start, used = place, 0
        used += height
    yield range(start, len(heights))


def of_facts(facts: Sequence[tuple[str, str]]) -> Table:
    rows = [
        [[Words(name, 13, BRAND_TEXT, is_bold=True)], [Words(steadied(one_line(text)), 13)]]
        for name, text in facts
    ]
    return Table([160, ROOM - 160], [False, False], [], rows, padding=5)


def of_accounts(pack: Pack, listed: AccountList) -> Table:
    accounts = listed.accounts[:MOST_ACCOUNTS]
    own, usual = tables.own_columns(pack, listed)[:_MOST_OWN_COLUMNS], tables.usual_columns(listed)
    marks = Column("", [tables.mark(each) for each in accounts])
    leading = [marks] if any(marks.cells) else []
    ranks = Column("No.", [f"{rank:,}" for rank in range(1, len(accounts) + 1)], is_number=True)
    while own and sum(map(_width, [ranks, *leading, *own, *usual])) > ROOM - _NARROWEST_NAME:
        own.pop()
    columns = [*leading, *own, *usual]
    widths = [_width(ranks), *map(_width, columns)]
    ids = Column("Handle or id", [each.id if each.label else "" for each in accounts])
    longest = max(fitting.width(each.name, _SIZE) for each in accounts[:MOST_ACCOUNTS])
    has_room = sum(widths) + _width(ids) + max(longest, 120) + 30 <= ROOM
    if is_apart := any(ids.cells) and has_room and _width(ids) < _WIDEST_COLUMN:
        columns.insert(0, ids)
        widths.insert(1, _width(ids))
    widths.insert(1, min(max(longest * 1.07 + 30, 120), ROOM - sum(widths)))
    spare = (ROOM - sum(widths)) / (len(widths) - 1)
    widths[1:] = [width + spare for width in widths[1:]]

    rows = []
    for place, account in enumerate(accounts):
        link = account.link if len(account.link) <= _LONGEST_LINK else ""
        name = [Words(one_line(account.name, _LONGEST_NAME), _SIZE, is_bold=True, link=link)]
        if account.label and not is_apart:
            name.append(Words(one_line(account.id, _LONGEST_CELL), 10, MUTED))
        others = [
            [Words(one_line(each.cells[place], _LONGEST_CELL), _SIZE, _colour(each, marks, ids))]
            for each in columns
        ]
        rows.append([[Words(ranks.cells[place], _SIZE, MUTED)], name, *others])
    titles = [ranks.title, "Account", *(one_line(each.title, 40) for each in columns)]
    header = [[Words(title, _SIZE, pack.brand.on_colour, is_bold=True)] for title in titles]
    return Table(widths, [True, False, *(each.is_number for each in columns)], header, rows)


def _colour(column: Column, marks: Column, ids: Column) -> Any:
    return BRAND_TEXT if column is marks else MUTED if column is ids else INK


def _width(column: Column) -> float:
    texts = (one_line(text, _LONGEST_CELL) for text in column.cells[:MOST_ACCOUNTS])
    title = 1.07 * fitting.width(column.title, _SIZE)
    widest = max(title, *(fitting.width(text, _SIZE) for text in texts))
    return min(widest + 2 * _SIDE + 4, _WIDEST_COLUMN)
