"""Who really reacted to a forecast's list, counted in a newer version of its network."""

from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np

from engine.facade.basics import Floats, InputError, Note, dump_notes, examples
from engine.facade.data import Activity, Audience, Network, Window, audience_of, ticks
from engine.facade.results import Result
from engine.facade.runs import outcome_of
from webapp.campaigns.models import Run
from webapp.datasets.models import Kind, Version
from webapp.datasets.networks import network_for
from webapp.jobs.attempt import Attempt
from webapp.topics.interest import interest_in

_AUDIENCES_KEPT = 4
_NOTABLY, _MOSTLY = 0.25, 0.9
"""The shares of a horizon at which a gap earns a note, and at which nothing is counted."""


class Uncountable(Exception):
    """This version cannot tell what became of a forecast, though a later one may."""


@dataclass(frozen=True)
class Count:
    outcome: dict[str, Any]
    complete: bool
    """Whether the reactions run to the very end of the horizon, without a gap."""
    stale_source: int | None
    """The number of the version of the topic's posts, if those end before the horizon does."""


class Tally:
    """It opens the version, and matches a topic, only when a run needs that."""

    def __init__(self, version: Version, attempt: Attempt) -> None:
        self._version, self._attempt = version, attempt
        self._name = f"Version {version.number} of the network"
        self._audiences: dict[Any, Audience] = {}

    def count(self, run: Run) -> Count | None:
        """None while the data has not come to the horizon's end."""
        forecast = run.summary["forecast"]
        start, end = _time(forecast["start"]), _time(forecast["end"])
        if (history := self._version.history) is None:
            raise Uncountable(f"{self._name} has no times.")
        complete = _time(history.last) >= end
        if outcome_of(forecast, [], self._network) is None:
            if not complete:
                return None
            raise Uncountable(
                f"{self._name} begins after the horizon began. Upload data that covers all of it."
            )

        activity = self._of_same_kinds(run)
        if (silence := _silence(activity, start, end)) > _MOSTLY:
            raise Uncountable(
                f"{self._name} has next to no reactions from that time. Add the missing export."
            )
        network = replace(self._network, activity=activity)
        source = self._source(run)
        weights = self._interested(run, source, end) if source else None
        result = Result.from_dict(run.result or {})
        own, ours = (
            each and outcome_of(forecast, each.seeds, network, weights)
            for each in (result, result.ours)
        )
        if not own:
            raise Uncountable(
                f"{self._name} does not cover the horizon with the kinds of reaction that the "
                "forecast counted."
            )

        notes, stale = [], None
        if silence:
            text = f"It has a gap of {silence:.0%} of the horizon, so the count may be low."
            notes.append(Note("gap_in_data", text, share=silence))
        if absent := int((network.accounts.find(result.seeds) < 0).sum()):
            text = f"It lacks {absent:,} of the list's accounts, which count as 0."
            notes.append(Note("absent_seeds", text, accounts=absent))
        if source and (period := source.report.get("period")) and _time(period[1]) < end:
            stale = source.number
            if end - _time(period[1]) > (end - start) // 10:
                notes.append(
                    Note(
                        "posts_end_early",
                        "The topic's posts end before the horizon does, so those who took up the "
                        "topic since are missing until newer posts come.",
                    )
                )
        outcome = {**own, "ours": ours, "version": self._version.number, **dump_notes(notes)}
        if source and source.dataset.kind != Kind.WEIGHTS:
            outcome["source_version"] = source.number
        return Count(outcome, complete and not silence, stale)

    @cached_property
    def _network(self) -> Network:
        return network_for(self._version, "forecast", self._attempt)[0]

    def _of_same_kinds(self, run: Run) -> Activity:
        """The events of the kinds that the forecast was made for."""
        activity = self._network.activity
        assert activity is not None
        then, now = (
            version.how.network_options("forecast").chosen_kinds
            for version in (run.network, self._version)
        )
        seen = [kind for kind, _ in run.network.report.get("kinds", [])]
        if now and (lacking := [kind for kind in then or seen if kind not in now]):
            raise Uncountable(
                f"{self._name} is read without reactions that the forecast counted: "
                f"{examples(lacking)}. Read it with those kinds again."
            )
        if then is None or then == now:
            return activity
        wanted = [place for place, kind in enumerate(activity.kind_names) if kind in then]
        if activity.kinds is None or not (kept := np.isin(activity.kinds, wanted)).any():
            raise Uncountable(
                f"{self._name} has none of the kinds of reaction that the forecast counted: "
                f"{examples(then)}."
            )
        columns = ("reactors", "authors", "times", "kinds")
        return replace(activity, **{name: getattr(activity, name)[kept] for name in columns})

    def _source(self, run: Run) -> Version | None:
        """The newest posts, but the run's own weights for as long as those are kept."""
        if run.source is None:
            return None
        if run.source.dataset_id == self._version.dataset_id:
            return self._version
        own = run.source.kept_copy() if run.source.dataset.kind == Kind.WEIGHTS else None
        if source := own or run.source.dataset.good_version():
            return source
        raise Uncountable(f'The topic\'s data, "{run.source.dataset}", is no longer kept.')

    def _interested(self, run: Run, source: Version, end: int) -> Floats:
        """As in the backtest, whoever had taken up the topic by the end of the horizon."""
        earlier = run.source and run.source.kept_copy()
        if source == earlier:
            return self._audience(run, source, run.window).weights
        audience = self._audience(run, source, Window(run.window_days) if run.window_days else None)
        weights = audience.before(end + 1) if audience.before else audience.weights
        if earlier and not run.window_days:  # The newer posts may have replaced the older ones.
            return weights + self._audience(run, earlier, None).weights
        return weights

    def _audience(self, run: Run, source: Version, window: Window | None) -> Audience:
        key, progress = (source.pk, run.keywords, run.weighting, window), self._attempt.progress
        if key not in self._audiences:
            if len(self._audiences) >= _AUDIENCES_KEPT:
                self._audiences.clear()
            try:
                interest = interest_in(source, run.keywords, run.weighting, progress, window)
                self._audiences[key] = audience_of(self._network.accounts, interest)
            except InputError as error:
                raise Uncountable(f"The topic could not be matched. {error}") from error
        return self._audiences[key]


def _silence(activity: Activity, start: int, end: int) -> float:
    """The share of the horizon that its longest gap takes, or 0 if the log has had such before."""
    inside = activity.between(start + 1, end + 1)
    longest = int(np.diff(activity.times[inside], prepend=start, append=end).max())
    usual = int(np.diff(activity.times[: inside.start]).max(initial=0))
    share = longest / (end - start)
    return share if share > _NOTABLY and longest > 2 * usual else 0


def _time(written: str) -> int:
    return ticks(datetime.fromisoformat(written))
