"""What a pack's figures count: heads wherever they are known, and never a bare sum of weights."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

from engine.facade.results import Estimate, Result, with_recruits
from webapp import rounding
from webapp.campaigns.forecasts import people
from webapp.campaigns.models import Run
from webapp.packs.pack import Figure
from webapp.results.wording import other_measure


@dataclass(frozen=True)
class Measure:
    unit: Literal["people", "accounts", "weight"]
    title: str
    figure: Callable[[float], Figure]
    """Of a reach in this unit."""


PEOPLE = Measure("people", "People expected to react", lambda count: Figure(count, people(count)))


def of_list(run: Run, result: Result) -> Measure:
    return PEOPLE if result.forecast else _in_model(run, result)


def of_baselines(run: Run, result: Result) -> Measure:
    """Under a forecast, the simple lists are measured in what the run chose its own for."""
    return _in_model(run, result) if other_measure(run, result) else of_list(run, result)


def in_accounts(run: Run, whole: Estimate) -> Measure:
    """`whole` is the reach of the full list, whose error says how finely to round."""
    title = "Interested accounts reached" if run.source_id else "Accounts reached"
    return Measure("accounts", title, partial(_accounts, whole))


def in_weight(audience: float) -> Measure:
    return Measure("weight", "Share of the topic's interest reached", partial(_share, audience))


def totals(result: Result, measure: Measure) -> list[Estimate]:
    """The reach of the first account, the first two, and so on."""
    if measure.unit == "people" and result.forecast:
        return result.forecast["curve"]
    if measure.unit == "accounts" and result.heads and result.heads["weighted"]:
        return with_recruits(result.heads["curve"])
    return result.estimates


def total(measure: Measure, reach: Estimate) -> Figure:
    """A reach that has an interval of its own to be rounded by, as the answer is."""
    if measure.unit == "accounts":
        return _accounts(reach, reach["reach"])
    return measure.figure(reach["reach"])


def _in_model(run: Run, result: Result) -> Measure:
    if result.heads:
        return in_accounts(run, with_recruits(result.heads["curve"][-1:])[0])
    if run.counts_accounts:
        return in_accounts(run, result.estimates[-1])
    return in_weight(result.audience)


def _accounts(whole: Estimate, reach: float) -> Figure:
    """Any reach is a count of samples, so its error goes with its square root."""
    part = max(reach, 0) / whole["reach"] if whole["reach"] else 0
    error = (whole["high"] - whole["low"]) / 2 * part**0.5
    return Figure(reach, rounding.estimate(_unless_tiny(reach), error).removesuffix(".0"))


def _share(whole: float, part: float) -> Figure:
    share = part / whole if whole else 0
    return Figure(share, rounding.share(_unless_tiny(100 * share), 100), "share")


def _unless_tiny(value: float) -> float:
    """What would print as a row of zeros is nothing to a client."""
    return value if value >= 0.005 else 0
