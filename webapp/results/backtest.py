"""A backtest as a Plotly figure in plain JSON, and its figures as a table."""

from datetime import datetime
from typing import Any

from engine.facade.results import Backtest, BacktestWindow, Result
from webapp.campaigns.forecasts import ahead, dates, is_brief, people, placing, span
from webapp.results.figures import INK, as_text, brief, frame

HEADING = "People who reacted in each earlier window"
LISTS = {
    "observed": "Our list",
    "most_ever": "Most reactors ever",
    "most_lately": "Most reactors lately",
    "in_degree": "Under in-degree",
    "hindsight": "Best in hindsight",
}
# Neighbouring bars differ in lightness too, so that they can be told apart without colour.
_STYLES: dict[str, dict[str, Any]] = {
    "observed": {"color": "#0f766e"},
    "most_ever": {"color": "#b07a12"},
    "most_lately": {"color": "#e3c586"},
    "in_degree": {"color": "#aab5b2", "pattern": {"shape": "/", "size": 6, "solidity": 0.45}},
    "hindsight": {"color": "white", "line": {"color": "#84918e", "width": 1}},
}


def backtest_chart(result: Result, title: str) -> dict[str, Any] | None:
    if not (backtest := result.backtest):
        return None
    return {
        "summary": backtest["summary"],
        "heading": HEADING,
        "figure": _figure(backtest, title),
        "header": ["Window", "Forecast", "80% range", *LISTS.values()],
        "rows": _rows(backtest),
        "count": len(backtest["windows"]),
        "covered": backtest["covered"],
        "cut_off": _top(backtest) is not None,
    }


def _figure(backtest: Backtest, title: str) -> dict[str, Any]:
    windows: list[Any] = backtest["windows"]
    places, foretold = list(range(len(windows))), [window["forecast"] for window in windows]
    forecast = {
        "type": "bar",
        "name": "Forecast (80% range)",
        "x": places,
        "y": brief([each["reach"] for each in foretold]),
        "marker": {"color": "#b5dad5"},
        "error_y": {
            "array": brief([each["high"] - each["reach"] for each in foretold]),
            "arrayminus": brief([each["reach"] - each["low"] for each in foretold]),
            "color": INK,
            "thickness": 1.25,
            "width": 3,
        },
        "hovertext": [
            f"<b>Forecast: {people(each['reach'])}</b> ({span(each)})<br>{window['observed']:,} "
            f"reacted, {placing(each, window['observed'])} the range"
            for each, window in zip(foretold, windows, strict=True)
        ],
        "hoverinfo": "text",
    }
    bars = [
        {
            "type": "bar",
            "name": name,
            "x": places,
            "y": [window[key] for window in windows],
            "marker": _STYLES[key],
            "hovertemplate": f"{name}: %{{y:,}}<extra></extra>",
        }
        for key, name in LISTS.items()
    ]
    layout = frame(f"Window ({ahead(backtest)})", "People who reacted")
    layout |= {"bargap": 0.22, "bargroupgap": 0.06}
    if top := _top(backtest):
        layout["yaxis"]["range"] = [0, top]
    names = [_start(window) for window in windows]
    layout["xaxis"] |= {"tickvals": places, "ticktext": names, "zeroline": False}
    return {"data": [forecast, *bars], "layout": layout, "title": as_text(title)}


def _top(backtest: Backtest) -> float | None:
    """Where to end the axis, if a burst's ranges would otherwise flatten every bar."""
    windows: list[Any] = backtest["windows"]
    tallest = max(max(each["forecast"]["reach"], *map(each.get, LISTS)) for each in windows)
    too_high = any(each["forecast"]["high"] > 2 * tallest for each in windows)
    return 1.2 * tallest if too_high else None


def _start(window: BacktestWindow) -> str:
    start = datetime.fromisoformat(window["start"])
    return f"{start.day} {start:%b}" + (f"<br>{start:%H:%M}" if is_brief(window) else "")


def _rows(backtest: Backtest) -> list[list[str]]:
    windows: list[Any] = backtest["windows"]
    rows = [
        [
            dates(window),
            people(window["forecast"]["reach"]),
            span(window["forecast"], window["observed"]),
            *(f"{window[key]:,}" for key in LISTS),
        ]
        for window in windows
    ]
    if len(windows) > 1:
        foretold = people(sum(window["forecast"]["reach"] for window in windows))
        totals = [f"{sum(window[key] for window in windows):,}" for key in LISTS]
        rows.append(["Sum", foretold, "", *totals])
    return rows
