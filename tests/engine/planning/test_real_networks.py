"""Real networks, judged by the best known reach and by an independent simulator."""

from itertools import islice

import pytest

from benchmarks.cases import CASES, fees_by_links, load
from benchmarks.quality import PAPER_POOLS
from benchmarks.simulator import Simulator
from engine.audience.weights import audience_of, match_posts
from engine.planning.plan import plan
from engine.planning.request import Request
from engine.planning.terms import Terms
from engine.readers import NetworkOptions, read_keywords, read_network, read_posts

pytestmark = pytest.mark.usefixtures("real_data")
each_algorithm = pytest.mark.parametrize("algorithm", ["dssa", "ssa"])


@each_algorithm
@pytest.mark.parametrize("case", CASES, ids=str)
def test_lists_at_the_papers_stop_come_near_the_best_known(case, algorithm):
    """In the median of nine runs, which is settled once five of them do."""
    reaches = (case.plan(seed, algorithm=algorithm, prove=0).reach for seed in range(9))
    near = (reach for reach in reaches if reach >= 0.95 * case.best_known)
    assert len(list(islice(near, 5))) == 5


@pytest.mark.parametrize("case", CASES, ids=str)
def test_the_default_proves_95_reaches_99_and_agrees_with_forward_simulation(case):
    result = plan(case.network, Request(k=case.k, model=case.model, random_seed=0))
    simulated = Simulator(case.network, case.model).reach(
        case.network.accounts.find(result.seeds), case.trials
    )
    assert result.reach == pytest.approx(simulated, rel=0.02)
    assert result.reach_high - result.reach_low <= 0.02 * result.reach
    assert result.proven_share >= 0.95
    assert 0.99 * case.best_known <= result.reach
    assert result.ceiling >= case.best_known


@pytest.mark.parametrize("name", ["NetHEPT", "Enron", "Epinions"])
def test_a_budget_proves_92(name):
    network = load(name)
    result = plan(
        network, Request(budget=50_000, random_seed=1), Terms(fees=fees_by_links(network))
    )
    assert result.cost <= 50_000
    assert result.proven_share >= 0.92
    if name == "Enron":
        assert result.reach == pytest.approx(6690, rel=0.01)


@each_algorithm
def test_a_long_list_outlasts_the_first_pools(algorithm):
    result = plan(
        load("Enron"), Request(k=10_000, model="lt", algorithm=algorithm, random_seed=1, prove=0)
    )
    assert len(set(result.seeds)) == 10_000
    assert result.reach_low >= 35_000


@pytest.mark.parametrize(("k", "theirs"), PAPER_POOLS.items())
def test_the_pool_is_within_one_doubling_of_the_papers_table(k, theirs):
    result = plan(load("Enron"), Request(k=k, model="lt", random_seed=1, prove=0))
    assert 0.49 <= result.samples["selection"] / theirs <= 2.02  # The table is rounded.


@pytest.mark.parametrize(("rule", "best_known"), [("file", 108.9), ("in-degree", 179.7)])
def test_a_targeted_campaign_on_congress(real_data, rule, best_known):
    folder = real_data / "congress"
    network = read_network(folder / "network.csv", NetworkOptions(values="probability")).network
    interest = match_posts(
        read_posts(folder / "tweets.csv"), read_keywords(folder / "keywords.txt")
    )
    weights = audience_of(network.accounts, interest).weights

    result = plan(network, Request(k=10, probabilities=rule, random_seed=1), Terms(weights=weights))
    assert result.audience == 457
    assert result.reach >= 0.95 * best_known
    simulator = Simulator(network, "ic", network.probabilities if rule == "file" else None, weights)
    simulated = simulator.reach(network.accounts.find(result.seeds), trials=20_000)
    assert result.reach == pytest.approx(simulated, rel=0.02)
