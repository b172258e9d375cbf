"""What a campaign is after: a list of some size, the most for a budget, or a goal."""

from dataclasses import dataclass

from engine.planning.request import Request
from engine.selection.constraints import Limits
from engine.utils.arrays import Ids


@dataclass(frozen=True)
class SizeAim:
    """Exactly k accounts, even if the last add nothing."""


@dataclass(frozen=True)
class BudgetAim:
    """The most reach for the money. Any k is only a limit."""


@dataclass(frozen=True)
class GoalAim:
    """The smallest or cheapest list that reaches so many. Any k and budget are only limits."""

    reach: float


Aim = SizeAim | BudgetAim | GoalAim


def aim_of(request: Request, audience: float) -> Aim:
    """`audience` is the total weight, of which a goal may be a share."""
    if request.goal is not None:
        return GoalAim(request.goal_reach(audience))
    return SizeAim() if request.budget is None else BudgetAim()


def goal_of(aim: Aim) -> float:
    """The reach to meet; 0 without a goal."""
    return aim.reach if isinstance(aim, GoalAim) else 0


def rival_limits(aim: Aim, limits: Limits, seeds: Ids) -> Limits:
    """The limits for a list that is compared with ours. Under a goal it gets what ours took."""
    return limits.like(seeds) if isinstance(aim, GoalAim) and len(seeds) else limits
