"""Reactions over time, as the bars of a chart and the sentence above it."""

from dataclasses import dataclass
from datetime import datetime
from math import ceil

from engine.facade.data import Period, Timeline, span_in_words, ticks

# For each unit: a bar's name in the table and on the axis, in the notation of Django's `date`.
_FORMATS = {
    "minute": ("j M Y, H:i", "H:i"),
    "hour": ("j M Y, H:i", "j M H:i"),
    "day": ("D j M Y", "j M"),
    "week": ("j M Y", "j M Y"),
    "month": ("F Y", "M Y"),
    "year": ("Y", "Y"),
}
_MOST_TICKS = 6
_MOST_LEVELS = 4


@dataclass(frozen=True)
class Bar:
    start: datetime
    count: int
    height: float
    """In percent of the plot."""
    is_chosen: bool
    tick: str
    """The format of its label on the axis, if it has one."""


@dataclass(frozen=True)
class Chart:
    unit: str
    format: str
    bars: list[Bar]
    levels: list[tuple[int, float]]
    total: int
    span: str

    @property
    def leaves_out(self) -> bool:
        return not all(bar.is_chosen for bar in self.bars)


def chart_of(timeline: Timeline, chosen: Period | None = None) -> Chart:
    starts = [datetime.fromisoformat(start) for start in timeline.starts]
    first, last = (ticks(datetime.fromisoformat(end)) for end in (timeline.first, timeline.last))
    ends, chosen = [*(ticks(start) - 1 for start in starts[1:]), last], chosen or Period()
    step = _round_up(max(timeline.counts) / _MOST_LEVELS)
    top = step * ceil(max(timeline.counts) / step)
    (long, short), labelled = _FORMATS[timeline.unit], _labelled(starts, timeline.unit)
    if timeline.unit == "hour" and not any(starts[place].hour for place in labelled):
        short = _FORMATS["day"][1]
    bars = [
        Bar(
            start,
            count,
            round(100 * count / top, 1),
            is_chosen=ticks(start) <= chosen.last and end >= chosen.first,
            tick=short if place in labelled else "",
        )
        for place, (start, end, count) in enumerate(zip(starts, ends, timeline.counts, strict=True))
    ]
    levels = [(level, round(100 * level / top, 1)) for level in range(0, top + 1, step)]
    return Chart(
        timeline.unit, long, bars, levels, sum(timeline.counts), span_in_words(first, last)
    )


def _labelled(starts: list[datetime], unit: str) -> list[int]:
    """A few bars at even distances. Over several days, hours are labelled at midnight."""
    places = list(range(len(starts)))
    if unit == "hour" and len(starts) > 48:
        places = [place for place in places if starts[place].hour == 0]
    return places[:: ceil(len(places) / _MOST_TICKS)]


def _round_up(least: float) -> int:
    """To 1, 2, 5, 10, 20 and so on."""
    power = 10 ** max(len(str(int(least))) - 1, 0)
    return int(next(power * first for first in (1, 2, 5, 10) if power * first >= least))
