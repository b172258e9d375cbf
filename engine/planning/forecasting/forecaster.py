"""A campaign's calibrated model of who will react, at any cut.

`docs/maintainer/forecast-method.md` describes the method.
"""

from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from engine.forecast.calibration import WINDOWS, Calibration, calibrate, typical
from engine.forecast.direct_reach import DirectReach
from engine.forecast.history import horizon_for
from engine.forecast.log import Log
from engine.forecast.model import Model, own_shares
from engine.forecast.rates import RateModel, earlier_cuts
from engine.network.graph import Network
from engine.planning.aims import Aim, aim_of, goal_of, rival_limits
from engine.planning.request import Request
from engine.planning.result import Estimate
from engine.planning.terms import Terms
from engine.sampling.grower import available_cores
from engine.selection.constraints import Limits
from engine.selection.direct_greedy import best_direct
from engine.utils.arrays import Floats, Ids
from engine.utils.background import background
from engine.utils.progress import Progress

_FACTORS = 0.01, 10.0
"""The most that calibration may lower and raise the rates by."""


@dataclass(frozen=True, eq=False)
class _Trial:
    """What the method does at a cut, before it is calibrated."""

    cut: int
    rough: Ids
    """The list chosen without regard to overlap, against which overlap is then counted."""
    seeds: Ids
    curve: Floats
    modelled: float
    """The people expected of the whole list. NaN where there was no window to learn from."""
    observed: float
    """The people who then reacted, which only later cuts may look at."""


@dataclass(frozen=True, eq=False)
class Prediction:
    cut: int
    model: Model
    seeds: Ids
    """The list that greedy chooses on the model."""
    calibration: Calibration
    trials: list[_Trial]
    """Those that calibrated it."""
    given: bool = False
    """Whether the model is for a list of the analyst's own."""


