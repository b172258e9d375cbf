"""Choose a list at earlier cuts from what came before them, and count who then reacted."""

from dataclasses import replace
from datetime import datetime
from numbers import Integral

import numpy as np

from engine.forecast.history import least_span
from engine.network.accounts import Accounts
from engine.network.activity import moment, ticks
from engine.network.graph import Network
from engine.planning.aims import rival_limits
from engine.planning.checks import check
from engine.planning.choice import select
from engine.planning.forecasting.forecaster import Forecaster
from engine.planning.forecasting.track_record import track_record
from engine.planning.notes import BURST
from engine.planning.request import Request
from engine.planning.result import Backtest, BacktestWindow
from engine.planning.run import open_run
from engine.planning.terms import Terms
from engine.selection.constraints import Limits
from engine.selection.direct_greedy import best_direct
from engine.utils.arrays import Ids
from engine.utils.errors import InputError
from engine.utils.notes import Note
from engine.utils.progress import Progress, silent
from engine.utils.wording import counted

USUAL_WINDOWS = 4
MOST_WINDOWS = 1000


def backtest(
    network: Network,
    request: Request,
    terms: Terms = Terms(),
    progress: Progress = silent,
    windows: int | None = None,
    first_cut: datetime | str | None = None,
) -> tuple[Backtest, list[Note]]:
    """Test a campaign under the rule `forecast`, and give notes too.

    The windows follow one another from `first_cut`, by default as many as fit. Without it they
    end at the last event.
    """
    if windows is not None and not (isinstance(windows, Integral) and 1 <= windows <= MOST_WINDOWS):
        raise InputError(
            f"The number of windows is {windows}, but it must be a whole number from 1 to "
            f"{MOST_WINDOWS:,}.",
            field="windows",
        )
    if not request.forecasts:
        raise InputError(
            'A backtest tests the rule "forecast", and shows "in-degree" beside it. '
            "Leave the probability rule out.",
            field="probabilities",
        )
    _, limits = check(network, request, terms)
    forecaster = Forecaster(network, request, terms, limits, progress)
    if first_cut is None:
        cuts = _last_cuts(forecaster, windows or USUAL_WINDOWS)
    else:
        cuts = _cuts_from(forecaster, _time_of(first_cut))[: windows or MOST_WINDOWS]
    horizon = forecaster.horizon
    if not cuts:
        raise InputError(
            f"A backtest of {horizon.words()} ahead needs {horizon.words(3)} of history. "
            "Add older data, or choose a shorter horizon.",
            field="horizon",
        )
    tested = _test(forecaster, request, cuts, progress)
    notes = [BURST] if any(window["burst"] for window in tested["windows"]) else []
    if windows and len(cuts) < windows:
        notes.append(
            Note(
                "fewer_windows",
                f"The data has room for {counted(len(cuts), 'window')}, not {windows:,}.",
                windows=len(cuts),
                asked=windows,
            )
        )
    return tested, notes


def recent_backtest(
    forecaster: Forecaster, request: Request, progress: Progress
) -> Backtest | None:
    """The one that comes with a forecast. None if the history is too short for a window."""
    cuts = _last_cuts(forecaster, USUAL_WINDOWS)
    return _test(forecaster, request, cuts, progress) if cuts else None


def _last_cuts(forecaster: Forecaster, count: int) -> list[int]:
    log, length = forecaster.log, forecaster.horizon.length
    cuts = range(log.end - count * length, log.end, length)
    return [cut for cut in cuts if cut - log.times[0] >= least_span(forecaster.horizon)]


def _cuts_from(forecaster: Forecaster, first: int) -> list[int]:
    log, horizon = forecaster.log, forecaster.horizon
    earliest = int(log.times[0]) + least_span(horizon)
    # An export's last event falls a little before the end of the dates that were asked for.
    latest = log.end - horizon.length + horizon.length // 50
    if earliest <= latest and not earliest <= first <= latest:
        raise InputError(
            f"The first cut is {_shown(first)}, but it needs {horizon.words(2)} of history before "
            f"it and {horizon.words()} after it. Choose a time from {_shown(earliest)} to "
            f"{_shown(latest)}.",
            field="first_cut",
        )
    return list(range(first, latest + 1, horizon.length)) if first >= earliest else []


