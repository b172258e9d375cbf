import numpy as np
import pytest

from engine.assessment import reach
from engine.planning.plan import plan
from engine.planning.request import Request
from tests import naive
from tests.graphs import network_of, sampler_of


@pytest.mark.parametrize("model", ["ic", "lt"])
@pytest.mark.slow
def test_intervals_cover_the_exact_reach_95_times_in_100(model, monkeypatch):
    monkeypatch.setattr(reach, "_GENEROUS_SETS", 0)
    links = naive.random_links(8, 11, model, seed=4)
    exact = list(map(naive.exact_reach(8, links, model), [[2], [2, 5]]))
    network, covered = network_of(8, links), np.zeros(2)
    for seed in range(600):
        with sampler_of(network, model=model, seed=seed) as sampler:
            curve = reach.reach_curve(sampler, np.array([2, 5], np.int32))
        covered += (curve.low <= exact) & (exact <= curve.high)
        assert curve.high[-1] - curve.low[-1] <= 0.021 * curve.reach[-1]
    assert covered / 600 == pytest.approx([0.95, 0.95], abs=0.03)


@pytest.mark.parametrize("rule", ["in-degree", "file", "constant:1"])
def test_without_any_chance_the_reach_is_exact(rule):
    stars = network_of(7, {(0, 1): 1.0, (0, 2): 1.0, (3, 4): 1.0})
    for seed in range(5):
        curve = plan(stars, Request(k=2, prove=0, probabilities=rule, random_seed=seed)).curve
        assert [(point.low, point.reach, point.high) for point in curve] == [(3, 3, 3), (5, 5, 5)]
