"""Two small regressions for counts, each over several windows with a level of their own."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numba import njit

from engine.forecast.features import Table
from engine.utils.arrays import Counts, Floats

_UPDATES = 50
_MOMENTUM = 0.8
"""The features are much alike, so plain updates would need five times as many rounds."""
_LEVELS_EVERY = 5
_NEWTON_STEPS = 12
_RIDGE = 5
"""Times the counts' dispersion. It keeps a correction near none unless the data insists."""


@dataclass(frozen=True, eq=False)
class Examples:
    """One window. Rows with the count 0 matter only through `totals`, so they are left out."""

    rows: Table
    counts: Floats
    totals: Floats
    """The sum of every row's features."""


def fading(count: int, share: float) -> Floats:
    """Weights for windows, oldest first: each counts for a share of the one after it."""
    return np.asarray(share ** np.arange(count)[::-1], float)


def fit_mix(windows: Sequence[Examples], weights: Floats, chances: bool) -> tuple[Floats, Floats]:
    """The mix of features, none negative, that best gives the rates; and each window's level.

    A count is Poisson with its rate or, with `chances`, 1 with the chance 1 − exp(−rate). The
    levels have a mean of 1. They keep a busy window from being put down to the features.
    """
    rows = np.concatenate([window.rows for window in windows])
    counts = np.concatenate([window.counts for window in windows])
    starts = np.cumsum([0, *(len(window.counts) for window in windows)])
    totals = np.array([window.totals for window in windows])
    weighted = (weights[:, None] * totals).sum(axis=0)
    seen = sum(w * window.counts.sum() for w, window in zip(weights, windows, strict=True))
    mix = _ratio(np.full(len(weighted), seen / len(weighted)), weighted)
    levels, change = np.ones(len(windows)), np.ones(len(mix))
    if not seen:
        return mix, levels

    # Expectation-maximisation: share each count among the features by what they add to its rate.
    for update in range(1, _UPDATES + 1):
        shares = _shares(rows, counts, starts, mix, levels, chances)
        exposures = (weights * levels)[:, None] * totals
        fitting = _ratio((weights[:, None] * shares).sum(axis=0), exposures.sum(axis=0))
        change = np.divide(fitting, mix, out=np.zeros(len(mix)), where=mix > 0) * change**_MOMENTUM
        mix = fitting if update == _UPDATES else mix * change.clip(max=2)
        if update % _LEVELS_EVERY == 0 and mix.any():
            expected = (totals * mix).sum(axis=1)
            levels = (shares.sum(axis=1) + 1) / (expected + 1)
            mean = np.average(levels, weights=weights * expected)
            mix, levels = mix * mean, levels / mean
    return mix, levels


def fit_correction(features: Floats, expected: Floats, counts: Floats, weights: Floats) -> Floats:
    """Coefficients c such that `expected` × exp(features · c) fits the counts better.

    It is a Poisson regression with a ridge. The last feature must be the constant, which is free.
    """
    dispersion = max(float(np.mean((counts - expected) ** 2 / (expected + 0.1))), 1.0)
    ridge = np.append(np.full(features.shape[1] - 1, _RIDGE * dispersion), 1.0)
    coefficients = np.zeros(features.shape[1])
    # `einsum` keeps clear of BLAS, whose rounding depends on the number of threads.
    for _ in range(_NEWTON_STEPS):
        means = expected * np.exp(np.einsum("ij,j", features, coefficients))
        slope = np.einsum("ij,i", features, weights * (counts - means)) - ridge * coefficients
        curvature = np.einsum("ij,ik", features * (weights * means)[:, None], features)
        step = np.linalg.solve(curvature + np.diag(ridge), slope)
        largest = float(np.abs(np.einsum("ij,j", features, step)).max())
        coefficients += step / max(largest, 1)
        if largest < 1e-3:
            break
    return coefficients


def _ratio(above: Floats, below: Floats) -> Floats:
    return np.asarray(np.divide(above, below, out=np.zeros_like(above), where=below > 1e-9))


@njit(cache=True, nogil=True, error_model="numpy", fastmath={"reassoc", "contract"})
def _shares(
    rows: Table, counts: Floats, starts: Counts, mix: Floats, levels: Floats, chances: bool
) -> Floats:
    """By window and feature, the events that the feature is expected to have caused."""
    shares = np.zeros((len(levels), len(mix)))
    for window, level in enumerate(levels):
        credits = np.zeros(len(mix))
        for row in range(starts[window], starts[window + 1]):
            features, rate = rows[row], 0.0
            for column in range(len(mix)):
                rate += features[column] * mix[column]
            rate = level * rate + 1e-12
            credit = counts[row] / (-np.expm1(-rate) if chances else rate)
            for column in range(len(mix)):
                credits[column] += credit * features[column]
        for column in range(len(mix)):
            shares[window, column] = level * credits[column] * mix[column]
    return shares
