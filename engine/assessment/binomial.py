"""What a count of covered sets says about the share of the audience that a list reaches."""

import numpy as np
from numpy.typing import ArrayLike

from engine.utils.arrays import Counts, Floats

Z = 1.959964
"""The normal quantile of a two-sided 95% interval."""


def wilson(hits: Counts, trials: int) -> tuple[Floats, Floats, Floats]:
    """Each share with the ends of its Wilson interval, which also holds near 0 and 1."""
    share = hits / trials
    centre = (hits + Z**2 / 2) / (trials + Z**2)
    half = Z * np.sqrt(hits * (1 - share) + Z**2 / 4) / (trials + Z**2)
    return share, (centre - half).clip(0, share), (centre + half).clip(share, 1)


def at_least(hits: ArrayLike, trials: int, surprise: float) -> Floats:
    """The true share is below this with a chance of exp(-surprise) at most."""
    return _chernoff(np.divide(hits, trials), 0.0, surprise / trials)


def at_most(hits: ArrayLike, trials: int, surprise: float) -> Floats:
    """The true share is above this with a chance of exp(-surprise) at most."""
    return _chernoff(np.divide(hits, trials).clip(max=1), 1.0, surprise / trials)


def _chernoff(seen: Floats, end: float, allowed: float) -> Floats:
    """Bisect towards `end` for where KL(seen ‖ p) passes `allowed`, and keep the outer side."""
    inner, outer = seen, np.full_like(seen, end)
    for _ in range(50):
        middle = (inner + outer) / 2
        within = _entropy_term(seen, middle) + _entropy_term(1 - seen, 1 - middle) <= allowed
        inner, outer = np.where(within, middle, inner), np.where(within, outer, middle)
    return outer


def _entropy_term(seen: Floats, true: Floats) -> Floats:
    return seen * (np.log(np.maximum(seen, 1e-300)) - np.log(np.maximum(true, 1e-300)))
