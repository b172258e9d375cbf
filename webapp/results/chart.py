"""Reach against k or against spend: a Plotly figure in plain JSON, and its figures as a table."""

import math
from bisect import bisect_right
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from engine.facade.results import Point, Result
from webapp import rounding
from webapp.campaigns.forecasts import of_people, people
from webapp.results.figures import INK, PEOPLE, REACH, as_text, band, brief, frame, shown_sizes
from webapp.results.knee import flattens_at, in_words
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


def plotted(result: Result, in_heads: bool) -> list[tuple[Result, Across]]:
    """What each chart draws. `in_heads` says that reach counts just what the forecast does.

    A forecast is drawn in people. If the list was chosen for another measure, that comes last.
    """
    if not result.forecast:
        return [(result, across) for across in axes(result)]
    shown = [(in_people(result, in_heads), across) for across in axes(result)]
    if not in_heads:
        ours = result.ours and replace(result.ours, forecast=None)
        shown.append((replace(result, forecast=None, ours=ours), axes(result)[0]))
    return shown


def in_people(result: Result, in_heads: bool) -> Result:
    """With the forecast's curve, and without the lines that are in another measure."""
    if not result.forecast:
        return result

    def counted(point: Point, heads: float) -> Point:
        scale = heads / point.reach if point.reach else 0
        most = max(point.ceiling, heads) if in_heads and point.ceiling is not None else None
        return Point(point.k, heads, point.low * scale, point.high * scale, most, point.cost)

    pairs = zip(result.curve, result.forecast["curve"], strict=True)
    curve = [counted(point, heads["reach"]) for point, heads in pairs]
    result = replace(result, curve=curve, ours=result.ours and in_people(result.ours, in_heads))
    if in_heads:
        return result
    budget = None if result.goal else result.budget
    others: dict[str, Any] = dict.fromkeys(("goal", "spend_ceilings", "explanation"))
    return replace(result, audience=math.inf, budget=budget, **others)


def charts(whole: Result, measure: str, title: str, k: int) -> list[dict[str, Any]]:
    """`measure` is what a forecast's list was chosen for, if that is not people."""
    drawn = []
    for result, across in plotted(whole, in_heads=not measure):
        upward = "People" if result.forecast else measure.capitalize() or "Reach"
        others, knee = other_lines(result, across), flattens_at(result, across is SPEND)
        figure = _figure(result, across, others, title)
        figure["data"] += [_knee(result.curve[knee - 1], across)] if knee else []
        figure["layout"]["shapes"] = markers_at(result, across, k)
        drawn.append(
            {
                "across": across,
                "heading": across.heading.replace("Reach", upward),
                "in_people": bool(result.forecast),
                "figure": figure,
                "knee": knee,
                "flattening": in_words(result, knee, across is SPEND),
                "header": [across.title, _own_name(result), *others],
                "rows": _rows(result, across, others),
            }
        )
    return drawn


def markers_at(result: Result, across: Across, k: int) -> list[dict[str, Any]]:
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
    name = "Your list" if result.ours else "This list"
    return f"{name} (audience weight)" if result.targeted and not result.forecast else name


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
    ends: list[Any] = result.forecast["curve"] if result.forecast else [*map(vars, result.curve)]
    lows, highs = ([ends[k - 1][end] for k in ks] for end in ("low", "high"))
    interval = band(xs, lows, highs, _BAND)
    interval["name"] = "80% range" if result.forecast else "95% interval"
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
    layout = frame(across.title, PEOPLE if result.forecast else REACH)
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

    def rounded(value: float, up: bool = False) -> str:
        if result.forecast:
            return people(value, up)
        return rounding.ceiling(result, value) if up else rounding.reach(result, value)

    def cell(name: str, line: Line, place: float) -> str:
        xs, ys = line
        if across is SIZE and place > xs[-1]:
            return ""
        if name == _CEILING:  # Between two proven points, only the higher holds.
            above = min(bisect_right(xs, place * (1 - 1e-9)), len(xs) - 1)
            return rounded(ys[above], up=True)
        if across is SIZE:  # A long baseline is stored at some sizes only.
            return rounded(float(np.interp(place, xs, ys)))
        afforded = bisect_right(xs, place * (1 + 1e-9))
        return rounded(ys[afforded - 1] if afforded else 0)

    lines = {"": _line(result.curve, across), **others}
    return [
        [rounding.money(place), *(cell(name, line, place) for name, line in lines.items())]
        for place in places
    ]


def _hover(result: Result, k: int) -> str:
    entry = row(result, k)
    cost = result.curve[k - 1].cost
    reached = of_people(entry.reach) if result.forecast else f"Reach {entry.reach}"
    return (
        f"<b>{reached}</b> ({entry.interval})"
        f"{'' if cost is None else f' for {rounding.money(cost)}'}<br>"
        f"{k:,}. {as_text((entry.label or entry.account)[:40])} adds {entry.added}"
    )
