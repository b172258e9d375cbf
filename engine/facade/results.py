"""A run's answer, and the sentences that go with it."""

from engine.planning.notes import BURST, MEANING, proven_percent
from engine.planning.result import (
    AccountForecast,
    Backtest,
    BacktestWindow,
    Estimate,
    Explanation,
    Forecast,
    Outcome,
    Picture,
    PicturedAccount,
    Point,
    Result,
    Role,
    Segment,
    Spread,
)
from engine.planning.scoring import is_dearer, our_list

__all__ = [
    "BURST",
    "MEANING",
    "AccountForecast",
    "Backtest",
    "BacktestWindow",
    "Estimate",
    "Explanation",
    "Forecast",
    "Outcome",
    "Picture",
    "PicturedAccount",
    "Point",
    "Result",
    "Role",
    "Segment",
    "Spread",
    "is_dearer",
    "our_list",
    "proven_percent",
]
