"""Baselines, roles, simulations and scenarios, against exact enumeration."""

import itertools
import json
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pytest

from engine.network.accounts import Accounts
from engine.planning.plan import plan
from engine.planning.request import Request
from engine.planning.result import Result
from engine.planning.terms import Terms
from tests import naive
from tests.graphs import network_of

SIZE = 9
WEIGHTS = [1, 2, 0, 1, 3, 1, 0.5, 2, 1]


def near(value):
    return pytest.approx(value, abs=0.04)


def explained(network, terms=Terms(), **settings):
    request = Request(probabilities="file", explain=True, random_seed=1, **settings)
    return plan(network, request, terms)


@pytest.fixture(scope="module", params=[("ic", None), ("lt", WEIGHTS)])
def case(request):
    model, weights = request.param
    links = naive.random_links(SIZE, 12, "lt", seed=3)
    terms = Terms(weights=weights and np.array(weights), exclude=np.array([8], np.int32))
    result = explained(network_of(SIZE, links), terms, k=3, model=model)
    return result, [int(name) for name in result.seeds], links, weights


def test_roles(case):
    result, seeds, links, weights = case
    reach = naive.exact_reach(SIZE, links, result.model, weights)
    for seed, role in zip(seeds, result.explanation["roles"], strict=True):
        others = [other for other in seeds if other != seed]
        assert role["alone"] == near(reach([seed]))
        assert role["lost"] == near(reach(seeds) - reach(others))

        shared = {v: reach([seed]) + reach([v]) - reach([seed, v]) for v in others}
        assert role["shared"] == near(max(shared.values()))
        if role["overlaps"]:
            assert role["shared"] == near(shared[int(role["overlaps"])])

        recovers = {v: reach([*others, v]) - reach(others) for v in range(8) if v not in seeds}
        stated = {int(other["account"]): other["recovers"] for other in role["substitutes"]}
        assert list(stated.values()) == near(sorted(recovers.values(), reverse=True)[:3])
        assert stated == near({v: recovers[v] for v in stated})


def test_scenarios(case):
    result, seeds, links, weights = case
    other = {"ic": "lt", "lt": "ic"}[result.model]
    halved = {link: p / 2 for link, p in links.items()}
    worlds = [(links, other), (halved, result.model)]
    for scenario, (changed, model) in zip(result.explanation["scenarios"], worlds, strict=True):
        reach = naive.exact_reach(SIZE, changed, model, weights)
        assert (scenario["model"], scenario["reach"]) == (model, near(reach(seeds)))
        best = max(map(reach, itertools.combinations(range(8), 3)))
        assert scenario["tailored_reach"] == near(best)


def test_simulation_agrees_with_the_exact_mean(case):
    result, seeds, links, weights = case
    expected = result.explanation["expectation"]
    reach = naive.exact_reach(SIZE, links, result.model, weights)(seeds)
    assert expected["reach"]["mean"] == pytest.approx(reach, rel=0.02)
    assert expected["steps"][-1] == pytest.approx(expected["reach"]["mean"])
    if weights:
        count = naive.exact_reach(SIZE, links, result.model, [w > 0 for w in weights])(seeds)
        assert expected["interested"]["mean"] == pytest.approx(count, rel=0.02)
        assert expected["interested_accounts"] == 8


def test_the_explanation_survives_json(case):
    assert Result.from_dict(json.loads(json.dumps(case[0].to_dict()))) == case[0]


@pytest.mark.parametrize("model", ["ic", "lt"])
def test_range_steps_and_segments_of_a_campaign_that_may_fizzle(model):
    # Three times in ten the message gets past account 1, and then reaches everyone.
    network = network_of(5, {(0, 1): 0.3, (1, 2): 1, (2, 3): 1, (2, 4): 1})
    table = network.accounts.table.append_column("segment", pa.array(["a", "a", "b", "b", None]))
    terms = Terms(candidates=np.array([0], np.int32))
    result = explained(replace(network, accounts=Accounts(table)), terms, k=1, model=model)
    expected = result.explanation["expectation"]
    assert [expected["reach"][key] for key in ("low", "median", "high")] == [1, 1, 5]
    assert expected["steps"] == pytest.approx([1, 1.3, 1.6, 2.2], rel=0.05)
    assert [(s["name"], s["audience"]) for s in expected["segments"]] == [
        ("a", 2),
        ("b", 2),
        ("No segment", 1),
    ]
    assert [s["reach"] for s in expected["segments"]] == pytest.approx([1.3, 0.6, 0.3], rel=0.1)


def test_baselines_and_substitutes_keep_the_limits():
    # 0 has most links but is excluded, 1 has the next most but costs too much, and 2 is next.
    links = {(u, v): 0.5 for u, count in enumerate([5, 4, 3]) for v in range(3, 3 + count)}
    terms = Terms(fees=np.array([1, 9, 2, 1, 1, 1, 1, 1.0]), exclude=np.array([0], np.int32))
    explanation = explained(network_of(8, links), terms, budget=3).explanation
    most_links, random = (baseline["curve"] for baseline in explanation["baselines"])
    assert (most_links[0]["reach"], most_links[0]["cost"]) == (near(2.5), 2)
    assert most_links[-1]["cost"] == random[-1]["cost"] == 3
    named = {other["account"] for role in explanation["roles"] for other in role["substitutes"]}
    assert named
    assert named.isdisjoint({"0", "1"})
