"""Reach against k or against spend: a Plotly figure in plain JSON, and its figures as a table."""

from bisect import bisect_right
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.result import Point, Result
from webapp.results import rounding
from webapp.results.figures import INK, as_text, band, brief, frame, shown_sizes
from webapp.results.flattening import flattens_at, in_words
from webapp.results.table import row

MOST_ROWS = 50
_ACCENT, _BAND = "#0f766e", "rgba(15, 118, 110, 0.18)"
_CEILING = "Proven ceiling"
# Lines differ in their dashes or width too, so that they can be told apart without colour.
_STYLES = {
    "Our list": {"color": "#6d4fd1", "width": 1.5},
    _CEILING: {"color": INK, "width": 1.5, "dash": "dash"},
    "Most links": {"color": "#b07a12", "width": 1.75, "dash": "dashdot"},
    "Random pick": {"color": "#84918e", "width": 1.75, "dash": "dot"},
}
_BASELINES = {"most links": "Most links", "random": "Random pick"}


@dataclass(frozen=True)
class Across:
    """What a chart's horizontal axis measures."""

    field: str
    title: str
    heading: str

    def of(self, point: Point) -> float:
        return getattr(point, self.field) or 0


SIZE = Across("k", "Accounts recruited (k)", "Reach against accounts recruited")
SPEND = Across("cost", "Spend on fees", "Reach against spend")

Line = tuple[list[float], list[float]]


def axes(result: Result) -> list[Across]:
    """First the one on which the lists compete: spend, where it is money that limits them."""
    both = [SIZE, SPEND] if result.cost else [SIZE]
    return both[::-1] if result.budget is not None or result.goal else both


def charts(result: Result, title: str, k: int) -> list[dict[str, Any]]:
    drawn = []
    for across in axes(result):
        others, knee = other_lines(result, across), flattens_at(result, across is SPEND)
        figure = _figure(result, across, others, title)
        figure["data"] += [_knee(result.curve[knee - 1], across)] if knee else []
        figure["layout"]["shapes"] = marks(result, across, k)
        drawn.append(
            {
                "across": across,
                "figure": figure,
                "knee": knee,
                "flattening": in_words(result, knee, across is SPEND),
                "header": [across.title, _own_name(result), *others],
                "rows": _rows(result, across, others),
            }
        )
    return drawn


def marks(result: Result, across: Across, k: int) -> list[dict[str, Any]]:
    """Plotly shapes that point at the chosen k: a line up to the curve, and a ring on it."""
    point = result.curve[k - 1]
    x, y = across.of(point), point.reach
    label = {
        "text": f" k = {k:,} ",
        "textposition": "start",
        "textangle": 0,
        "xanchor": "right" if x > _widest(result, across) / 2 else "left",
        "yanchor": "bottom",
        "font": {"color": _ACCENT},
    }
    stem = {"type": "line", "x0": x, "x1": x, "y0": 0, "y1": y, "label": label}
    ring = {
        "type": "circle",
        "xsizemode": "pixel",
        "ysizemode": "pixel",
        "xanchor": x,
        "yanchor": y,
    }
    return [
        stem | {"line": {"color": _ACCENT, "width": 1}},
        ring | {"x0": -8, "x1": 8, "y0": -8, "y1": 8, "line": {"color": _ACCENT, "width": 2}},
    ]


def _knee(point: Point, across: Across) -> dict[str, Any]:
    return {
        "name": "Returns flatten",
        "x": [across.of(point)],
        "y": brief([point.reach]),
        "mode": "markers",
        "marker": {"symbol": "diamond", "size": 11, "color": "#c2410c"},
        "hovertemplate": f"Returns flatten at k = {point.k:,}<extra></extra>",
        "zorder": 2,
    }


def _own_name(result: Result) -> str:
    return ("Your list" if result.ours else "This list") + " (audience weight)" * result.targeted


def _line(points: list[Point], across: Across) -> Line:
    return [across.of(point) for point in points], [point.reach for point in points]


