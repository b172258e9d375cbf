"""What single campaigns look like, and how the list fares if the model is wrong."""

import math
from typing import Any

from engine.facade.questions import MODELS
from engine.facade.results import Result, Segment, Spread
from webapp.results.table import row
from webapp.rounding import amount, error_of, estimate, reach, share

MOST_STEPS_SHOWN = 8
_DEVIATIONS = 2.563
"""Between the 10th and the 90th percentile of a normal distribution."""


def simulated(result: Result, spread: Spread) -> dict[str, str]:
    """Rounded to what so few simulations support."""
    assert result.explanation
    trials = result.explanation["expectation"]["trials"]
    error = 2 * (spread["high"] - spread["low"]) / _DEVIATIONS / math.sqrt(trials)
    whole = spread["low"] == int(spread["low"]) and spread["high"] == int(spread["high"])

    def outcome(value: float) -> str:
        return estimate(value, max(2 * error, whole), max(result.audience, spread["high"]))

    ends = {"low": outcome(spread["low"]), "high": outcome(spread["high"])}
    return ends | {"mean": estimate(spread["mean"], max(error, whole and spread["mean"] >= 10))}


def expectation(result: Result) -> dict[str, Any] | None:
    if not result.explanation:
        return None
    found = result.explanation["expectation"]
    return {
        "trials": found["trials"],
        "average": row(result, len(result.seeds)),
        "single": simulated(result, found["reach"]),
        "interested": found["interested"] and simulated(result, found["interested"]),
        "interested_accounts": found["interested_accounts"],
        "steps": _steps(result, found["steps"]),
        "segments": _segments(result, found["segments"]),
    }


def _segments(result: Result, segments: list[Segment]) -> list[dict[str, str]]:
    """A forecast's first-time reactors have no whole, so its segments are shares of its reach."""
    total = sum(segment["reach"] for segment in segments)
    return [
        _bar(result, each["name"], each["reach"], total if result.forecast else each["audience"])
        for each in segments
    ]


def _steps(result: Result, totals: list[float]) -> list[dict[str, str]]:
    """Until little is left to happen, and then the end."""
    early = [total for total in totals[:-1] if total < 0.99 * totals[-1]][:MOST_STEPS_SHOWN]
    names = [f"Step {step}" if step else "Recruits" for step in range(len(early))]
    return [
        _bar(result, name, total, totals[-1])
        for name, total in zip([*names, "In the end"], [*early, totals[-1]], strict=True)
    ]


def _bar(result: Result, name: str, part: float, whole: float) -> dict[str, str]:
    return {
        "name": name,
        "reach": estimate(part, max(error_of(result, part), part / 100), result.audience),
        "whole": amount(whole),
        "share": share(part, whole),
        "width": f"{100 * part / whole if whole else 0:.1f}",
    }


def scenarios(result: Result) -> list[dict[str, str]]:
    return [
        {
            "name": f"It spreads by {MODELS[case['model']].lower()}"
            if case["name"] == "other model"
            else "Everyone is half as likely to react"
            if result.forecast
            else "Every link is half as likely to pass it on",
            "reach": reach(result, case["reach"]),
            "tailored": reach(result, case["tailored_reach"]),
            "kept": share(min(case["reach"], case["tailored_reach"]), case["tailored_reach"]),
            "common": f"{case['common_seeds']:,} of {len(result.seeds):,}",
        }
        for case in (result.explanation["scenarios"] if result.explanation else [])
    ]
