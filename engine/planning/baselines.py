"""Lists made by simple rules, to set beside ours."""

from dataclasses import asdict
from typing import Literal

import numpy as np

from engine.assessment.reach import curves_on, generous_size
from engine.planning.aims import rival_limits
from engine.planning.result import Baseline
from engine.planning.run import Run
from engine.sampling.sampler import Sampler
from engine.utils.arrays import Ids

MOST_BASELINE_POINTS = 200


def baselines_of(run: Run, sampler: Sampler, seeds: Ids, size: int = 0) -> list[Baseline]:
    """Judged on `size` of the sampler's sets, or else on as many as are cheap."""
    limits = rival_limits(run.aim, run.limits, seeds)
    shuffled = run.sampler.generator("random list").permutation(run.network.account_count)
    orders: dict[Literal["most links", "random"], Ids] = {
        "most links": run.best_linked,
        "random": shuffled.astype(np.int32),
    }
    lists = [limits.fill(limits.forced, order) for order in orders.values()]
    stage = "Judging simpler lists"
    size = size or generous_size(sampler.stream("baselines pilot", stage).survey(512))
    curves = curves_on(sampler.stream("baselines", stage), size, lists)

    baselines: list[Baseline] = []
    for name, curve in zip(orders, curves, strict=True):
        points = run.points(curve)
        spaced = np.linspace(0, len(points) - 1, MOST_BASELINE_POINTS).round().astype(int)
        baselines.append({"name": name, "curve": [asdict(points[i]) for i in np.unique(spaced)]})
    return baselines