def other_lines(result: Result, across: Across) -> dict[str, Line]:
    best = result.ours or result
    lines = {"Our list": _line(best.curve, across)} if result.ours else {}
    if across is SIZE:
        capped = [point for point in best.curve if point.ceiling is not None]
        lines[_CEILING] = [p.k for p in capped], [p.ceiling or 0 for p in capped]
    else:
        steps = best.spend_ceilings or []
        lines[_CEILING] = [step["spend"] for step in steps], [step["ceiling"] for step in steps]
    for baseline in result.explanation["baselines"] if result.explanation else []:
        points = [Point(**point) for point in baseline["curve"]]
        lines[_BASELINES[baseline["name"]]] = _line(points, across)
    return {name: line for name, line in lines.items() if line[0]}


def _widest(result: Result, across: Across) -> float:
    ends = [across.of(each.curve[-1]) for each in (result, result.ours) if each]
    # A goal may be met with a small part of the budget, which would leave the chart empty.
    return max(*ends, (result.budget or 0) if across is SPEND and not result.goal else 0)


def _figure(result: Result, across: Across, others: dict[str, Line], title: str) -> dict[str, Any]:
    """The title shows only on the saved picture, as the page has its own."""
    ks, widest = shown_sizes(len(result.seeds)), _widest(result, across)
    points = [result.curve[k - 1] for k in ks]
    xs, ys = _line(points, across)
    lows, highs = [point.low for point in points], [point.high for point in points]
    interval = band(xs, lows, highs, _BAND) | {"name": "95% interval"}
    own = {
        "name": _own_name(result),
        "x": xs,
        "y": brief(ys),
        "mode": "lines+markers" if len(ks) <= 30 else "lines",
        "line": {"color": _ACCENT, "width": 2.5},
        "hovertext": [_hover(result, k) for k in ks],
        "hoverinfo": "text",
        "legendrank": 1,
        "zorder": 1,
    }
    data = [interval, own, *(_trace(name, line, widest) for name, line in others.items())]
    if result.goal:
        level = {"name": "Goal", "x": [0, widest], "y": [result.goal["reach"]] * 2, "mode": "lines"}
        data.append(level | {"line": {"color": "#a8231a", "width": 1}, "hoverinfo": "skip"})
    layout = frame(across.title)
    layout["xaxis"]["rangemode"] = "tozero"
    if across is SIZE and widest <= 10:
        layout["xaxis"]["dtick"] = 1
    return {"data": data, "layout": layout, "title": as_text(title)}


def _trace(name: str, line: Line, widest: float) -> dict[str, Any]:
    xs, ys = line
    kept = [k - 1 for k in shown_sizes(bisect_right(xs, widest * (1 + 1e-9)))]
    return {
        "name": name,
        "x": [xs[i] for i in kept],
        "y": brief([ys[i] for i in kept]),
        "mode": "lines+markers" if len(kept) == 1 else "lines",
        "line": _STYLES[name],
        "hovertemplate": f"{name}: %{{y:,.3~r}}<extra></extra>",
    }


def _rows(result: Result, across: Across, others: dict[str, Line]) -> list[list[str]]:
    widest = _widest(result, across)
    if across is SIZE:
        places = np.unique(np.linspace(1, widest, MOST_ROWS).round()).tolist()
    else:
        proven = [spend for spend in others.get(_CEILING, ([], []))[0] if spend < widest * 0.999]
        places = [*(proven or np.linspace(0, widest, 21)[1:-1].tolist()), widest]

    def cell(name: str, line: Line, place: float) -> str:
        xs, ys = line
        if across is SIZE and place > xs[-1]:
            return ""
        if name == _CEILING:  # Between two proven points, only the higher holds.
            above = min(bisect_right(xs, place * (1 - 1e-9)), len(xs) - 1)
            return rounding.ceiling(result, ys[above])
        if across is SIZE:  # A long baseline is stored at some sizes only.
            return rounding.reach(result, float(np.interp(place, xs, ys)))
        afforded = bisect_right(xs, place * (1 + 1e-9))
        return rounding.reach(result, ys[afforded - 1] if afforded else 0)

    lines = {"": _line(result.curve, across), **others}
    return [
        [rounding.money(place), *(cell(name, line, place) for name, line in lines.items())]
        for place in places
    ]


def _hover(result: Result, k: int) -> str:
    entry = row(result, k)
    cost = result.curve[k - 1].cost
    return (
        f"<b>Reach {entry.reach}</b> ({entry.interval})"
        f"{'' if cost is None else f' for {rounding.money(cost)}'}<br>"
        f"{k:,}. {as_text((entry.label or entry.account)[:40])} adds {entry.added}"
    )
