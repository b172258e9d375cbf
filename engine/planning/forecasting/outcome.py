"""Who really reacted to a list."""

from collections.abc import Sequence
from datetime import datetime

import numpy as np

from engine.network.activity import Activity, ticks
from engine.network.graph import Network
from engine.planning.result import Forecast, Outcome
from engine.utils.arrays import Floats, Ids


def outcome_of(
    forecast: Forecast, seeds: Sequence[str], network: Network, weights: Floats | None = None
) -> Outcome | None:
    """Count, in newer data, what a forecast foretold. None unless the data covers its horizon.

    With `weights`, only accounts of a weight above 0 are counted, as in the forecast.
    """
    start, end = (ticks(datetime.fromisoformat(forecast[key])) for key in ("start", "end"))
    activity = network.activity
    if activity is None or not _covers(activity, start, end):
        return None
    ids = network.accounts.find(seeds)
    pairs = reacting_pairs(activity, activity.between(start + 1, end + 1), ids, weights)
    by_author = np.bincount(pairs[0], minlength=network.account_count)
    return {
        "observed": len(np.unique(pairs[1])),
        "accounts": np.where(ids >= 0, by_author[ids], 0).tolist(),
    }


def reacting_pairs(
    activity: Activity, events: slice, authors: Ids, weights: Floats | None
) -> tuple[Ids, Ids]:
    """The distinct (author, reactor) pairs among some events, for some authors."""
    to, by = activity.authors[events], activity.reactors[events]
    wanted = np.isin(to, authors)
    if weights is not None:
        wanted &= weights[by] > 0
    pairs = np.unique(to[wanted].astype(np.int64) << 32 | by[wanted])
    return (pairs >> 32).astype(np.int32), pairs.astype(np.int32)


def _covers(activity: Activity, start: int, end: int) -> bool:
    # An export's first and last events fall a little inside the dates that were asked for.
    slack = (end - start) // 50
    return bool(activity.times[0] <= start + slack and activity.times[-1] >= end - slack)
