import numpy as np
import pytest

from engine.assessment import reach
from tests import naive
from tests.graphs import network_of, sampler_of


@pytest.mark.parametrize("model", ["ic", "lt"])
def test_intervals_cover_the_exact_reach_95_times_in_100(model, monkeypatch):
    monkeypatch.setattr(reach, "_GENEROUS_SETS", 0)
    links = naive.random_links(8, 11, model, seed=4)
    exact = naive.exact_reach(8, links, model)
    network, covered = network_of(8, links), np.zeros(2)
    for seed in range(600):
        with sampler_of(network, model=model, seed=seed) as sampler:
            curve = reach.reach_curve(sampler, np.array([2, 5], np.int32))
        covered += [point.low <= exact([2, 5][: point.k]) <= point.high for point in curve]
        assert curve[-1].high - curve[-1].low <= 0.021 * curve[-1].reach
    assert covered / 600 == pytest.approx([0.95, 0.95], abs=0.03)
