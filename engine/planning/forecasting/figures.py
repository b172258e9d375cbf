"""A list's forecast as it stands in a result."""

import numpy as np

from engine.forecast.rates import WINDOWS
from engine.network.activity import Activity, moment
from engine.planning.forecasting.reaction_network import ReactionNetwork
from engine.planning.result import Forecast
from engine.utils.arrays import Floats, Ids


def forecast_of(reactions: ReactionNetwork, seeds: Ids, given: bool) -> Forecast:
    """A `given` list is the analyst's own."""
    forecaster, prediction = reactions.forecaster, reactions.prediction
    own, horizon, now = forecaster.log.own_ids(seeds), forecaster.horizon, prediction.cut - 1
    if given:
        prediction = forecaster.for_list(prediction, own)
    curve, alone = forecaster.estimates(prediction, own), prediction.model.alone(own)
    posts = _usual_posts(forecaster.activity, seeds, now, horizon.length)
    return {
        **curve[-1],
        "horizon": str(horizon),
        "start": moment(now).isoformat(),
        "end": moment(now + horizon.length).isoformat(),
        "curve": curve,
        "accounts": [
            {"reach": reach, "per_post": reach / count if count else None}
            for reach, count in zip(alone.tolist(), posts.tolist(), strict=True)
        ],
        "per_post": float(alone[posts > 0].sum() / posts.sum()) if posts.any() else None,
        "windows": prediction.calibration.windows,
        "burst": prediction.calibration.burst,
        "onward": reactions.onward,
    }


def _usual_posts(activity: Activity, seeds: Ids, now: int, horizon: int) -> Floats:
    """How many posts each account has written per horizon, lately."""
    start = max(now - WINDOWS * horizon, int(activity.times[0]))
    recent = (activity.post_times >= start) & (activity.post_times <= now)
    counts = np.bincount(activity.post_authors[recent], minlength=seeds.max() + 1)
    return np.asarray(counts[seeds] * (horizon / (now - start)))
