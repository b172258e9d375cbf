"""The list as CSV, and the list, its curve and its method as a workbook."""

import csv
import io
from datetime import datetime
from itertools import dropwhile
from typing import Any

from xlsxwriter import Workbook

from engine.facade.results import BURST, Backtest, Result
from webapp.campaigns.models import Run
from webapp.results import chart, wording
from webapp.results.backtest import LISTS
from webapp.results.exports.people import people_by_account
from webapp.results.table import label_of

Cell = str | float | None
Rows = list[list[Cell]]

# A spreadsheet runs a cell that starts with one of these as a formula.
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
_LONGEST_CELL = 32_767
"""Excel's limit, in UTF-16 units."""
_COLUMNS = (
    "In the sheet List, people is the forecast for the accounts down to that row, and people_low "
    "and people_high are its 80% range. The columns that start with own_people are for that "
    "account alone. The columns reach_low and reach_high hold only the error of sampling."
)


def as_csv(run: Run, result: Result, k: int) -> bytes:
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(
        [_disarmed(cell) if isinstance(cell, str) else cell for cell in row]
        for row in _list(run, result, k)
    )
    # Without a byte-order mark, Excel garbles every name that is not ASCII.
    return text.getvalue().encode("utf-8-sig")


def as_xlsx(run: Run, result: Result, k: int) -> bytes:
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        _add_sheet(book, "List", _list(run, result, k), {"account": 26, "label": 26})
        _add_sheet(book, "Curve", _curve(result, k), {})
        _add_sheet(book, "Method", _method(run, result, k), {"item": 22, "value": 110}, wrap=True)
        if result.backtest:
            _add_sheet(book, "Backtest", _backtest(result.backtest), {"start": 22, "end": 22})
    return content.getvalue()


def _list(run: Run, result: Result, k: int) -> Rows:
    fees, people = result.fees, people_by_account(run, result, k)
    header = ["rank", "account", "label", "added_reach", "reach", "reach_low", "reach_high"]
    if fees:
        header += ["fee", "cost", "cost_per_added_reach"]
    rows: Rows = [[*header, *people[0]]]
    for name, added, point in zip(result.seeds[:k], result.gains, result.curve, strict=False):
        figures = [_brief(value) for value in (added, point.reach, point.low, point.high)]
        if fees:
            fee = round(fees[point.k - 1], 6)
            figures += [fee, point.cost or 0.0, _brief(fee / added) if added > 0 else None]
        figures += map(_brief, people[point.k - 1].values())
        rows.append([point.k, name, label_of(result, name), *figures])
    return rows


def _curve(result: Result, k: int) -> Rows:
    """A line that was measured at some sizes only is left empty at the others."""
    lines = {
        name.lower().replace(" ", "_"): dict(zip(*line, strict=True))
        for name, line in chart.other_lines(result, chart.SIZE).items()
    }
    priced = result.cost is not None
    rows: Rows = [["k", "reach", "reach_low", "reach_high", *lines, *(["cost"] if priced else [])]]
    for point in result.curve[:k]:
        figures = [point.reach, point.low, point.high, *(at.get(point.k) for at in lines.values())]
        rows.append([point.k, *map(_brief, figures), *([point.cost] if priced else [])])
    return rows


def _backtest(backtest: Backtest) -> Rows:
    windows: list[Any] = backtest["windows"]
    rows: Rows = [["start", "end", "forecast", "forecast_low", "forecast_high", *LISTS]]
    for window in windows:
        ends = (datetime.fromisoformat(window[end]) for end in ("start", "end"))
        foretold = (_brief(window["forecast"][name]) for name in ("reach", "low", "high"))
        counts = (window[name] for name in LISTS)
        rows.append([*(f"{end:%Y-%m-%d %H:%M} UTC" for end in ends), *foretold, *counts])
    return rows


def _method(run: Run, result: Result, k: int) -> Rows:
    facts: dict[str, Cell] = {
        "Campaign": wording.title(run),
        "Run on": f"{run.created_at:%Y-%m-%d %H:%M %Z}",
        "Answer": wording.headline(run, result, k),
        "Meaning": wording.caveat(result),
        "Per post": wording.per_post(result, k),
        "Burst": next((note for note in result.notes if note.code == BURST.code), ""),
        "Backtest": result.backtest["summary"] if result.backtest else "",
        "Outcome": wording.outcome(run, result),
        "Columns": _COLUMNS if result.forecast else "",
        "Caution": wording.shortfall(result, k),
        "Goal": wording.goal(result) if k == len(result.seeds) else "",
        "Proof": wording.proof(run, result, k),
        "Reach": wording.explanation(run, result),
        "Accounts exported": k,
        "Accounts in all": len(result.seeds),
        "Audience": result.audience,
        **wording.data(run),
        **wording.limits(run, result),
        **wording.method(run, result),
    }
    pairs = [("item", "value"), *facts.items(), *(("Note", note) for note in result.notes)]
    return [[name, value] for name, value in pairs if value]


def _add_sheet(
    book: Any, name: str, rows: Rows, widths: dict[str, int], wrap: bool = False
) -> None:
    sheet, header = book.add_worksheet(name), rows[0]
    # In a cell that is formatted as text, =1+1 and long ids stay as they are even when edited.
    prose = {"text_wrap": True, "valign": "top", "align": "left"} if wrap else {}
    text, number = book.add_format(prose | {"num_format": "@"}), book.add_format(prose)
    bold = book.add_format({"bold": True, "bottom": 1})
    sheet.freeze_panes(1, 0)
    for column, title in enumerate(header):
        sheet.set_column(column, column, widths.get(str(title), max(len(str(title)) + 3, 11)))
        sheet.write_string(0, column, title, bold)

    spill: dict[tuple[int, int], int] = {}
    for line, row in enumerate(rows[1:], start=1):
        for column, cell in enumerate(row):
            if isinstance(cell, str):
                for part, piece in enumerate(_pieces(cell)):
                    place = column
                    if part:
                        place = spill.setdefault((column, part), len(header) + len(spill))
                        sheet.write_string(0, place, f"{header[column]}_part_{part + 1}", bold)
                    _write_text(sheet, line, place, piece, text)
            elif cell is not None:
                sheet.write_number(line, column, cell, number)


def _pieces(text: str) -> list[str]:
    """Text that is too long for one cell goes on in further columns."""
    if len(text.encode("utf-16-le")) // 2 <= _LONGEST_CELL:
        return [text] if text else []
    step = _LONGEST_CELL // 2
    return [text[start : start + step] for start in range(0, len(text), step)]


def _write_text(sheet: Any, line: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup and write it unescaped.
        sheet.write_rich_string(line, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(line, column, text, style)


def _brief(value: float | None) -> float | None:
    return None if value is None else float(f"{value:.7g}")


def _disarmed(name: str) -> str:
    """Some spreadsheets skip spaces and control characters before they look for a formula."""
    first = next(dropwhile(lambda char: char.isspace() or not char.isprintable(), name), "")
    return f"'{name}" if first in _FORMULA_STARTS else name
