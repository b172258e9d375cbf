"""What a pack's figures count. A sum of weights means nothing to a client, so it is a share."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from engine.facade.results import Result
from webapp import rounding
from webapp.campaigns.forecasts import people
from webapp.campaigns.models import Run
from webapp.packs.pack import Figure


@dataclass(frozen=True)
class Measure:
    title: str
    figure: Callable[[float], Figure]
    """Of a reach as the result or the roster has it."""


PEOPLE = Measure("People expected to react", lambda count: Figure(count, people(count)))


def of_list(run: Run, result: Result) -> Measure:
    return PEOPLE if result.forecast else of_model(run, result)


def of_model(run: Run, result: Result) -> Measure:
    """What the list was chosen for."""
    if not run.counts_accounts:
        return Measure("Share of the topic's interest reached", partial(_share, result.audience))
    title = "Interested accounts reached" if run.source_id else "Accounts reached"
    return Measure(title, partial(_accounts, result))


def _accounts(result: Result, reach: float) -> Figure:
    return Figure(reach, rounding.reach(result, reach).removesuffix(".0"))


def _share(whole: float, part: float) -> Figure:
    return Figure(part / whole if whole else 0, rounding.share(max(part, 0), whole), "share")
