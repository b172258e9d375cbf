import itertools
import json
from dataclasses import replace

import numpy as np
import pytest

from engine.planning.plan import plan
from engine.planning.request import Request
from engine.planning.result import Result
from engine.planning.terms import Terms
from engine.utils.errors import Cancelled, InputError
from tests import naive
from tests.graphs import network_of, random_network

NETWORK = random_network(3000, 15_000)
each_algorithm = pytest.mark.parametrize("algorithm", ["dssa", "ssa"])
each_model = pytest.mark.parametrize("model", ["ic", "lt"])


@each_algorithm
@each_model
@pytest.mark.parametrize("seed", range(8))
def test_seeds_and_curve_against_brute_force(algorithm, model, seed):
    size, k = 8, 1 + seed % 3
    links = naive.random_links(size, 10, model, seed)
    weights = None if seed % 2 else np.random.default_rng(seed).integers(4, size=size) * 1.5
    request = Request(
        k=k, model=model, probabilities="file", algorithm=algorithm, random_seed=seed, prove=0
    )
    result = plan(network_of(size, links), request, Terms(weights=weights))

    reach = naive.exact_reach(size, links, model, weights)
    seeds = [int(name) for name in result.seeds]
    best = max(map(reach, itertools.combinations(range(size), k)))
    assert reach(seeds) >= result.proven_share * best
    # Even exact greedy can miss the optimum by 10% here, so the sharp check is step by step.
    for place in range(k):
        best_step = max(reach([*seeds[:place], account]) for account in range(size))
        assert reach(seeds[: place + 1]) >= 0.97 * best_step
    exact = [reach(seeds[:length]) for length in range(1, k + 1)]
    assert [point.reach for point in result.curve] == pytest.approx(exact, rel=0.01)


@each_algorithm
@pytest.mark.parametrize(("model", "rule"), [("ic", "in-degree"), ("ic", "file"), ("lt", "file")])
def test_the_result_does_not_depend_on_the_threads(algorithm, model, rule):
    request = Request(k=30, model=model, probabilities=rule, algorithm=algorithm, random_seed=7)
    results = [plan(NETWORK, replace(request, threads=threads)) for threads in (1, 2, 7)]
    first, *others = (replace(result, seconds={}) for result in results)
    assert others == [first, first]


def test_a_run_without_a_random_seed_reports_one_that_repeats_it():
    first = plan(NETWORK, Request(k=20))
    assert plan(NETWORK, Request(k=20, random_seed=first.random_seed)).curve == first.curve
    assert plan(NETWORK, Request(k=20)).random_seed != first.random_seed


@each_algorithm
@each_model
@pytest.mark.parametrize(("k", "prove"), [(1, 0), (1500, 0), (2999, 0), (3000, 0), (2999, 0.95)])
def test_any_k_gives_distinct_seeds_and_a_sound_curve(algorithm, model, k, prove):
    result = plan(
        NETWORK, Request(k=k, model=model, algorithm=algorithm, random_seed=1, prove=prove)
    )
    assert len(set(result.seeds)) == len(result.seeds) == k
    assert [point.k for point in result.curve] == list(range(1, k + 1))
    assert all(p.k <= p.low <= p.reach <= p.high <= 3000 for p in result.curve)
    assert min(result.gains) >= 0
    assert result.reach_high - result.reach_low <= 0.02 * result.reach


@each_algorithm
def test_a_pool_that_runs_out_is_not_mistaken_for_the_end_of_the_audience(algorithm):
    # 30,000 separate pairs. The first pools see only some, but every leader is worth choosing.
    pairs = network_of(60_000, {(leader, leader + 1): 1 for leader in range(0, 60_000, 2)})
    result = plan(pairs, Request(k=25_000, algorithm=algorithm, prove=0, random_seed=1))
    assert result.reach == pytest.approx(50_000, rel=0.01)
    assert not result.notes


def test_an_exhausted_audience_is_reported_and_the_list_filled():
    weights = np.array([0, 0, 2, 1, 0, 0.0])
    links = {(0, 2): 1, (0, 3): 1, (5, 4): 1}
    result = plan(network_of(6, links), Request(k=4, random_seed=1), Terms(weights=weights))
    assert result.seeds == ["0", "2", "3", "5"]
    assert result.gains == [3, 0, 0, 0]
    assert any("exhausted: the first account" in note for note in result.notes)


def test_a_single_account_reaches_itself():
    result = plan(network_of(1, {}), Request(k=1))
    assert (result.seeds, result.reach_low, result.reach_high) == (["0"], 1, 1)


def test_delta_is_one_over_n_and_at_most_a_hundredth():
    assert plan(NETWORK, Request(k=5)).delta == 1 / 3000
    assert plan(network_of(3, {}), Request(k=1)).delta == 0.01
    lowered = plan(NETWORK, Request(k=5, delta=0.5))
    assert lowered.delta == 0.01
    assert "lowered" in lowered.notes[0]


@pytest.mark.parametrize("rule", ["file", "constant:0.7"])
def test_lt_says_when_it_scales_probabilities_down(rule):
    network = network_of(3, {(0, 2): 0.7, (1, 2): 0.7})
    result = plan(network, Request(k=1, model="lt", probabilities=rule, random_seed=1))
    assert result.reach == pytest.approx(1.5, rel=0.01)
    assert "of 1 account sum to more than 1" in result.notes[0]
    assert not plan(network, Request(k=1, model="ic", probabilities=rule)).notes


@pytest.mark.parametrize("stage", ["Choosing", "Measuring"])
def test_the_progress_callback_can_cancel(stage):
    def cancel(current, done):
        if current.startswith(stage):
            raise Cancelled

    with pytest.raises(Cancelled):
        plan(NETWORK, Request(k=5, threads=2), progress=cancel)


def test_a_result_survives_json():
    result = plan(NETWORK, Request(k=np.int64(5), random_seed=np.int64(3)))
    assert Result.from_dict(json.loads(json.dumps(result.to_dict()))) == result


@pytest.mark.parametrize(
    ("field", "value", "words"),
    [
        ("k", 0, "1 or more"),
        ("k", 2.5, "whole number"),
        ("k", 3001, "only 3,000"),
        ("epsilon", 0, "at least"),
        ("epsilon", 0.64, "0.632"),
        ("epsilon", float("nan"), "0.632"),
        ("delta", 0, "above 0"),
        ("delta", 1, "below 1"),
        ("model", "sir", "ic or lt"),
        ("algorithm", "imm", "dssa or ssa"),
        ("probabilities", "degree", "not a probability rule"),
        ("probabilities", "constant:1.5", "from 0 to 1"),
        ("probabilities", "constant", "from 0 to 1"),
        ("random_seed", -1, "from 0"),
        ("threads", 0, "1 or more"),
    ],
)
def test_a_bad_setting_is_named(field, value, words):
    with pytest.raises(InputError, match=words) as caught:
        plan(NETWORK, Request(**{"k": 1, field: value}))
    assert caught.value.field == field


@pytest.mark.parametrize("weights", [[0, 0], [1, -1], [1, np.nan], [1, np.inf]])
def test_unusable_weights_are_refused(weights):
    with pytest.raises(InputError, match="Weights must be"):
        plan(network_of(2, {}), Request(k=1), Terms(weights=np.array(weights)))


def test_the_file_rule_needs_probabilities():
    with pytest.raises(InputError, match="has none"):
        plan(replace(NETWORK, probabilities=None), Request(k=1, probabilities="file"))
