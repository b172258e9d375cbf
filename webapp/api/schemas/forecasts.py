"""A forecast, its backtest and its outcome. All count distinct people who react directly."""

from datetime import datetime
from typing import Literal

from webapp.api.schemas.shared import CodedNote, Figures


class Estimate(Figures):
    """How many distinct people are expected to react directly, with an 80% range."""

    reach: float
    low: float
    high: float


class AccountForecast(Figures):
    reach: float
    """The people expected to react to this account, whoever else they react to."""
    per_post: float | None


class Forecast(Estimate):
    """It predicts reactions to ordinary posting, and not what a paid post causes.

    With a topic, it counts the interested people, whatever their weight.
    """

    horizon: str
    start: datetime
    """The time of the last reaction in the data."""
    end: datetime
    curve: list[Estimate]
    """For the first seed, the first two, and so on."""
    accounts: list[AccountForecast]
    """One per seed."""
    per_post: float | None
    """The people expected to react to one post of the list's. Null unless posts are known."""
    windows: int
    """How many earlier windows the figure and its range were calibrated on."""
    burst: bool
    """Whether activity changes so much between windows that the figure is a rough guess."""
    onward: float | None
    """The chance that a reactor passes the message on. Null unless `steps` is above 1."""


class BacktestWindow(Figures):
    """The people who reacted to each list that was chosen from the data before `start`."""

    start: datetime
    end: datetime
    forecast: Estimate
    burst: bool
    observed: int
    """For our list, which is `seeds`."""
    most_ever: int
    """For the accounts with most distinct reactors ever."""
    most_lately: int
    """For those with most in the window before."""
    in_degree: int
    """For the same campaign under the rule `in-degree`."""
    hindsight: int
    """For the best list found once the window was known."""
    seeds: list[str]


class Backtest(Figures):
    horizon: str
    windows: list[BacktestWindow]
    """Oldest first."""
    rival: Literal["most_ever", "most_lately"]
    """The ranking that drew more people over all the windows."""
    ratio: float | None
    """Our lists' people over the rival's. Null if the rival drew nobody."""
    median_error: float | None
    """Of the forecasts, as a share of what was observed."""
    covered: int
    """How many windows fell within their forecast's range."""
    summary: str
    """All this as a sentence."""


class Outcome(Figures):
    """The people who did react within the forecast's horizon."""

    observed: int
    accounts: list[int]
    """One per seed."""
    version: int
    """The number of the network's version in which they were counted."""
    notes: list[str]
    coded_notes: list[CodedNote] = []
