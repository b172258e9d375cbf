"""Where returns flatten: the point of a curve that is furthest above its straight line."""

import numpy as np

from engine.facade.results import Result
from webapp import rounding
from webapp.rounding import error_of, estimate, margin, money, share

_MOST_LATER_RETURN = 0.5
"""Returns count as flat only if the rest of the list brings at most this part of the early rate."""


def flattens_at(result: Result, by_cost: bool = False) -> int | None:
    """The size after which each account, or each unit of money, adds less than the average."""
    xs = np.array([(point.cost or 0) if by_cost else point.k for point in result.curve], float)
    ys = np.array([point.reach for point in result.curve])
    if not xs[-1] or not ys[-1]:
        return None
    above = ys - ys[-1] * xs / xs[-1]
    best = int(above.argmax())
    x, y = xs[best], ys[best]
    clear = above[best] > max(margin(result.curve[best]), 0.05 * ys[-1])
    flat = (ys[-1] - y) * x <= _MOST_LATER_RETURN * y * (xs[-1] - x)
    return best + 1 if clear and flat else None


def in_words(result: Result, k: int | None, by_cost: bool = False) -> str:
    if len(result.seeds) < 2:
        return ""
    if k is None:
        measure = "money buys" if by_cost else "accounts add"
        return f"Returns don't clearly flatten within this list: later {measure} a good deal too."
    point, rest = result.curve[k - 1], len(result.seeds) - k
    first = "the first account" if k == 1 else f"{k:,} accounts"
    part = f"{share(point.reach, result.reach)} of the full list's reach"
    later = result.reach - point.reach
    if by_cost:
        spent = point.cost or 0
        return (
            f"Returns flatten after {first} and a spend of {money(spent, result.currency)}, which "
            f"buys {part}. The other {money((result.cost or 0) - spent, result.currency)} adds "
            f"about {rounding.reach(result, later)}."
        )

    def each(total: float, count: int) -> str:
        return estimate(total / count, max(error_of(result, total), total / 100) / count)

    return (
        f"Returns flatten after {first}, with {part}. Up to there an account adds about "
        f"{each(point.reach, k)} on average, and after that about {each(later, rest)}."
    )
