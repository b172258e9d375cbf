"""The coordinates of a small picture of reach over the last runs."""

from collections.abc import Sequence
from dataclasses import dataclass

from webapp.results.overview.run_figures import RunFigures

WIDTH, HEIGHT, PAD = 120, 36, 4
LEAST_SPAN = 0.2
"""The picture is at least this share of the reach tall, so that noise looks flat."""


@dataclass(frozen=True)
class Sparkline:
    line: str
    band: str
    end: str
    description: str
    width: int = WIDTH
    height: int = HEIGHT


def sparkline(series: Sequence[RunFigures]) -> Sparkline | None:
    """`series` come oldest first, and are spaced evenly."""
    if len(series) < 2:
        return None
    bottom, top = min(figures.low for figures in series), max(figures.high for figures in series)
    middle, span = (top + bottom) / 2, max(top - bottom, top * LEAST_SPAN) or 1

    def points(values: list[float]) -> list[str]:
        step = (WIDTH - 2 * PAD) / (len(values) - 1)
        heights = [HEIGHT / 2 - (value - middle) / span * (HEIGHT - 2 * PAD) for value in values]
        return [f"{PAD + place * step:.1f},{y:.1f}" for place, y in enumerate(heights)]

    line = points([figures.reach for figures in series])
    highs, lows = (
        points([figures.high for figures in series]),
        points([figures.low for figures in series]),
    )
    what = "People expected" if series[-1].forecast else "Reach"
    return Sparkline(
        line=" ".join(line),
        band=" ".join(highs + lows[::-1]),
        end=line[-1],
        description=f"{what} in the last {len(series)} runs: " + "; ".join(m.about for m in series),
    )