class Forecaster:
    """Accounts are numbered as in `log`. Nothing at or after a cut affects what is said at it."""

    def __init__(
        self, network: Network, request: Request, terms: Terms, limits: Limits, progress: Progress
    ) -> None:
        self.horizon = horizon_for(network.activity, request.horizon)
        assert network.activity is not None
        self.activity, self.log = network.activity, Log.of(network.activity, network.account_count)
        order = self.log.network_ids
        self.limits = replace(
            limits,
            forced=self.log.own_ids(limits.forced),
            optional=limits.optional[order],
            fees=limits.fees[order],
        )
        self.accounts = network.accounts
        self._request, self._terms, self._progress = request, terms, progress
        self._length = self.horizon.length
        self._rates = RateModel(self.log, self._length)
        self._trials: dict[tuple[int, int, float], _Trial] = {}
        self._weights: dict[int, Floats] = {}

    def at(self, cut: int) -> Prediction:
        """The cut needs enough history for one earlier window."""
        cuts = [*earlier_cuts(self.log, cut, self._length, WINDOWS), cut]
        aim, limits = self.aim_at(cut), self.limits
        with background(self._request.threads or available_cores()) as executor:
            if goal := goal_of(aim):  # The earlier lists get what this one is likely to take.
                cuts = list(self._learned(cuts, executor))
                rough = best_direct(self._model(cut).value, self.limits_at(cut), goal)
                limits = rival_limits(aim, limits, rough)
            tried = [
                executor.submit(self._trial, each, limits) for each in self._learned(cuts, executor)
            ]
        trials = [trial.result() for trial in tried]
        modelled = np.array([trial.modelled for trial in trials])
        last = trials.pop()
        observed = np.array([trial.observed for trial in trials])
        found = calibrate(self.log.times, self._length, cuts, modelled, observed)
        model = self._model(cut, last.rough)
        model = model.scaled(model.heads.factor_for(last.seeds, found.reach, *_FACTORS))
        return Prediction(
            cut, model, best_direct(model.value, self.limits_at(cut), goal), found, trials
        )

    def for_list(self, prediction: Prediction, seeds: Ids) -> Prediction:
        """The prediction for a list that the method did not choose, whose overlap is its own."""
        cut, ours = prediction.cut, prediction.seeds
        reach = prediction.model.heads.total(ours)
        factor = self._model(cut, ours).heads.factor_for(ours, reach, *_FACTORS)
        return replace(prediction, model=self._model(cut, seeds).scaled(factor), given=True)

    def estimates(self, prediction: Prediction, seeds: Ids) -> list[Estimate]:
        """For each prefix of a list.

        Calibration is for the method's whole list. So the range of any other is wider, by how far
        its share of that list's people was misjudged in the earlier windows.
        """
        errors = []
        for trial in prediction.trials:
            if not len(trial.seeds) or np.isnan(trial.modelled):
                continue
            judged, expected, happened = trial.seeds, trial.curve, self.happened(trial.cut)
            if prediction.given:
                judged, expected = seeds, self._model(trial.cut, seeds).heads.curve(seeds)
            error = np.log1p(happened.curve(judged)) - np.log1p(expected)
            error -= np.log1p(trial.observed) - np.log1p(trial.modelled)
            errors.append(error[np.arange(len(seeds)).clip(max=len(judged) - 1)])
        extra = typical(np.array(errors).reshape(len(errors), len(seeds)))
        if not prediction.given:
            extra[-1] = 0
        curve = prediction.model.heads.curve(seeds).tolist()
        ranges = np.array([*map(prediction.calibration.range, curve, extra.tolist())], float)
        # The start of a list cannot draw more people than a longer part of it.
        ranges[::-1, 1] = np.minimum.accumulate(ranges[::-1, 1])
        return [
            {"reach": reach, "low": low, "high": high}
            for reach, (low, high) in zip(curve, ranges.tolist(), strict=True)
        ]

    def happened(self, cut: int) -> DirectReach:
        """The window after a cut as it turned out, in heads."""
        log, end = self.log, cut + self._length
        pairs = log.pairs_between(cut, end)
        links = log.pair_authors[pairs], log.pair_reactors[pairs], np.full(len(pairs), np.inf)
        return DirectReach(*links, (self.weights_at(end) > 0).astype(float), np.zeros(log.size))

    def limits_at(self, cut: int, limits: Limits | None = None) -> Limits:
        """Nobody can be chosen who has not been seen yet."""
        limits = limits or self.limits
        seen = np.arange(self.log.size) < self.log.accounts_before(cut)
        return replace(limits, optional=limits.optional & seen)

    def aim_at(self, cut: int) -> Aim:
        known = self.log.size if cut >= self.log.end else self.log.accounts_before(cut)
        return aim_of(self._request, float(self.weights_at(cut)[:known].sum()))

    def weights_at(self, time: int) -> Floats:
        """What each account counts for, as far as that was known at a time."""
        weights, before = self._terms.weights, self._terms.weights_before
        time = min(time, self.log.end) if before else self.log.end
        if time not in self._weights:
            if before and time < self.log.end:
                weights = before(time)
            weights = np.ones(self.log.size) if weights is None else np.asarray(weights, float)
            self._weights[time] = weights[self.log.network_ids]
        return self._weights[time]

    def _learned(self, cuts: list[int], executor: Executor) -> Iterator[int]:
        """Yield each cut once its rates and weights are at hand, for any thread to read."""
        for done, cut in enumerate(cuts):
            self._progress("Learning from the history", done / len(cuts))
            self._rates.at(cut, executor)
            for time in (cut, cut + self._length):
                self.weights_at(time)
            yield cut

    def _trial(self, cut: int, limits: Limits) -> _Trial:
        key = cut, limits.k, limits.budget
        if key not in self._trials:
            allowed, model = self.limits_at(cut, limits), self._model(cut)
            rough = best_direct(model.value, allowed)
            model = model.sharing(own_shares(self.log, cut, self._length, rough))
            seeds = best_direct(model.value, allowed)
            curve, learned = model.heads.curve(seeds), earlier_cuts(self.log, cut, self._length, 1)
            modelled = curve.max(initial=0) if learned else np.nan
            observed = self.happened(cut).total(seeds)
            self._trials[key] = _Trial(cut, rough, seeds, curve, modelled, observed)
        return self._trials[key]

    def _model(self, cut: int, beside: Ids | None = None) -> Model:
        """Uncalibrated. Overlap is counted against the list `beside`, if there is one."""
        model = Model.of(self.log, self._rates.at(cut), self.weights_at(cut))
        if beside is None:
            return model
        return model.sharing(own_shares(self.log, cut, self._length, beside))
