"""The calls that do the work. It loads the sampling kernels."""

from engine.planning.checks import check
from engine.planning.forecasting.backtest import backtest
from engine.planning.forecasting.outcome import outcome_of
from engine.planning.plan import plan, score
from engine.planning.roster.review import review
from engine.planning.roster.tracked import mend
from engine.planning.switch_advice import Advice, advise
from engine.warm_up import warm_up, warm_up_readers

__all__ = [
    "Advice",
    "advise",
    "backtest",
    "check",
    "mend",
    "outcome_of",
    "plan",
    "review",
    "score",
    "warm_up",
    "warm_up_readers",
]
