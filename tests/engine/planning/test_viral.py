"""Sure seeds, against exact reach and forward simulation."""

from itertools import combinations

import numpy as np
import pytest

from benchmarks.simulator import Simulator
from engine.planning.plan import plan
from engine.planning.request import Request
from engine.planning.terms import Terms
from tests import naive
from tests.graphs import network_of, random_network


def rings(*sizes):
    """Rings of sure links: each account reaches its whole ring, and no more."""
    starts = np.cumsum([0, *sizes]).tolist()
    links = {
        (start + i, start + (i + 1) % size): 1.0
        for start, size in zip(starts, sizes, strict=False)
        for i in range(size * (size > 1))
    }
    return network_of(starts[-1], links)


def planned(network, terms=None, **settings):
    settings = {"probabilities": "file", "random_seed": 1, "prove": 0.9} | settings
    return plan(network, Request(**settings), terms or Terms())


def is_viral(result):
    return any("goes viral" in note for note in result.notes)


def test_the_rest_of_the_list_is_chosen_for_what_it_adds():
    result = planned(rings(400, 30, 20, 10, *[1] * 20), k=3)

    assert is_viral(result)
    assert (result.guarantee, result.algorithm, result.included) == (None, None, 0)
    assert [point.reach for point in result.curve] == pytest.approx([400, 430, 450], rel=0.01)
    assert result.proven_share > 0.9


@pytest.mark.parametrize("seed", range(8))
def test_an_outbreak_that_few_sets_meet_still_gets_its_sure_seed(seed, monkeypatch):
    monkeypatch.setattr("engine.selection.sure_seeds.VIRAL_SIZE", 5)
    monkeypatch.setattr("engine.selection.sure_seeds._PILOT_WORK", 6000)
    result = planned(rings(400, *[1] * 9600), k=1, prove=0, random_seed=seed)

    assert is_viral(result)
    assert result.reach == 400


def test_two_outbreaks_with_one_place_take_no_sure_seed():
    result = planned(rings(420, 300), k=1, prove=0)

    assert not is_viral(result)
    assert result.reach == pytest.approx(420, rel=0.02)


def test_a_sure_seed_is_eligible_and_affordable():
    fees = np.full(430, 900.0)
    fees[[5, 6, 410]] = 100, 10, 800
    terms = Terms(fees=fees, exclude=np.array([6], np.int32))
    result = planned(rings(400, 30), terms, budget=1000)

    assert is_viral(result)
    assert (result.seeds[0], result.reach) == ("5", 430)
    assert result.spend_ceilings[-1]["spend"] == pytest.approx(1000)


@pytest.mark.parametrize("seed", range(12))
def test_ceilings_bound_even_lists_without_the_sure_seed(seed, monkeypatch):
    monkeypatch.setattr("engine.selection.sure_seeds.VIRAL_SIZE", 0)
    monkeypatch.setattr("engine.selection.sure_seeds._LEFT", 1)
    # The worst account as the sure seed is the hardest case for the ceiling.
    monkeypatch.setattr("engine.selection.sure_seeds._best", lambda *found: found[2][[worst]])
    links = naive.random_links(6, 8, "ic", seed)
    reach = naive.exact_reach(6, links, "ic")
    worst = min(range(6), key=lambda account: reach({account}))
    result = planned(network_of(6, links), k=2, prove=0.6)

    best = [max(reach(set(seeds)) for seeds in combinations(range(6), k)) for k in (1, 2)]
    assert result.seeds[0] == str(worst)
    assert all(point.ceiling >= most - 1e-9 for point, most in zip(result.curve, best, strict=True))
    assert result.proven_share <= reach({int(name) for name in result.seeds}) / best[1] + 1e-9


def test_the_stated_reach_agrees_with_simulation():
    network = random_network(3000, 30_000)
    result = planned(network, k=10, probabilities="constant:0.25", explain=True)
    judge = Simulator(network, "ic", np.full(network.link_count, 0.25))

    assert is_viral(result)
    assert result.explanation
    assert result.reach == pytest.approx(judge.reach(map(int, result.seeds), 300), rel=0.02)
