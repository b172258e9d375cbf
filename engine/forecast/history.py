"""Whether some activity is enough to forecast from, and how far ahead."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from engine.forecast.horizon import HOUR, Horizon
from engine.network.activity import Activity, moment, ticks
from engine.utils.errors import InputError
from engine.utils.wording import counted

LEAST_WINDOWS = 2
"""One horizon to learn from, and the one after it to learn what follows."""
LEAST_EVENTS = 100
NO_TIMES = (
    "A forecast needs to know when each reaction happened, and this network has no times. "
    "Use an activity log (reactor, author, time) or an export of posts with their times."
)
_USUAL_HORIZONS = ("7d", "14d", "30d", "90d", "180d", "3d", "1d", "12h", "6h", "3h", "1h")
"""In the order in which a campaign would want them."""
_WINDOWS_FOR_BACKTEST = 6
_EVENTS_PER_WINDOW = 300


@dataclass(frozen=True)
class History:
    """A summary of an `Activity`. Its fields are plain JSON values, so that it can be stored."""

    events: int
    first: str
    """This and `last` are times in ISO 8601."""
    last: str
    suggested_horizon: str | None
    """None if there is too little history for any usual horizon."""

    @classmethod
    def of(cls, activity: Activity) -> "History":
        first, last = (moment(time).isoformat() for time in activity.times[[0, -1]])
        return cls(len(activity), first, last, _suggested_horizon(activity))

    @property
    def span(self) -> int:
        """In microseconds."""
        first, last = (ticks(datetime.fromisoformat(time)) for time in (self.first, self.last))
        return last - first

    def shortfall(self, horizon: Horizon | None = None) -> str | None:
        """What a forecast lacks, in a sentence, or None if one can be made."""
        if self.events < LEAST_EVENTS:
            return (
                f"A forecast needs at least {LEAST_EVENTS} timed reactions, and this network has "
                f"{self.events:,}. Add more data."
            )
        if horizon is None:
            if self.suggested_horizon:
                return None
            problem = "Nearly all the reactions fall within a few moments"
            if self.span < _WINDOWS_FOR_BACKTEST * HOUR:
                problem = f"The reactions cover only {_span_words(self.span)}"
            return f"{problem}, which is too little to forecast from. Add data from a longer time."
        if self.span >= least_span(horizon):
            return None
        shorter = f", or choose {self.suggested_horizon}" if self.suggested_horizon else ""
        return (
            f"A forecast {horizon.words()} ahead needs {horizon.words(LEAST_WINDOWS)} of history, "
            f"and the reactions cover {_span_words(self.span)}. Add older data{shorter}."
        )


def least_span(horizon: Horizon) -> int:
    """A little short of `LEAST_WINDOWS`, since an export of two weeks spans slightly less."""
    return LEAST_WINDOWS * horizon.length - horizon.length // 10


def horizon_for(activity: Activity | None, asked: str | None) -> Horizon:
    """The horizon asked for, or else the suggested one. Refuse if the history is too short."""
    if activity is None:
        raise InputError(NO_TIMES, field="probabilities")
    history, horizon = History.of(activity), Horizon.parse(asked) if asked else None
    if problem := history.shortfall(horizon):
        raise InputError(problem, field="horizon")
    if horizon and horizon.length < (grain := int(np.gcd.reduce(np.diff(activity.times)))):
        raise InputError(
            f"The times of the reactions are {_span_words(grain)} apart or more, so they say "
            f"nothing about the next {horizon.words()}. Choose a longer horizon.",
            field="horizon",
        )
    return horizon or Horizon.parse(str(history.suggested_horizon))


def _suggested_horizon(activity: Activity) -> str | None:
    """The most usual horizon that leaves room for a backtest, on windows that are not thin."""
    if len(activity) < LEAST_EVENTS:
        return None
    times, best, most = activity.times, None, 0.0
    for name in _USUAL_HORIZONS:
        cuts = times[-1] - Horizon.parse(name).length * np.arange(_WINDOWS_FOR_BACKTEST, -1, -1)
        if cuts[0] < times[0]:
            continue
        typical = float(np.median(np.diff(np.searchsorted(times, cuts, side="right"))))
        if typical >= _EVENTS_PER_WINDOW:
            return name
        if typical > most:
            best, most = name, typical
    return best


def _span_words(span: int) -> str:
    if span < HOUR:
        return "less than an hour"
    hours = span // HOUR
    return counted(hours, "hour") if hours < 72 else counted(hours // 24, "day")
