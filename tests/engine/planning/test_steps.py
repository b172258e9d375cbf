"""The limit on steps, against exact enumeration and forward simulation."""

from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from engine import choose_seeds, score_seeds
from engine.network.probabilities import Chances
from engine.planning.plan import plan
from engine.planning.request import Request
from engine.planning.switch_advice import advise
from engine.planning.terms import Terms
from engine.sampling.population import SureLinks
from tests import naive
from tests.graphs import network_of, random_network, sampler_of, sets_of

SIZE = 7
# A short and a long path from 0 meet at 3, and a cycle leads back. Some links are sure.
LINKS = {
    (0, 1): 1.0, (1, 2): 1.0, (2, 3): 0.6, (0, 3): 0.3, (3, 4): 1.0,
    (4, 5): 0.8, (5, 6): 0.7, (2, 6): 0.2, (6, 0): 0.5,
}  # fmt: skip
NETWORK = network_of(SIZE, LINKS)
WEIGHTS = [0, 1, 0.5, 2, 0, 5, 3]
MODELS = pytest.mark.parametrize("model", ["ic", "lt"])


def request(**settings):
    return Request(**{"probabilities": "file", "random_seed": 1, "delta": 1e-6} | settings)


def links_of(network, chances):
    pairs = zip(network.sources.tolist(), network.targets().tolist(), strict=True)
    return dict(zip(pairs, chances, strict=True))


def best_reach(reach, k):
    return max(map(reach, combinations(range(SIZE), k)))


@pytest.mark.parametrize("steps", [1, 2, 4])
@pytest.mark.parametrize(
    ("model", "rule", "links"),
    [
        ("ic", "file", LINKS),
        ("ic", "file", LINKS | {(0, 3): 0.995}),
        ("ic", "constant:0.7", dict.fromkeys(LINKS, 0.7)),
        ("lt", "file", LINKS),
        ("lt", "constant:0.45", dict.fromkeys(LINKS, 0.45)),
    ],
)
def test_sets_follow_the_exact_distribution(model, rule, links, steps):
    with sampler_of(network_of(SIZE, links), rule, model, WEIGHTS, steps=steps) as sampler:
        sets = sets_of(sampler.stream("a", "").take(20_000))
    expected = naive.set_distribution(SIZE, links, model, WEIGHTS, steps)
    assert naive.is_plausible(Counter((m[0], frozenset(m)) for m in sets), expected)


@pytest.mark.parametrize("steps", [1, 2, 3])
@pytest.mark.parametrize(("model", "scouts"), [("ic", False), ("ic", True), ("lt", False)])
def test_stops_are_met_up_to_the_last_step_and_no_further(model, scouts, steps, monkeypatch):
    monkeypatch.setattr("engine.sampling.sampler._SHARED_WORK", 1000)
    network, stops = random_network(400, 10_000), np.array([30, 200], np.int32)
    with sampler_of(network, "constant:0.3", model, steps=steps) as sampler:
        whole = sets_of(sampler.stream("a", "").take(1000))
    with sampler_of(network, "constant:0.3", model, threads=3, steps=steps) as sampler:
        sampler.scouts = scouts
        stream = sampler.stream("a", "", stop_at=stops)
        short = sets_of(stream.take(100)) + sets_of(stream.take(900))

    assert short == [[30] if {30, 200} & set(members) else members for members in whole]
    assert 0 < short.count([30]) < 1000


@pytest.mark.parametrize("steps", [1, 2, 3, 5, None])
def test_certain_reach_goes_by_the_shortest_path_from_any_seed(steps):
    for seed in range(20):
        links = dict.fromkeys(naive.random_links(30, 45, "ic", seed), 1.0)
        seeds = np.random.default_rng(seed).permutation(30)[:8].astype(np.int32)
        sure = SureLinks(network_of(30, links), Chances(by_link=np.ones(45)), steps)
        sets = [naive.ancestors(root, links, steps) for root in range(30)]
        expected = [next((i for i, s in enumerate(seeds) if s in each), 8) for each in sets]
        assert sure.first_places(seeds).tolist() == expected


