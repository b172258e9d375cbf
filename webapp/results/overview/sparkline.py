"""The coordinates of a small picture of reach over the last runs."""

from collections.abc import Sequence
from dataclasses import dataclass

from webapp.results.overview.run_figures import Mark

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


def sparkline(marks: Sequence[Mark]) -> Sparkline | None:
    """`marks` come oldest first, and are spaced evenly."""
    if len(marks) < 2:
        return None
    bottom, top = min(mark.low for mark in marks), max(mark.high for mark in marks)
    middle, span = (top + bottom) / 2, max(top - bottom, top * LEAST_SPAN) or 1

    def points(values: list[float]) -> list[str]:
        step = (WIDTH - 2 * PAD) / (len(values) - 1)
        heights = [HEIGHT / 2 - (value - middle) / span * (HEIGHT - 2 * PAD) for value in values]
        return [f"{PAD + place * step:.1f},{y:.1f}" for place, y in enumerate(heights)]

    line = points([mark.reach for mark in marks])
    highs, lows = points([mark.high for mark in marks]), points([mark.low for mark in marks])
    what = "People expected" if marks[-1].forecast else "Reach"
    return Sparkline(
        line=" ".join(line),
        band=" ".join(highs + lows[::-1]),
        end=line[-1],
        description=f"{what} in the last {len(marks)} runs: " + "; ".join(m.about for m in marks),
    )
