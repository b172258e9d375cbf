"""Reach against k, as a Plotly figure in plain JSON."""

from html import escape
from typing import Any

from engine.result import Result
from webapp.results.table import row

MOST_POINTS = 500
_ACCENT, _BAND, _INK, _GRID = "#0f766e", "rgba(15, 118, 110, 0.18)", "#3d4a4a", "#e7ecea"


def figure(result: Result, title: str) -> dict[str, Any]:
    """The title shows only on the saved picture, as the page has its own."""
    ks = _shown_sizes(len(result.seeds))
    points = [result.curve[k - 1] for k in ks]
    few = len(ks) <= 30
    band = {
        "name": "95% interval",
        "x": ks + ks[::-1],
        "y": [point.high for point in points] + [point.low for point in reversed(points)],
        "mode": "lines",
        "fill": "toself",
        "fillcolor": _BAND,
        "line": {"width": 0 if len(ks) > 1 else 12, "color": _BAND},
        "hoverinfo": "skip",
    }
    line = {
        "name": "Expected reach" + " (audience weight)" * result.targeted,
        "x": ks,
        "y": [point.reach for point in points],
        "mode": "lines+markers" if few else "lines",
        "line": {"color": _ACCENT, "width": 2.5},
        "hovertext": [_hover(result, k) for k in ks],
        "hoverinfo": "text",
    }
    axis = {
        "rangemode": "tozero",
        "fixedrange": True,
        "automargin": True,
        "zerolinecolor": _GRID,
        "ticklabelstandoff": 6,
    }
    layout = {
        "xaxis": axis
        | {
            "title": {"text": "Accounts recruited (k)", "standoff": 10},
            "tickformat": ",d",
            "showgrid": False,
        }
        | ({"dtick": 1} if len(ks) <= 10 else {}),
        "yaxis": axis
        | {
            "title": {"text": "Expected reach (spread)", "standoff": 14},
            "tickformat": ",~r",
            "gridcolor": _GRID,
        },
        "font": {"family": "system-ui, Helvetica, Arial, sans-serif", "size": 13, "color": _INK},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1,
            "yref": "container",
            "yanchor": "top",
            "traceorder": "reversed",
        },
        "margin": {"t": 20, "r": 12, "b": 48, "l": 56},
        "hovermode": "x",
        "hoverlabel": {"bgcolor": "white", "align": "left"},
    }
    return {"data": [band, line], "layout": layout, "title": _as_text(title)}


def _shown_sizes(k: int) -> list[int]:
    """Every size of a short list; of a long one, the steep start and then even steps."""
    if k <= MOST_POINTS:
        return list(range(1, k + 1))
    half = MOST_POINTS // 2
    return [*range(1, half + 1), *(half + (k - half) * step // half for step in range(1, half + 1))]


def _hover(result: Result, k: int) -> str:
    entry = row(result, k)
    return (
        f"<b>Reach {entry.reach}</b> ({entry.low} to {entry.high})<br>"
        f"{_as_text(entry.account[:40])} adds {entry.added}"
    )


def _as_text(text: str) -> str:
    # Plotly reads tags and entities in its labels.
    return escape(text, quote=False)
