"""Every path through the sampler, against exact enumeration."""

import math
from collections import Counter

import numpy as np
import pytest

from engine.network.probabilities import Rule, assign
from engine.sampling.tables import STRONG, build_tables
from tests import naive
from tests.graphs import network_of, random_network, sampler_of, sets_of

SIZE = 6
# In-degrees 0, 1, 2, 4, 1 and 2, with cycles; weak, strong, sure and dead links.
LINKS = {
    (0, 1): 0.9, (1, 2): 0.3, (3, 2): 1.0, (0, 3): 0.85, (1, 3): 0.7,
    (2, 3): 0.02, (4, 3): 0.6, (3, 4): 0.4, (4, 5): 0.0, (2, 5): 0.5,
}  # fmt: skip


def expected_links(rule, model):
    def into(target, links):
        return [value for link, value in links.items() if link[1] == target]

    if rule == "in-degree":
        links = {link: 1 / len(into(link[1], LINKS)) for link in LINKS}
    elif rule == "strength":
        links = {link: value / sum(into(link[1], LINKS)) for link, value in LINKS.items()}
    elif rule == "file":
        links = LINKS
    else:
        links = dict.fromkeys(LINKS, float(rule.split(":")[1]))
    if model == "ic":
        return links
    return {link: p / max(1, sum(into(link[1], links))) for link, p in links.items()}


def draw(count, *arguments, **options):
    with sampler_of(*arguments, **options) as sampler:
        return sets_of(sampler.stream("test", "").take(count))


@pytest.mark.parametrize("weights", [None, [0, 1, 5, 0.5, 0, 3]], ids=["everyone", "topic"])
@pytest.mark.parametrize("model", ["ic", "lt"])
@pytest.mark.parametrize(
    "rule",
    ["in-degree", "strength", "file", *(f"constant:{p}" for p in (0, 0.15, 0.75, 0.9, 0.995, 1))],
)
def test_sets_follow_the_exact_distribution(rule, model, weights):
    sets = draw(100_000, network_of(SIZE, LINKS), rule, model, weights)
    expected = naive.set_distribution(SIZE, expected_links(rule, model), model, weights)
    assert all(len(set(members)) == len(members) for members in sets)
    assert naive.is_plausible(Counter((m[0], frozenset(m)) for m in sets), expected)


def test_the_comparison_notices_a_slightly_wrong_probability():
    sets = draw(100_000, network_of(SIZE, LINKS), "constant:0.16")
    expected = naive.set_distribution(SIZE, expected_links("constant:0.15", "ic"), "ic")
    assert not naive.is_plausible(Counter((m[0], frozenset(m)) for m in sets), expected)


@pytest.mark.parametrize("rule", ["constant", "file"])
@pytest.mark.parametrize(("degree", "p"), [(300, 0.01), (50, 0.4), (200, 0.3), (1200, 0.7)])
def test_live_links_into_a_hub_are_binomial(rule, degree, p):
    star = network_of(degree + 1, {(source, 0): p for source in range(1, degree + 1)})
    rule = f"constant:{p}" if rule == "constant" else rule
    sets = draw(5000, star, rule, weights=[1] + [0] * degree)
    logs = {
        live: math.log(math.comb(degree, live))
        + live * math.log(p)
        + (degree - live) * math.log1p(-p)
        for live in range(degree + 1)
    }
    sizes = Counter(len(members) - 1 for members in sets)
    assert naive.is_plausible(sizes, {live: math.exp(log) for live, log in logs.items()})
    sources = Counter(account for members in sets for account in members[1:])
    assert naive.is_plausible(sources, dict.fromkeys(range(1, degree + 1), 1 / degree))


@pytest.mark.parametrize("model", ["ic", "lt"])
def test_stopping_at_a_seed_does_not_change_how_often_it_is_met(model):
    with sampler_of(network_of(SIZE, LINKS), model=model) as sampler:
        stopped = sets_of(sampler.stream("a", "", stop_at=np.array([3])).take(100_000))
    share = naive.exact_reach(SIZE, expected_links("file", model), model)([3]) / SIZE
    assert naive.is_plausible(Counter(3 in m for m in stopped), {True: share, False: 1 - share})
    assert all(members == [3] for members in stopped if 3 in members)


@pytest.mark.parametrize("model", ["ic", "lt"])
@pytest.mark.parametrize("rule", ["in-degree", "file"])
def test_neighbouring_sets_are_independent(rule, model):
    sets = [frozenset(m) for m in draw(100_000, network_of(SIZE, LINKS), rule, model)]
    single = Counter()
    for (_, members), chance in naive.set_distribution(
        SIZE, expected_links(rule, model), model
    ).items():
        single[members] += chance
    pairs = {(a, b): single[a] * single[b] for a in single for b in single}
    assert naive.is_plausible(Counter(zip(sets[::2], sets[1::2], strict=True)), pairs)


@pytest.mark.parametrize("model", ["ic", "lt"])
def test_the_tables_of_unequal_links_give_each_its_probability(model):
    network = random_network(300, 2500)
    chances = assign(network, Rule("file"), model)
    tables, targets = build_tables(network, chances, model, None), network.targets()
    degrees = network.in_degrees()[targets]
    cuts, own, other = tables.link_alias[:-1].T
    shares = np.zeros((300, 300))
    np.add.at(shares, (own, targets), (cuts + 1.0) / 2**31 / degrees)
    np.add.at(shares, (other, targets), (1 - (cuts + 1.0) / 2**31) / degrees)
    picks = shares[network.sources, targets]
    if model == "ic":
        picks *= tables.rates[tables.laws[targets]]
        picks = np.where(degrees > 1, -np.expm1(-picks), picks)
    weak = (chances.by_link <= STRONG) | (model == "lt")
    assert picks[weak] == pytest.approx(chances.by_link[weak], abs=1e-8)
    shares[network.sources, targets] = shares[targets, targets] = 0
    assert not shares.any()


@pytest.mark.parametrize("rule", ["in-degree", "file", "constant:1"])
def test_sets_larger_than_the_working_memory_come_out_whole(rule, monkeypatch):
    monkeypatch.setattr("engine.sampling.grower._FIRST_SCRATCH", 1 << 14)
    size = 40_000
    ring = network_of(size, {(account, (account + 1) % size): 1 for account in range(size)})
    assert all(sorted(members) == list(range(size)) for members in draw(20, ring, rule))


@pytest.mark.parametrize("rule", ["in-degree", "file"])
def test_without_links_a_set_is_its_root(rule):
    assert {tuple(m) for m in draw(500, network_of(3, {}), rule)} == {(0,), (1,), (2,)}
