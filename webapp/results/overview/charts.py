"""Reach over time, and several lists' curves on one chart, each with its figures as a table."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

import numpy as np
from django.utils.text import Truncator

from webapp.campaigns.forecasts import people
from webapp.results import chart
from webapp.results.figures import PEOPLE, REACH, as_text, band, brief, frame, shown_sizes
from webapp.results.overview.comparison import ComparedRun
from webapp.results.overview.run_figures import RunFigures
from webapp.rounding import estimate, margin

MOST_POINTS = 240
WIDE_SIZES = 50
"""Beyond this ratio of the longest list to the shortest, a plain axis would hide the shortest."""
# Each line has its own marker, and its own dashes as far as they go, so colour is never needed.
_LOOKS = [
    ("15, 118, 110", "solid", "circle"),
    ("109, 79, 209", "dash", "square"),
    ("160, 108, 10", "dot", "diamond"),
    ("61, 74, 74", "dashdot", "triangle-up"),
    ("29, 105, 180", "longdash", "x"),
    ("176, 58, 110", "longdashdot", "star"),
    ("90, 120, 30", "solid", "triangle-down"),
    ("170, 75, 30", "dash", "cross"),
]
_BANDS = {False: "Bands are 95% intervals.", True: "A forecast's band is its 80% range."}
MOST_LINES = len(_LOOKS)


@dataclass(frozen=True)
class Drawing:
    heading: str
    caption: str
    figure: dict[str, Any]
    header: list[str]
    rows: list[tuple[Any, list[str]]]
    """The first of each pair heads the row: a text, or a run to link to."""


def over_time(every: Sequence[RunFigures], title: str) -> Drawing | None:
    """`every` run comes oldest first. The line breaks wherever the question changed.

    A forecast and an assumed reach share no scale, so only those like the latest are drawn.
    """
    series = [figures for figures in every if bool(figures.forecast) == bool(every[-1].forecast)]
    if len(series) < 2:
        return None
    if series[-1].forecast:
        drawing, others = _forecasts(series, title), "Runs that assumed their probabilities"
    else:
        drawing, others = _reaches(series, title), "Forecasts"
    if len(series) < len(every):
        return replace(drawing, caption=f"{drawing.caption} {others} are left out.")
    return drawing


def _stretches(series: Sequence[RunFigures]) -> dict[int, int]:
    """By run, a number that rises wherever the question changed."""
    return {
        figures.pk: number
        for number, (_, alike) in enumerate(groupby(series, lambda figures: figures.question))
        for figures in alike
    }


def _forecasts(series: Sequence[RunFigures], title: str) -> Drawing:
    """Each is drawn where its horizon ends, which is a time in the data and not that of its run."""

    def end(figures: RunFigures) -> str:
        return str((figures.forecast or {})["end"][:19])

    stretch, shown, data = _stretches(series), _thinned(series, as_shares=False), []
    for number, (_, alike) in enumerate(groupby(shown, lambda figures: stretch[figures.pk])):
        part = sorted(alike, key=end)
        xs = [end(figures) for figures in part]
        line = _line("Forecast, with its 80% range", xs, [figures.reach for figures in part], 0) | {
            "hovertext": [f"{m.period}<br><b>{m.about}</b> ({m.interval})" for m in part],
            "hoverinfo": "text",
            "showlegend": number == 0,
        }
        data += [_band(xs, [m.low for m in part], [m.high for m in part], 0), line]
    counted = [figures for figures in shown if figures.observed is not None]
    data.append(
        {
            "name": "Really reacted",
            "x": [end(figures) for figures in counted],
            "y": [figures.observed for figures in counted],
            "mode": "markers",
            "marker": {"symbol": "diamond", "size": 11, "color": "#c2410c"},
            "hovertext": [f"{m.period}<br><b>{m.reacted}</b> reacted" for m in counted],
            "hoverinfo": "text",
            "cliponaxis": False,
        }
    )
    layout = frame("End of the horizon (UTC)", "People who react")
    layout["showlegend"] = True
    layout["xaxis"] |= {"type": "date", "tickformat": "", "nticks": 6}
    caption = ["Who really reacted is counted once newer data covers a forecast's horizon."]
    return Drawing(
        heading="Forecasts and what happened",
        caption=" ".join(caption + _breaks(stretch, len(shown))),
        figure={"data": data, "layout": layout, "title": as_text(title)},
        header=["Run", "Horizon", "Forecast", "80% range", "Really reacted"],
        rows=[(m, [m.period, m.about, m.interval, m.reacted]) for m in reversed(shown)],
    )


def _breaks(stretch: dict[int, int], shown: int) -> list[str]:
    said = ["The line breaks where the settings changed."] if any(stretch.values()) else []
    if shown < len(stretch):
        said.append(
            f"Of {len(stretch):,} results, the highest and lowest of each period are shown."
        )
    return said


def _reaches(series: Sequence[RunFigures], title: str) -> Drawing:
    as_shares, stretch = len({figures.scope for figures in series}) > 1, _stretches(series)
    shown = _thinned(series, as_shares)
    data = []
    for _, alike in groupby(shown, lambda figures: stretch[figures.pk]):
        part = list(alike)
        # Plotly shows dates that are given as numbers in the reader's own time zone.
        xs = [round(figures.at.timestamp() * 1000) for figures in part]
        drawn = [figures.as_share() if as_shares else figures for figures in part]
        line = _line("Reach", xs, [figures.reach for figures in drawn], 0) | {
            "mode": "lines+markers" if len(shown) <= 60 or len(part) == 1 else "lines",
            "text": [f"<b>{m.about}</b> ({m.interval}), {m.share}" for m in part],
            "hovertemplate": "%{x|%-d %b %Y, %H:%M}<br>%{text}<extra></extra>",
        }
        data += [_band(xs, [m.low for m in drawn], [m.high for m in drawn], 0), line]
    layout = _layout("", as_shares)
    layout["showlegend"] = False
    if series[0].apart:
        upward = "Share of the other accounts reached" if as_shares else "Other accounts reached"
        layout["yaxis"]["title"]["text"] = upward
    elif not (as_shares or series[0].counts_accounts):
        layout["yaxis"]["title"]["text"] = "Audience weight reached, recruits included"
    layout["xaxis"] |= {"type": "date", "tickformat": "", "nticks": 6}
    caption = ["The band is the 95% interval.", *_breaks(stretch, len(shown))]
    if as_shares:
        caption.append("The audience was defined anew, so reach is shown as a share of it.")
    return Drawing(
        heading="Reach over time",
        caption=" ".join(caption),
        figure={"data": data, "layout": layout, "title": as_text(title)},
        header=["Run", "Reach", "95% interval", "Audience", "Share"],
        rows=[(m, [m.about, m.interval, m.whole, m.share]) for m in reversed(shown)],
    )


def _thinned(series: Sequence[RunFigures], as_shares: bool) -> list[RunFigures]:
    """Both ends, and each period's extremes: even steps would hide a short dip."""
    if len(series) <= MOST_POINTS:
        return list(series)
    heights = np.array([(figures.as_share() if as_shares else figures).reach for figures in series])
    kept = {0, len(series) - 1}
    for period in np.array_split(np.arange(len(series)), MOST_POINTS // 2 - 1):
        kept |= {int(period[heights[period].argmin()]), int(period[heights[period].argmax()])}
    return [series[place] for place in sorted(kept)]


def curves(compared_runs: Sequence[ComparedRun], as_shares: bool, title: str) -> Drawing:
    sizes = [len(compared.result.seeds) for compared in compared_runs]
    squeezed = max(sizes) > WIDE_SIZES * min(sizes)
    bands, lines = [], []
    for look, (compared, size) in enumerate(zip(compared_runs, sizes, strict=True)):
        ks, scale = shown_sizes(size), 100 / compared.result.audience if as_shares else 1
        points = [_point(compared, k) for k in ks]
        lows, highs = [p["low"] * scale for p in points], [p["high"] * scale for p in points]
        bands.append(_band(ks, lows, highs, look))
        name = as_text(_brief_name(compared.name))
        marker = {"symbol": _LOOKS[look][2], "size": 8, "maxdisplayed": 10}
        lines.append(
            _line(name, ks, [point["reach"] * scale for point in points], look)
            | {
                "hovertext": [
                    f"{name}<br>{k:,}: <b>{_cell(compared, k, as_shares)}</b>" for k in ks
                ]
            }
            | {"hoverinfo": "text", "marker": marker}
        )
    layout = _layout(chart.SIZE.title, as_shares)
    kinds = {bool(compared.result.forecast) for compared in compared_runs}
    if kinds == {True}:
        layout["yaxis"]["title"]["text"] = PEOPLE
    if squeezed:
        layout["xaxis"] |= {"type": "log", "dtick": 1}
    elif max(sizes) <= 10:
        layout["xaxis"] |= {"dtick": 1}
    steps = (np.geomspace if squeezed else np.linspace)(1, max(sizes), chart.MOST_ROWS)
    places = sorted({*sizes, *(round(float(step)) for step in steps)})
    caption = " ".join(_BANDS[kind] for kind in sorted(kinds))
    if squeezed:
        caption += " The lists differ so much in length that each step to the right is tenfold."
    return Drawing(
        heading=chart.SIZE.heading,
        caption=caption,
        figure={"data": bands + lines, "layout": layout, "title": as_text(title)},
        header=[chart.SIZE.title, *(compared.name for compared in compared_runs)],
        rows=[
            (f"{k:,}", [_cell(compared, k, as_shares) for compared in compared_runs])
            for k in places
        ],
    )


def _brief_name(name: str) -> str:
    """Cut in the middle, since copies of a campaign differ at the end of their names."""
    return name if len(name) <= 36 else Truncator(name).chars(22) + name[-14:]


def _point(compared: ComparedRun, k: int) -> Any:
    forecast = compared.result.forecast
    return forecast["curve"][k - 1] if forecast else vars(compared.result.curve[k - 1])


def _cell(compared: ComparedRun, k: int, as_share: bool) -> str:
    if k > len(compared.result.curve):
        return ""
    if compared.result.forecast:
        return people(_point(compared, k)["reach"])
    point, audience = compared.result.curve[k - 1], compared.result.audience
    if as_share:
        return f"{estimate(100 * point.reach / audience, 100 * margin(point) / audience, 100)}%"
    return estimate(point.reach, margin(point), audience)


def _line(name: str, xs: list[Any], ys: list[float], look: int) -> dict[str, Any]:
    colour, dash, _ = _LOOKS[look]
    return {
        "name": name,
        "x": xs,
        "y": brief(ys),
        "mode": "lines+markers",
        "line": {"color": f"rgb({colour})", "dash": dash, "width": 2.25},
        "legendgroup": str(look),
        "cliponaxis": False,
    }


def _band(xs: list[Any], lows: list[float], highs: list[float], look: int) -> dict[str, Any]:
    colour = f"rgba({_LOOKS[look][0]}, 0.16)"
    return band(xs, lows, highs, colour) | {"showlegend": False, "legendgroup": str(look)}


def _layout(across: str, as_shares: bool) -> dict[str, Any]:
    layout = frame(across, "Share of the audience reached" if as_shares else REACH)
    layout["xaxis"]["zeroline"] = False
    layout["yaxis"]["ticksuffix"] = "%" if as_shares else ""
    return layout
