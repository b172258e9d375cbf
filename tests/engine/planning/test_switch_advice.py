import json

import numpy as np
import pytest

from engine.planning.request import Request
from engine.planning.switch_advice import advise
from engine.planning.terms import Terms
from tests import naive
from tests.graphs import network_of

# Accounts 0, 1 and 2 all but surely reach 100, 102 and 110 accounts, themselves among them.
SIZES = [100, 102, 110]
STARS = network_of(
    sum(SIZES),
    {(hub, 3 + fan): 0.99999 for fan, hub in enumerate(np.repeat([0, 1, 2], np.array(SIZES) - 1))},
)


def advice(previous, new, threshold=0.03, network=STARS, terms=None, **settings):
    request = Request(**{"k": len(new), "probabilities": "file", "random_seed": 1} | settings)
    return advise(network, request, terms or Terms(), previous, new, threshold)


@pytest.mark.parametrize(
    ("previous", "new", "threshold", "verdict"),
    [
        ("0", "0", 0, "keep"),
        ("0", "1", 0.03, "keep"),
        ("0", "1", 0.01, "switch"),
        ("0", "2", 0.03, "switch"),
        ("0", "2", 0.2, "keep"),
        ("2", "0", 0, "keep"),
    ],
)
def test_a_switch_must_pass_the_threshold(previous, new, threshold, verdict):
    given = advice([previous], [new], threshold)

    assert given["verdict"] == verdict
    assert given["gain"] == pytest.approx(SIZES[int(new)] / SIZES[int(previous)] - 1, abs=0.007)


def test_without_any_chance_the_gain_is_exact():
    given = advice(["0"], ["2"], probabilities="constant:1")

    assert (given["previous_reach"], given["reach"]) == (100, 110)
    assert given["gain_low"] == given["gain"] == given["gain_high"] == pytest.approx(0.1)


def test_equally_good_lists_are_rarely_told_apart_even_without_a_threshold():
    twins = network_of(4, {(0, 2): 0.5, (1, 3): 0.5})
    given = [advice(["0"], ["1"], 0, twins, random_seed=seed) for seed in range(40)]

    assert sum(each["gain"] > 0 for each in given) > 10
    assert sum(each["verdict"] == "switch" for each in given) <= 3


@pytest.mark.parametrize("model", ["ic", "lt"])
def test_the_interval_holds_the_exact_gain(model):
    links, weights = naive.random_links(6, 9, model, seed=3), [1, 0, 2, 5, 1, 1]
    reach, network = naive.exact_reach(6, links, model, weights), network_of(6, links)
    exact, terms = reach({0, 4}) / reach({0, 2}) - 1, Terms(weights=np.array(weights, float))
    given = [
        advice(["0", "2"], ["0", "4"], 0, network, terms, model=model, random_seed=seed)
        for seed in range(60)
    ]

    assert sum(each["gain_low"] <= exact <= each["gain_high"] for each in given) >= 52
    assert max(each["gain_high"] - each["gain_low"] for each in given) < 0.02
    assert given[0]["previous_reach"] == pytest.approx(reach({0, 2}), rel=0.02)


def test_accounts_that_left_the_network_reach_nobody():
    some = advice(["0", "nobody"], ["0", "2"])
    every = advice(["nobody"], ["2"])

    assert (some["entered"], some["left"], some["gone"]) == (["2"], ["nobody"], ["nobody"])
    assert some["previous_reach"] == pytest.approx(100, rel=0.05)
    assert (every["verdict"], every["gain"], every["previous_reach"]) == ("switch", None, 0)
    assert json.loads(json.dumps(every, allow_nan=False)) == every


@pytest.mark.parametrize(
    ("terms", "settings", "problem"),
    [
        (Terms(exclude=np.array([2])), {}, "excluded"),
        (Terms(include=np.array([0])), {}, "must be included"),
        (Terms(fees=np.arange(sum(SIZES)) * 10.0), {"budget": 15}, "now costs 20"),
    ],
)
def test_a_list_that_is_no_longer_allowed_cannot_be_kept(terms, settings, problem):
    given = advice(["2"], ["0"], terms=terms, **settings)

    assert given["verdict"] == "replace"
    assert problem in given["problem"]


def test_it_says_when_only_the_new_list_meets_the_goal():
    assert advice(["0"], ["2"], goal="105")["previous_misses_goal"]
    assert not advice(["0"], ["2"], goal="90")["previous_misses_goal"]