def _time_of(given: datetime | str) -> int:
    if isinstance(given, datetime):
        return ticks(given)
    text = str(given).strip()
    try:
        if text.replace(".", "", 1).isdecimal():
            return ticks(moment(round(float(text) * 1e6)))
        return ticks(datetime.fromisoformat(text))
    except (ValueError, OverflowError):
        raise InputError(
            f'The first cut is "{given}", but it must be a date, a time such as '
            "2026-03-01T12:00:00Z, or a Unix time in seconds.",
            field="first_cut",
        ) from None


def _shown(time: int) -> str:
    return f"{moment(time):%Y-%m-%d %H:%M} UTC"


def _test(
    forecaster: Forecaster, request: Request, cuts: list[int], progress: Progress
) -> Backtest:
    windows = []
    for done, cut in enumerate(cuts):
        progress("Testing the method on earlier windows", done / len(cuts))
        windows.append(_window(forecaster, request, cut, progress))
    return track_record(
        windows,
        forecaster.horizon,
        latest=cuts[-1] + forecaster.horizon.length == forecaster.log.end,
    )


def _window(
    forecaster: Forecaster, request: Request, cut: int, progress: Progress
) -> BacktestWindow:
    log, length = forecaster.log, forecaster.horizon.length
    prediction, happened = forecaster.at(cut), forecaster.happened(cut)
    seeds = prediction.seeds
    known = rival_limits(forecaster.aim_at(cut), forecaster.limits_at(cut), seeds)

    def drawn(accounts: Ids) -> int:
        return round(happened.total(accounts))

    def ranking(start: int) -> Ids:
        pairs = log.pairs_between(start, cut)
        weights = forecaster.weights_at(cut)[log.pair_reactors[pairs]]
        reactors = np.bincount(log.pair_authors[pairs], weights, log.size)
        return known.fill(known.forced, np.argsort(-reactors, kind="stable").astype(np.int32))

    observed, most_ever = drawn(seeds), drawn(ranking(int(log.times[0])))
    most_lately = drawn(ranking(cut - length))
    in_degree = drawn(_assumed_list(forecaster, request, cut, known, progress))
    reach = prediction.model.heads.total(seeds)
    low, high = prediction.calibration.range(reach)
    return {
        "start": moment(cut).isoformat(),
        "end": moment(cut + length).isoformat(),
        "forecast": {"reach": reach, "low": low, "high": high},
        "burst": prediction.calibration.burst,
        "observed": observed,
        "most_ever": most_ever,
        "most_lately": most_lately,
        "in_degree": in_degree,
        "hindsight": max(
            drawn(best_direct(happened, known)), observed, most_ever, most_lately, in_degree
        ),
        "seeds": forecaster.accounts.names(log.network_ids[seeds]),
    }


def _assumed_list(
    forecaster: Forecaster, request: Request, cut: int, limits: Limits, progress: Progress
) -> Ids:
    """The campaign's list under `in-degree`, on the links that were known at the cut."""
    log, size = forecaster.log, forecaster.log.accounts_before(cut)
    weights, forced = forecaster.weights_at(cut)[:size], limits.forced[limits.forced < size]
    unseen, choices = limits.forced[limits.forced >= size], limits.affordable
    if not (weights.any() and limits.places and len(choices)):
        return limits.forced

    known = log.pairs_before(cut)
    links = np.sort(log.pair_reactors[:known].astype(np.int64) << 32 | log.pair_authors[:known])
    offsets = np.searchsorted(links >> 32, np.arange(size + 1))
    network = Network(Accounts.numbered(size), offsets, links.astype(np.int32))
    has_budget = limits.budget < np.inf
    terms = Terms(
        weights=None if (weights == 1).all() else weights,
        fees=limits.fees[:size] if has_budget else None,
        include=forced,
        candidates=choices,
    )
    request = replace(
        request,
        k=len(forced) + min(limits.places, len(choices)),
        budget=limits.budget - limits.cost(unseen) if has_budget else None,
        goal=None,
        probabilities="in-degree",
        horizon=None,
        delta=None,
        random_seed=request.random_seed or 0,
    )

    def cancellable(stage: str, done: float | None) -> None:
        progress("Testing the method on earlier windows", None)

    with open_run(network, request, terms, cancellable) as run:
        return np.concatenate([unseen, select(run).outcome.seeds])
