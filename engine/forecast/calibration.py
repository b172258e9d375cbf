"""A forecast's level and range, from how the method did in the windows before it.

Counts are handled as log(1 + count), so that an error is a share of what it is an error in.
"""

import math
from dataclasses import dataclass

import numpy as np

from engine.forecast.horizon import UNITS
from engine.forecast.regression import fading
from engine.utils.arrays import Counts, Floats

WINDOWS = 8
_DAY, _WEEK = UNITS["d"][1], UNITS["w"][1]
_MOST_PERIODS = 8
_TRUST_IN_RHYTHM = 0.1
"""As much as a rise of about 30% that came as the rhythm said."""
_PRIOR_WINDOWS = 2
"""How many windows' errors the first guess at the range is worth."""
_ERRORS_FADING = 0.85
_FEW_EVENTS = 10
_BUSY = 30
_BURST = 3
"""A window with so many times the usual events, or a last one with so many times fewer."""
_BURST_SPREAD = 0.5
"""The least in a burst, which makes the range at least half to double the forecast."""
_NORMAL_90 = 1.2816
_MEDIAN_TO_SPREAD = 1.4826


@dataclass(frozen=True)
class Calibration:
    reach: float
    spread: float
    """The scale of the error, as a logarithm."""
    windows: int
    burst: bool
    most: float
    """No range goes higher. In a burst, errors on a logarithmic scale would allow any figure."""

    def range(self, reach: float, extra_spread: float = 0) -> tuple[float, float]:
        """The ends of the 80% range. `extra_spread` is a further, independent error."""
        half = _student_90(_PRIOR_WINDOWS + self.windows - 1) * math.hypot(
            self.spread, extra_spread
        )
        low, high = ((reach + 1) * math.exp(side * half) - 1 for side in (-1, 1))
        return max(low, 0), min(high, max(self.most, reach))


def calibrate(
    times: Counts, horizon: int, cuts: list[int], modelled: Floats, observed: Floats
) -> Calibration:
    """Forecast the window after the last cut.

    `modelled` is what the model expected of the list chosen at each cut, or NaN where it had
    nothing to learn from. `observed` is what each list but the last then drew.
    Only the `times` before the last cut are looked at.
    """
    edges = [cuts[0] - horizon, *cuts]
    events, rhythm = np.diff(np.searchsorted(times, edges)), _rhythm(times, horizon, edges)
    # In a busy log, a window without any event is a gap in the export and teaches nothing.
    taught = np.flatnonzero((events[1:] > 0) | (events[-1] < _BUSY))
    expected, seen = np.log1p(modelled[[*taught, -1]]), np.log1p(observed[taught])

    # People saturate, so they may follow the rhythm of events less than in full.
    swings = np.diff(rhythm[taught + 1])
    following = (swings * np.diff(seen)).sum() + _TRUST_IN_RHYTHM
    rhythm *= np.clip(following / ((swings**2).sum() + _TRUST_IN_RHYTHM), 0, 1.5)
    seen -= rhythm[taught + 1]
    reach = max(math.expm1(_next(expected, seen) + rhythm[-1]), 0)

    volumes = np.log(events + _FEW_EVENTS) - rhythm[:-1]
    usual = np.median(volumes)
    burst = bool(max(volumes.max() - usual, usual - volumes[-1]) > math.log(_BURST))
    # Until there are errors to go by: the noise of two counts, and how much the volume changes.
    change = _MEDIAN_TO_SPREAD * np.median(np.abs(np.diff(volumes)))
    errors = np.array([_next(expected[: i + 1], seen[:i]) - seen[i] for i in range(1, len(seen))])
    mean_error = np.average(
        [math.sqrt(2 / (reach + 1) + change**2), float(typical(errors))],
        weights=[_PRIOR_WINDOWS, fading(len(errors), _ERRORS_FADING).sum()],
    )
    spread = max(float(mean_error), _BURST_SPREAD if burst else 0)
    most = max(float(np.searchsorted(times, cuts[-1])), _BURST * reach)  # All events so far.
    return Calibration(reach, spread, len(seen), burst, most)


def typical(errors: Floats) -> Floats:
    """The standard deviation of some windows' errors, judged so that one outlier counts little."""
    if not len(errors):
        return np.zeros(errors.shape[1:])
    mean = np.average(np.abs(errors), axis=0, weights=fading(len(errors), _ERRORS_FADING))
    return np.asarray(math.sqrt(math.pi / 2) * mean)


def _next(expected: Floats, seen: Floats) -> float:
    """The mean of three guesses, which errs less than any one of them.

    They are the last outcome, the recent outcomes, and the model put right by its recent errors.
    As far as the outcomes change no more than counts do by chance, a longer view is taken.
    """
    errors = seen - expected[:-1]
    errors = errors[~np.isnan(errors)]
    if not len(errors):
        return float(seen[-1])
    quick = (seen[-1] + _recent(seen, 0.6) + expected[-1] + _recent(errors, 0.7)) / 3
    if len(seen) < 3:
        return float(quick)
    slow = (_recent(seen, 0.9) + expected[-1] + _recent(errors, 0.9)) / 2
    by_chance = 2 / math.exp(seen.mean())
    return float(quick + (slow - quick) * by_chance / max(np.mean(np.diff(seen) ** 2), by_chance))


def _recent(values: Floats, share: float) -> float:
    """A fading mean, in which a gap or a spike of long ago counts little."""
    usual = np.median(values[-3:])
    return float(np.average(values.clip(usual - 1, usual + 1), weights=fading(len(values), share)))


def _rhythm(times: Counts, horizon: int, starts: list[int]) -> Floats:
    """How much busier than usual each window's time of the week, or of the day, tends to be.

    The same time in earlier periods is compared with the whole period around it, so that a trend
    is not taken for a rhythm.
    """
    cut, history = starts[-1], starts[-1] - int(times[0])
    period = next((p for p in (_WEEK, _DAY) if horizon < p <= history // 2), 0)

    def events(opens: Counts, length: int) -> Counts:
        return np.searchsorted(times, opens + length) - np.searchsorted(times, opens)

    rhythm, noise = np.zeros(len(starts)), np.zeros(len(starts))
    for place, start in enumerate(starts if period else []):
        opens = cut - (cut - start) % period - period * np.arange(_MOST_PERIODS + 1)
        around = opens + horizon // 2 - period // 2
        known = (around >= times[0]) & (around + period <= cut)
        if count := int(known.sum()):
            usual = events(around[known], period) * (horizon / period)
            swings = np.log((events(opens[known], horizon) + 1) / (usual + 1))
            rhythm[place] = np.median(swings) * count / (count + 1)
            noise[place] = math.pi / 2 * (1 / (usual + 1)).sum() / (count + 1) ** 2
    # Counts differ by chance too, and that part is no rhythm.
    size = float((rhythm**2).sum())
    return rhythm * (1 - float(noise.sum()) / size) if size > noise.sum() else 0 * rhythm


def _student_90(degrees: int) -> float:
    """The 90th percentile of Student's t, by the Cornish-Fisher series."""
    z = _NORMAL_90
    return float(
        z + (z**3 + z) / (4 * degrees) + (5 * z**5 + 16 * z**3 + 3 * z) / (96 * degrees**2)
    )
