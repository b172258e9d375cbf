"""A pack as a page to print."""

from typing import Any

from webapp.packs import tables
from webapp.packs.brand import RIVAL
from webapp.packs.pack import AccountList, Comparison, Curve, Pack, TrackRecord
from webapp.packs.text import steadied
from webapp.results.figures import INK, as_text, brief, frame

_MOST_COLUMNS = 2
"""Of the user's. Paper has no room for more, so the rest go in a line under the account's name."""


def report_of(pack: Pack) -> dict[str, Any]:
    """The context of `packs/sheet.html`. A page that has it also includes `packs/assets.html`."""
    return {
        "pack": pack,
        "answer": steadied(pack.answer),
        "warnings": [*map(steadied, pack.warnings)],
        "terms": {name: steadied(text) for name, text in pack.terms.items()},
        "assumptions": {name: steadied(text) for name, text in pack.assumptions.items()},
        "tables": [_table(pack, listed) for listed in pack.lists if listed.accounts],
        "curve_figure": pack.curve and _curve(pack, pack.curve),
        "bars": pack.comparison and _bars(pack.comparison),
        "backtest_figure": pack.backtest and _backtest(pack, pack.backtest),
    }


def _table(pack: Pack, listed: AccountList) -> dict[str, Any]:
    own = tables.own_columns(pack, listed)
    columns, rest = own[:_MOST_COLUMNS] + tables.usual_columns(listed), own[_MOST_COLUMNS:]
    rows = [
        {
            "account": account,
            "mark": tables.mark(account),
            "details": [f"{each.title}: {each.cells[row]}" for each in rest if each.cells[row]],
            "cells": [(each.cells[row], each.is_number) for each in columns],
        }
        for row, account in enumerate(listed.accounts)
    ]
    return {
        "title": listed.title,
        "key": tables.key(pack, listed),
        "columns": columns,
        "rows": rows,
    }


def _bars(comparison: Comparison) -> list[dict[str, Any]]:
    most = max(figure.value for _, figure in comparison.bars) or 1
    return [
        {"name": name, "figure": figure, "width": f"{100 * figure.value / most:.1f}"}
        for name, figure in comparison.bars
    ]


def _layout(across: str, upward: str) -> dict[str, Any]:
    layout = frame(as_text(across), upward)
    layout["font"]["size"] = 11
    return layout


def _curve(pack: Pack, curve: Curve) -> dict[str, Any]:
    styles = [
        {"color": pack.brand.stroke, "width": 3},
        {"color": RIVAL, "width": 2, "dash": "dash"},
        {"color": INK, "width": 1.5, "dash": "dot"},
    ]
    data = []
    for line, style in zip(curve.lines, styles, strict=False):
        xs, ys = map(list, zip(*line.drawn(), strict=True))
        data.append({"name": line.name, "x": xs, "y": brief(ys), "mode": "lines", "line": style})
    own, layout = curve.lines[0], _layout(curve.across, pack.measure)
    end = {
        "x": own.xs[-1:],
        "y": brief(own.ys[-1:]),
        "mode": "markers+text",
        "text": [f"<b>{curve.end}</b>"],
        "textposition": "middle right",
        "cliponaxis": False,
        "marker": {"color": pack.brand.stroke, "size": 9},
        "showlegend": False,
    }
    layout["xaxis"]["rangemode"], layout["showlegend"] = "tozero", True
    layout["margin"]["r"] = 48
    if curve.end.kind == "share":
        layout["yaxis"]["tickformat"] = ".1~%"
    if not curve.by_spend and len(own.xs) <= 10:
        layout["xaxis"]["dtick"] = 1
    return {"data": [*data, end], "layout": layout}


def _backtest(pack: Pack, record: TrackRecord) -> dict[str, Any]:
    places = list(range(len(record.windows)))
    colours = (pack.brand.soft, pack.brand.stroke, RIVAL)
    data = [
        {"type": "bar", "name": name, "x": places, "y": brief(ys), "marker": {"color": colour}}
        for (name, ys), colour in zip(record.series.items(), colours, strict=True)
    ]
    layout = _layout("Start of the period", "People")
    starts = [each.start for each in record.windows]
    layout["xaxis"] |= {"tickvals": places, "ticktext": starts, "zeroline": False}
    return {"data": data, "layout": layout}
