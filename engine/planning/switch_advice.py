"""Whether a new list is worth changing to, or differs from the old one only by noise."""

import math
from collections.abc import Sequence
from typing import Literal, TypedDict

import numpy as np

from engine.assessment.goal_check import Standing, standing
from engine.assessment.pairs import measure_pair
from engine.network.graph import Network
from engine.planning.aims import goal_of
from engine.planning.request import Request
from engine.planning.run import open_run
from engine.planning.terms import Terms
from engine.selection.constraints import Limits
from engine.utils.arrays import Ids
from engine.utils.progress import Progress, silent


class Advice(TypedDict):
    verdict: Literal["keep", "switch", "replace"]
    """With "replace", the previous list is no longer allowed, whatever it reaches."""
    problem: str
    """For "replace", a sentence that says why."""
    reach: float
    previous_reach: float
    """Both are measured on today's data, on the same samples."""
    gain: float | None
    """What switching adds, as a share of `previous_reach`; None if that is 0."""
    gain_low: float | None
    gain_high: float | None
    threshold: float
    previous_goal: Standing | None
    """How the previous list stands to the goal, if there is one."""
    previous_misses_goal: bool
    """Whether it falls short by more than noise, while the new list does not."""
    entered: list[str]
    left: list[str]
    gone: list[str]
    """Those of the previous list that are no longer in the network, and so reach nobody."""


def advise(
    network: Network,
    request: Request,
    terms: Terms,
    previous: Sequence[str],
    new: Sequence[str],
    threshold: float,
    progress: Progress = silent,
) -> Advice:
    """Advise a switch only if its gain is above `threshold` and its 95% interval is above 0."""
    found, new_ids = network.accounts.find(previous), network.accounts.find(new)
    held = np.array(list(dict.fromkeys(found[found >= 0].tolist())), np.int32)
    with open_run(network, request, terms, progress) as run:
        pair = measure_pair(run.sampler, held, new_ids)
        problem = _problem(run.limits, held)
        # The pair's sample is sized for a ratio, which leaves each reach uncertain by percents.
        goal = goal_of(run.aim)
        held_goal = standing(run.sampler, held, goal) if goal else None
        misses_goal = held_goal == "short" and standing(run.sampler, new_ids, goal) != "short"
    gain, low, high = pair.gain()
    worth_it = gain > threshold and low > 0
    return {
        "verdict": "replace" if problem else "switch" if worth_it else "keep",
        "problem": problem,
        "reach": pair.second,
        "previous_reach": pair.first,
        "gain": _finite(gain),
        "gain_low": _finite(low),
        "gain_high": _finite(high),
        "threshold": threshold,
        "previous_goal": held_goal,
        "previous_misses_goal": misses_goal,
        "entered": network.accounts.names(new_ids[~np.isin(new_ids, held)]),
        "left": [previous[place] for place in np.flatnonzero(~np.isin(found, new_ids)).tolist()],
        "gone": [previous[place] for place in np.flatnonzero(found < 0).tolist()],
    }


def _problem(limits: Limits, seeds: Ids) -> str:
    free = seeds[~np.isin(seeds, limits.forced)]
    if len(seeds) - len(free) < len(limits.forced):
        return "It lacks an account that must be included."
    if not limits.optional[free].all():
        return "It holds an account that is excluded, is not a candidate, or has no fee."
    if len(seeds) > limits.k:
        return "It has more accounts than the campaign allows."
    if limits.cost(free) > limits.money:
        return f"It now costs {limits.cost(seeds):,.12g}, which is over the budget."
    return ""


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
