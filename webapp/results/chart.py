"""Reach against k or against spend: a Plotly figure in plain JSON, and its figures as a table."""

from bisect import bisect_right
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from engine.facade.basics import counted, currency_sign
from engine.facade.results import Point, Result
from webapp import rounding
from webapp.campaigns.answers import others as others_reached
from webapp.campaigns.forecasts import of_people, people
from webapp.results.figures import INK, PEOPLE, REACH, as_text, band, brief, frame, shown_sizes
from webapp.results.heads import in_heads, in_people
from webapp.results.knee import flattens_at, in_words
from webapp.results.table import row

MOST_ROWS = 50
_LETTER_WIDTH = 0.54
"""On average, as a share of the font's size."""
WEIGHT = "Audience weight reached"
_ACCENT, _BAND = "#0f766e", "rgba(15, 118, 110, 0.18)"
_CEILING = "No list can do better"
# Lines differ in their dashes or width too, so that they can be told apart without colour.
_STYLES = {
    "Our list": {"color": "#6d4fd1", "width": 1.5},
    _CEILING: {"color": INK, "width": 1.5, "dash": "dash"},
    "Best-connected accounts": {"color": "#b07a12", "width": 1.75, "dash": "dashdot"},
    "Random accounts": {"color": "#84918e", "width": 1.75, "dash": "dot"},
}
_BASELINES = {"most links": "Best-connected accounts", "random": "Random accounts"}
COLUMNS = dict(
    zip(_STYLES, ["our_list", "proven_ceiling", "most_links", "random_pick"], strict=True)
)
"""Each line's column in the raw exports, which scripts rely on whatever the chart calls it."""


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


def plotted(result: Result, measure: str) -> list[tuple[Result, Across]]:
    """What each chart draws, in heads. If the list was chosen for a `measure`, that comes last."""
    result = replace(result, heads=result.head_counts)
    heads = in_people(result, not measure) if result.forecast else in_heads(result)
    shown = [(heads, across) for across in axes(result)]
    if measure:
        ours = result.ours and replace(result.ours, forecast=None, heads=None)
        shown.append((replace(result, forecast=None, heads=None, ours=ours), axes(result)[0]))
    return shown


def charts(whole: Result, measure: str, title: str, k: int) -> list[dict[str, Any]]:
    """`measure` is what the list was chosen for, if that is not heads."""
    drawn = []
    for result, across in plotted(whole, measure):
        is_measure = bool(measure and not (result.forecast or result.heads))
        upward = "People" if result.forecast else measure.capitalize() if is_measure else "Reach"
        others, knee = other_lines(result, across), flattens_at(result, across is SPEND)
        figure = _figure(result, across, others, title)
        figure["data"] += [_knee(result.curve[knee - 1], across)] if knee else []
        marker = marker_at(result, across, k)
        figure["layout"] |= marker["layout"]
        figure["saved"] = marker["saved"]
        drawn.append(
            {
                "across": across,
                "heading": across.heading.replace("Reach", upward),
                "is_measure": is_measure,
                "figure": figure,
                "knee": knee,
                "flattening": in_words(result, knee, across is SPEND),
                "header": [across.title, _own_name(result), *others],
                "rows": _rows(result, across, others),
            }
        )
    return drawn


def marker_at(result: Result, across: Across, k: int) -> dict[str, Any]:
    """What points at the chosen k: its part of the `layout`, and what a `saved` picture gets.

    A line runs up through a ring on the curve to a label, which gives the figure.
    """
    point = result.curve[k - 1]
    x, y = across.of(point), point.reach
    figure, unit = _reached(result, k)
    text = f"{counted(k, 'recruit')}: about {figure} {unit}"

    def label(text: str, size: int) -> dict[str, Any]:
        # It slides along its own length, so that it stays on the chart at either end.
        slide = (0.5 - x / (_widest(result, across) or 1)) * _LETTER_WIDTH * size * len(text)
        place = {"x": x, "xshift": round(slide), "xanchor": "center"}
        place |= {"y": 1, "yref": "paper", "yanchor": "bottom", "showarrow": False}
        return place | {"text": f"<b>{text}</b>", "font": {"color": _ACCENT, "size": size}}

    line = {"type": "line", "x0": x, "x1": x, "y0": 0}
    ring = {"type": "circle", "xsizemode": "pixel", "ysizemode": "pixel", "xanchor": x}
    ring |= {"yanchor": y, "x0": -8, "x1": 8, "y0": -8, "y1": 8}
    shapes = [
        line | {"y1": y, "line": {"color": _ACCENT, "width": 1}},
        ring | {"line": {"color": _ACCENT, "width": 2}},
        line | {"y1": 1, "yref": "paper", "line": {"color": _ACCENT, "width": 1, "dash": "dot"}},
    ]
    cost = "" if point.cost is None else f" for {rounding.money(point.cost, result.currency)}"
    return {
        "layout": {
            "shapes": shapes,
            "annotations": [label(text, 13)],
        },
        "saved": {
            "label": label(f"{text}{cost}", 18),
            "suffix": f"-{counted(k, 'recruit')} {figure} {unit}".replace(",", "").replace(
                " ", "-"
            ),
        },
    }


def _reached(result: Result, k: int) -> tuple[str, str]:
    """The first k accounts' figure, as the headline gives it, and its unit."""
    if result.forecast:
        figure = people(result.forecast["curve"][k - 1]["reach"])
        return figure, "person" if figure == "1" else "people"
    if heads := result.heads:
        figure = others_reached(heads["curve"][k - 1], heads["audience"])
        return figure, "other reached" if figure == "1" else "others reached"
    return row(result, k).reach, "in weight" if result.targeted else "in all"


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
    return "Your list" if result.ours else "This list"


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
    interval["name"] = "80% range" if result.forecast else "Margin of error"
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
    if result.targeted and not (result.forecast or result.heads):
        layout["yaxis"]["title"]["text"] = WEIGHT
    layout["xaxis"]["range"] = [0, 1.05 * widest]
    if across is SPEND:
        layout["xaxis"]["tickprefix"] = currency_sign(result.currency or "")
    # The space above the plot is kept for the marker's label, which no line can cross there.
    layout["margin"]["t"] = 28
    layout["legend"] |= {"y": 0, "yanchor": "bottom", "font": {"size": 12}}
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
        [
            rounding.money(place, result.currency if across is SPEND else ""),
            *(cell(name, line, place) for name, line in lines.items()),
        ]
        for place in places
    ]


def _hover(result: Result, k: int) -> str:
    entry = row(result, k)
    cost = result.curve[k - 1].cost
    reached = of_people(entry.reach) if result.forecast else f"Reach {entry.reach}"
    return (
        f"<b>{reached}</b> ({entry.interval})"
        f"{'' if cost is None else f' for {rounding.money(cost, result.currency)}'}<br>"
        f"{k:,}. {as_text((entry.label or entry.account)[:40])} adds {entry.added}"
    )
