"""The best list that greedy finds where reach has a formula, within any limits."""

import numpy as np

from engine.forecast.direct_reach import DirectReach
from engine.selection.constraints import Limits
from engine.utils.arrays import Floats, Ids


def best_direct(reach: DirectReach, limits: Limits, goal: float = 0) -> Ids:
    """The list that reaches most or, with a goal, the cheapest that meets it."""
    burdens, wanted = limits.burdens(), goal or np.inf
    if goal and limits.fees.any():
        burdens.append(limits.fees)
    allowed = limits.forced, limits.optional, limits.fees
    found = [reach.greedy(*allowed, burden, limits.k, limits.money, wanted) for burden in burdens]

    def merit(choice: tuple[Ids, Floats]) -> tuple[float, float]:
        seeds, curve = choice
        return min(float(curve.max(initial=0)), wanted), -(limits.cost(seeds) or len(seeds))

    return max(found, key=merit)[0]
