"""Native charts, which follow the cells that they are drawn from."""

from typing import Any

from webapp.packs.brand import FAINT, INK, MUTED, RIVAL, RULE
from webapp.packs.number_formats import axis_format
from webapp.packs.pack import Comparison, Curve, TrackRecord
from webapp.packs.text import one_line
from webapp.packs.workbook.book import Book

_FONT = {"name": "Arial", "size": 10, "color": INK}


def curve_chart(book: Book, sheet: str, curve: Curve, measure: str) -> Any:
    """The sheet has each line's points in turn: its name, how far across, and how high."""
    chart, first = _chart(book, type="scatter", subtype="straight"), 1
    strokes = [
        {"color": book.brand.stroke, "width": 3},
        {"color": RIVAL, "width": 1.75, "dash_type": "dash"},
        {"color": MUTED, "width": 1.5, "dash_type": "round_dot"},
    ]
    for line, stroke in zip(curve.lines, strokes, strict=False):
        last = first + len(line.xs)
        cells = {"categories": [sheet, first, 1, last, 1], "values": [sheet, first, 2, last, 2]}
        chart.add_series({"name": line.name, "line": stroke, **cells})
        first = last + 1
    widest, most = (max(max(getattr(line, way)) for line in curve.lines) for way in ("xs", "ys"))
    across = _axis(one_line(curve.across), axis_format("count", widest)) | {"min": 0}
    chart.set_x_axis(across | ({"major_unit": 1} if not curve.by_spend and widest <= 12 else {}))
    chart.set_y_axis(_axis(measure, axis_format(curve.end.kind, most), has_grid=True))
    return chart


def comparison_chart(book: Book, sheet: str, first: int, comparison: Comparison) -> Any:
    chart, last = _chart(book, type="bar"), first + len(comparison.bars) - 1
    chart.add_series(
        {
            "name": comparison.measure,
            "categories": [sheet, first, 0, last, 0],
            "values": [sheet, first, 1, last, 1],
            "fill": {"color": RIVAL},
            "points": [{"fill": {"color": book.brand.stroke}}],
            "data_labels": {"value": True, "font": _FONT},
            "gap": 55,
        }
    )
    chart.set_y_axis(_axis() | {"reverse": True})
    chart.set_x_axis({"visible": False, "min": 0, "major_gridlines": {"visible": False}})
    chart.set_legend({"none": True})
    return chart


def backtest_chart(book: Book, sheet: str, record: TrackRecord) -> Any:
    """The sheet has each period's start, and then the series."""
    chart, last = _chart(book, type="column"), len(record.windows)
    colours = (book.brand.soft, book.brand.stroke, RIVAL)
    for column, (name, colour) in enumerate(zip(record.series, colours, strict=True), start=1):
        cells = {"categories": [sheet, 1, 0, last, 0], "values": [sheet, 1, column, last, column]}
        chart.add_series({"name": name, "fill": {"color": colour}, "gap": 70, **cells})
    chart.set_x_axis(_axis("Start of the period"))
    chart.set_y_axis(_axis("People", "#,##0", has_grid=True))
    return chart


def _chart(book: Book, **kind: str) -> Any:
    chart = book.workbook.add_chart(kind)
    chart.set_title({"none": True})
    chart.set_legend({"position": "top", "font": _FONT})
    chart.set_chartarea({"border": {"none": True}})
    chart.show_hidden_data()  # A filter on its sheet must not bend it.
    return chart


def _axis(title: str = "", numbers: str = "", has_grid: bool = False) -> dict[str, Any]:
    axis = {
        "num_font": _FONT,
        "major_tick_mark": "none",
        "line": {"none": True} if has_grid else {"color": FAINT},
        "major_gridlines": {"visible": has_grid, "line": {"color": RULE}},
    }
    named = {"name": title, "name_font": _FONT | {"color": MUTED, "bold": False}} if title else {}
    return (
        axis
        | named
        | ({"num_format": numbers} if numbers else {})
        | ({"min": 0} if has_grid else {})
    )