@MODELS
@pytest.mark.parametrize(("steps", "weights"), [(1, None), (1, WEIGHTS), (2, None), (3, WEIGHTS)])
def test_the_list_its_reach_and_its_ceilings_agree_with_enumeration(model, steps, weights):
    reach = naive.exact_reach(SIZE, LINKS, model, weights, steps)
    terms = Terms(weights=weights and np.array(weights))
    result = plan(NETWORK, request(k=2, model=model, steps=steps), terms)
    seeds = [int(name) for name in result.seeds]

    assert result.steps == steps
    assert 0.95 <= result.proven_share <= reach(seeds) / best_reach(reach, 2) + 1e-9
    for point in result.curve:
        assert point.reach == pytest.approx(reach(seeds[: point.k]), rel=0.01)
        assert point.ceiling >= best_reach(reach, point.k) - 1e-9


@pytest.mark.parametrize("sure", range(SIZE))
def test_ceilings_hold_whichever_account_is_the_sure_seed(sure, monkeypatch):
    monkeypatch.setattr("engine.selection.sure_seeds.VIRAL_SIZE", 0)
    monkeypatch.setattr("engine.selection.sure_seeds._LEFT", 1)
    monkeypatch.setattr("engine.selection.sure_seeds._best", lambda *found: found[2][[sure]])
    reach = naive.exact_reach(SIZE, LINKS, "ic", steps=1)
    result = plan(NETWORK, request(k=2, steps=1, prove=0.5))
    seeds = [int(name) for name in result.seeds]

    assert seeds[0] == sure
    assert result.reach == pytest.approx(reach(seeds), rel=0.01)
    assert result.proven_share <= reach(seeds) / best_reach(reach, 2) + 1e-9
    assert all(point.ceiling >= best_reach(reach, point.k) - 1e-9 for point in result.curve)


@MODELS
def test_the_explanation_keeps_to_the_limit(model):
    def reach(seeds, links=LINKS, model=model, weights=None, steps=2):
        return naive.exact_reach(SIZE, links, model, weights, steps)(seeds)

    settings = {"probabilities": "file", "explain": True, "random_seed": 1}
    found = score_seeds(NETWORK, [0, 1], model=model, steps=2, **settings).explanation

    by_step = [reach([0, 1], steps=steps) for steps in range(3)]
    assert found["expectation"]["steps"] == pytest.approx(by_step, rel=0.03)
    assert found["expectation"]["reach"]["mean"] == pytest.approx(by_step[2], rel=0.03)
    for account in found["picture"]["accounts"]:
        only = np.eye(SIZE)[int(account["account"])]
        assert account["chance"] == pytest.approx(reach([0, 1], weights=only), abs=0.04)
    for seed, role in enumerate(found["roles"]):
        assert role["alone"] == pytest.approx(reach([seed]), abs=0.06)
        assert role["lost"] == pytest.approx(by_step[2] - reach([1 - seed]), abs=0.06)
    halved = {link: p / 2 for link, p in LINKS.items()}
    scenarios = [reach([0, 1], model="lt" if model == "ic" else "ic"), reach([0, 1], halved)]
    assert [each["reach"] for each in found["scenarios"]] == pytest.approx(scenarios, abs=0.06)


def test_a_deadline_prefers_a_star_to_a_longer_chain():
    graph = nx.DiGraph([*nx.path_graph(6).edges, ("hub", "a"), ("hub", "b"), ("hub", "c")])
    results = [choose_seeds(graph, 1, steps=steps, random_seed=1) for steps in (2, 5, None)]
    assert [(r.seeds, r.reach) for r in results] == [(["hub"], 4), ([0], 6), ([0], 6)]
    assert len(choose_seeds(graph, goal="100%", steps=2, random_seed=1).seeds) == 3


@MODELS
def test_advice_on_switching_keeps_to_the_limit(model):
    reach = naive.exact_reach(SIZE, LINKS, model, steps=2)
    given = advise(NETWORK, request(k=1, model=model, steps=2), Terms(), ["1"], ["3"], 0.03)

    assert given["previous_reach"] == pytest.approx(reach([1]), rel=0.02)
    assert given["reach"] == pytest.approx(reach([3]), rel=0.02)
    assert given["gain"] == pytest.approx(reach([3]) / reach([1]) - 1, abs=0.01)


@MODELS
def test_a_larger_network_agrees_with_a_separate_simulation_on_any_threads(model):
    network = random_network(1500, 6000)
    links = links_of(network, (1 / network.in_degrees()[network.targets()]).tolist())
    settings = {"k": 5, "model": model, "probabilities": "in-degree", "steps": 2}
    result, again = (plan(network, request(threads=threads, **settings)) for threads in (1, 3))
    seeds = [int(name) for name in result.seeds]

    assert result.curve == again.curve
    assert result.reach == pytest.approx(
        naive.simulated_reach(links, model, seeds, 2, 300), rel=0.02
    )
