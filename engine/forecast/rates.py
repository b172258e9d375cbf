"""How fast each known pair will meet, and how many new people each author will draw.

Both are learned at each cut from the windows before it, each predicted from its own past.
"""

from concurrent.futures import Executor, Future
from dataclasses import dataclass

import numpy as np

from engine.forecast.features import AUTHOR_FEATURES, ONE_HORIZON, PAIR_FEATURES, Past, Table
from engine.forecast.log import Log
from engine.forecast.regression import Examples, fading, fit_correction, fit_mix
from engine.utils.arrays import Floats
from engine.utils.background import InPlace

WINDOWS = 6
FADING = 0.8
"""What a window counts for, against the one after it."""
_LEADERS = 1000
_MOST_CORRECTION = 3
"""As a logarithm."""
_LEAST_NEW = 1e-6


@dataclass(frozen=True, eq=False)
class Rates:
    """Per horizon."""

    pairs: Table
    """Of reactions, for each pair known at the cut."""
    new: Floats
    """Of first-time reactors, for each account known at the cut."""


@dataclass(frozen=True, eq=False)
class _Lesson:
    """What followed a cut, beside the features that were known at it."""

    pairs: Examples
    authors: Examples
    leaders: Table
    """Their features as authors."""
    trends: Floats
    leader_counts: Floats


@dataclass(frozen=True, eq=False)
class _Fit:
    """The mixes of the features of pairs and of authors, and the correction for the leaders."""

    pairs: Floats
    authors: Floats
    leaders: Floats | None = None


def earlier_cuts(log: Log, cut: int, horizon: int, most: int) -> list[int]:
    """The starts of the windows before a cut that have some history of their own, oldest first."""
    cuts = range(cut - most * horizon, cut, horizon)
    return [earlier for earlier in cuts if earlier > log.times[0] + horizon // 2]


class RateModel:
    """It keeps what it has worked out. Cuts in rising order cost least."""

    def __init__(self, log: Log, horizon: int) -> None:
        self._log, self._horizon, self._room = log, horizon, Past.room_for(log)
        self._rates: dict[int, Rates] = {}
        self._lessons: dict[int, _Lesson] = {}

    def at(self, cut: int, executor: Executor | None = None) -> Rates:
        """The `executor`, if there is one, fits while this thread sums the past."""
        if cut not in self._rates:
            for earlier in earlier_cuts(self._log, cut, self._horizon, WINDOWS):
                if earlier not in self._lessons:
                    self._visit(earlier, executor or InPlace())
            self._visit(cut, executor or InPlace())
        return self._rates[cut]

    def _visit(self, cut: int, executor: Executor) -> None:
        """Note a cut's lesson, and its rates too if the lessons before it are at hand."""
        cuts = earlier_cuts(self._log, cut, self._horizon, WINDOWS)
        if all(earlier in self._lessons for earlier in cuts):
            lessons = [self._lessons[earlier] for earlier in cuts]
            self._rates[cut] = self._study(cut, executor.submit(_fit, lessons))
        else:
            self._study(cut, InPlace().submit(_fit, []))

    def _study(self, cut: int, fitting: Future[_Fit]) -> Rates:
        """Predict from a fit, and in the same pass note what followed, for later cuts."""
        log, past = self._log, Past.at(self._log, cut, self._horizon, self._room)
        known, following = log.pairs_before(cut), log.pairs_between(cut, cut + self._horizon)
        met = np.zeros(known, np.bool_)
        met[following[following < known]] = True
        leaders = past.leaders(_LEADERS)
        trends = past.trends(leaders)

        fit = fitting.result()
        pair_rates, rows, totals = past.survey_pairs(fit.pairs, met)
        new, author_totals = past.survey_authors(fit.authors)
        new += _LEAST_NEW
        if fit.leaders is not None:
            correction = np.einsum("ij,j", _with_level(trends, new[leaders]), fit.leaders)
            new[leaders] *= np.exp(correction.clip(-_MOST_CORRECTION, _MOST_CORRECTION))

        drawn = np.bincount(log.pair_authors[following[following >= known]], minlength=len(new))
        counts = drawn[: len(new)].astype(float)
        drawing = np.flatnonzero(counts)
        self._lessons[cut] = _Lesson(
            Examples(rows, np.ones(len(rows)), totals),
            Examples(past.author_features(drawing), counts[drawing], author_totals),
            past.author_features(leaders),
            trends,
            counts[leaders],
        )
        return Rates(pair_rates, new)


def _fit(lessons: list[_Lesson]) -> _Fit:
    if not lessons:  # The next horizon is taken to be like the last.
        return _Fit(np.eye(PAIR_FEATURES)[ONE_HORIZON], np.eye(AUTHOR_FEATURES)[ONE_HORIZON])
    weights = fading(len(lessons), FADING)
    pairs, _ = fit_mix([lesson.pairs for lesson in lessons], weights, chances=True)
    authors, levels = fit_mix([lesson.authors for lesson in lessons], weights, chances=False)
    if not any(len(lesson.leaders) for lesson in lessons):
        return _Fit(pairs, authors)
    return _Fit(pairs, authors, _leaders_correction(lessons, weights, authors, levels))


def _with_level(trends: Floats, expected: Floats) -> Floats:
    return np.column_stack([trends, np.log(expected + 0.01), np.ones(len(trends))])


def _leaders_correction(
    lessons: list[_Lesson], weights: Floats, mix: Floats, levels: Floats
) -> Floats:
    """A mix only adds, so it cannot see that an audience is fading. This multiplies."""
    expected = np.einsum("ij,j", np.concatenate([lesson.leaders for lesson in lessons]), mix)
    expected += _LEAST_NEW
    sizes = [len(lesson.leaders) for lesson in lessons]
    return fit_correction(
        _with_level(np.concatenate([lesson.trends for lesson in lessons]), expected),
        expected * np.repeat(levels, sizes),
        np.concatenate([lesson.leader_counts for lesson in lessons]),
        np.repeat(weights, sizes),
    )
