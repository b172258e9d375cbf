"""What every Plotly figure shares: its frame, its band, and how much it holds."""

from collections.abc import Sequence
from html import escape
from typing import Any

from webapp.results.xml_text import legal

MOST_POINTS = 500
INK = "#3d4a4a"
REACH = "Expected reach (spread)"
PEOPLE = "People expected to react"
_GRID = "#e7ecea"


def frame(across: str, upward: str = REACH) -> dict[str, Any]:
    """A layout with these titles on its axes."""
    axis = {
        "fixedrange": True,
        "automargin": True,
        "tickformat": ",~r",
        "zerolinecolor": _GRID,
        "ticklabelstandoff": 6,
    }
    return {
        "xaxis": axis | {"title": {"text": across, "standoff": 10}, "showgrid": False},
        "yaxis": axis
        | {"title": {"text": upward, "standoff": 14}, "rangemode": "tozero", "gridcolor": _GRID},
        "font": {"family": "system-ui, Helvetica, Arial, sans-serif", "size": 13, "color": INK},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1,
            "yref": "container",
            "yanchor": "top",
            "traceorder": "normal",
        },
        "margin": {"t": 20, "r": 12, "b": 48, "l": 56},
        "hovermode": "closest",
        "hoverdistance": 60,
        "hoverlabel": {"bgcolor": "white", "align": "left"},
    }


def band(xs: Sequence[float], lows: list[float], highs: list[float], colour: str) -> dict[str, Any]:
    """That of a single point has no area, so it is drawn as a thick line."""
    return {
        "x": [*xs, *reversed(xs)],
        "y": brief(highs + lows[::-1]),
        "mode": "lines",
        "fill": "toself",
        "fillcolor": colour,
        "line": {"width": 0 if len(xs) > 1 else 12, "color": colour},
        "hoverinfo": "skip",
    }


def brief(values: list[float]) -> list[float]:
    return [float(f"{value:.6g}") for value in values]


def shown_sizes(k: int) -> list[int]:
    """Every size of a short list; of a long one, the steep start and then even steps."""
    if k <= MOST_POINTS:
        return list(range(1, k + 1))
    half = MOST_POINTS // 2
    return [*range(1, half + 1), *(half + (k - half) * step // half for step in range(1, half + 1))]


def as_text(text: str) -> str:
    # Plotly reads tags and entities in its labels.
    return escape(legal(text), quote=False)
