import tracemalloc

import numpy as np
import pytest

from engine.network.accounts import Accounts
from engine.network.graph import Network
from engine.planning.picture import MOST_ACCOUNTS, MOST_LINKS, MOST_SEEDS, picture
from engine.planning.request import Request
from engine.planning.run import open_run
from engine.planning.terms import Terms
from engine.utils.progress import silent


def random_network(size, degree):
    random = np.random.default_rng(1)
    rows = [
        np.sort((v + 1 + random.choice(size - 1, degree, replace=False)) % size)
        for v in range(size)
    ]
    sources = np.concatenate(rows).astype(np.int32)
    names, offsets = Accounts.named(map(str, range(size))), np.arange(size + 1) * degree
    return Network(names, offsets, sources, probabilities=random.random(len(sources)) / degree)


def opened(network, rule="in-degree", weights=None):
    request = Request(k=1, probabilities=rule, random_seed=3)
    return open_run(network, request, Terms(weights=weights), silent)


def draw(network, seeds, reached=0.5, **options):
    with opened(network, **options) as run:
        return picture(run, np.array(seeds, np.int32), np.zeros(network.account_count) + reached)


@pytest.mark.parametrize("rule", ["in-degree", "file"])
@pytest.mark.parametrize("k", [1, 7, 400])
def test_it_is_a_bounded_true_and_repeatable_part_of_the_network(rule, k):
    network, seeds = random_network(2000, 80), list(range(1999, 1999 - k, -1))
    ends = zip(network.sources.tolist(), network.targets().tolist(), strict=True)
    chances = network.probabilities if rule == "file" else [1 / 80] * network.link_count
    true = {pair: p for pair, p in zip(ends, chances, strict=True) if pair[0] in seeds[:MOST_SEEDS]}

    found = draw(network, seeds, rule=rule)

    accounts, shown = found["accounts"], min(k, MOST_SEEDS)
    ids = [int(each["account"]) for each in accounts]
    links = {(ids[link["source"]], ids[link["target"]]): link["p"] for link in found["links"]}
    assert shown < len(set(ids)) == len(ids) <= MOST_ACCOUNTS
    assert ids[:shown] == seeds[:shown]
    assert set(ids[shown:]) <= {target for _, target in links} - set(seeds)
    assert links.items() <= true.items()
    assert len(links) <= MOST_LINKS
    assert len(links) + found["links_left_out"] == sum(target in ids for _, target in true)
    assert found["neighbours"] == len({target for _, target in true} - set(seeds))
    degrees = network.out_degrees()[seeds[:shown]].tolist()
    assert [each["influences"] for each in accounts[:shown]] == degrees
    assert all(0 <= each[axis] <= 1 for each in accounts for axis in "xy")
    assert found == draw(network, seeds, rule=rule)


def test_the_audience_is_drawn_first_and_the_unreached_never():
    network = random_network(200, 199)
    weights, reached = np.arange(200) % 10 == 1, np.arange(200) < 100

    found = draw(network, [0], reached, weights=weights.astype(float))

    others = {int(each["account"]) for each in found["accounts"][1:]}
    assert set(range(1, 100, 10)) < others < set(range(100))


def test_a_seed_without_links_stands_alone_in_the_middle():
    network = Network(Accounts.named("ab"), np.array([0, 0, 1]), np.zeros(1, np.int32))
    (only,) = draw(network, [1])["accounts"]

    assert (only["account"], only["influences"], only["x"], only["y"]) == ("b", 0, 0.5, 0.5)


def test_it_makes_no_array_per_link():
    network, seeds, reached = random_network(2000, 1000), np.zeros(1, np.int32), np.ones(2000)
    with opened(network) as run:
        picture(run, seeds, reached)
        tracemalloc.start()
        picture(run, seeds, reached)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()

    assert peak < network.link_count / 4
