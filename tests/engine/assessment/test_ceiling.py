"""The ceiling on a pool is never below that pool's optimum, and the search never above it."""

import random
from collections import Counter

import numpy as np
import pytest

from engine.assessment.ceiling import best_pricing
from engine.network.accounts import Accounts
from engine.planning.checks import limits_of
from engine.sampling.index import Index
from engine.sampling.pool import Pool
from engine.selection.constraints import Limits
from engine.selection.contenders import index_for
from engine.selection.greedy_swap import best_list
from tests import naive
from tests.campaigns import SIZE, TRAP, random_campaign
from tests.graphs import network_of, pool_of, sampler_of, sets_of

ACCOUNTS = Accounts.named(map(str, range(SIZE)))


def instance(seed):
    campaign = random_campaign(seed)
    if seed % 2:  # Arbitrary sets overlap more awkwardly than those of a small network.
        rng = random.Random(seed)
        sets = [rng.sample(range(SIZE), rng.randint(1, 3)) for _ in range(rng.randint(1, 60))]
    else:
        network = network_of(SIZE, campaign.links)
        with sampler_of(
            network, model=campaign.model, weights=campaign.weights, seed=seed
        ) as sampler:
            sets = sets_of(sampler.stream("", "").take(150))
    masks = np.array([sum(1 << account for account in members) for members in sets])

    def covered(seeds):
        return np.count_nonzero(masks & sum(1 << int(seed) for seed in seeds))

    limits = limits_of(ACCOUNTS, campaign.request(), campaign.terms())
    return campaign, Index.of(pool_of(sets), SIZE), limits, covered


@pytest.mark.slow
def test_search_and_ceiling_enclose_the_optimum():
    greedy_misses, search_misses, slack = 0, 0, []
    for seed in range(600):
        campaign, index, limits, covered = instance(seed)
        allowed = campaign.lists()
        optimum = max(map(covered, allowed))
        greedy, found = best_list(index, limits, swap=False), best_list(index, limits)
        assert tuple(sorted(found.seeds)) in allowed
        assert greedy.covered <= found.covered == covered(found.seeds) <= optimum
        # Starting from greedy's list, the bound has to rise above a list that is not the best.
        for passes in (1, 5, 60):
            bound = best_pricing(index, limits, greedy.seeds, passes).bound(limits)
            assert bound >= optimum, seed
        greedy_misses += greedy.covered < optimum
        search_misses += found.covered < optimum
        slack.append(int(bound) / max(optimum, 1))
    assert greedy_misses >= 40
    assert search_misses <= greedy_misses / 3
    assert np.median(slack) <= 1.01


def test_a_pool_cut_down_to_any_accounts_counts_their_lists_and_still_bounds_all():
    for seed in range(200):
        campaign, whole, limits, covered = instance(seed)
        inside = np.random.default_rng(seed).random(SIZE) < 0.6
        inside[limits.forced] = True
        index = Index.among(Pool(whole.members, whole.offsets), whole.frequencies, inside)

        sets = [tuple(sorted(each)) for each in sets_of(Pool(index.members, index.offsets))]
        cut = [[v for v in each if inside[v]] for each in sets_of(Pool(*whole[:2]))]
        expected = Counter(tuple(sorted(each)) for each in cut if each)
        assert sorted(zip(sets, index.copies, strict=True)) == sorted(expected.items())
        found = best_list(index, limits)
        assert found.covered == covered(found.seeds)
        bound = best_pricing(index, limits, found.seeds, 20).bound(limits)
        assert bound >= max(map(covered, campaign.lists())), seed


@pytest.mark.parametrize("budget", [np.inf, 600])
def test_leaving_out_those_who_cannot_earn_a_place_costs_neither_reach_nor_proof(budget):
    rng, size, count = np.random.default_rng(1), 5000, 300_000
    popular = (size * rng.random(count) ** 3).astype(np.int32)
    other = (popular + rng.integers(1, size, count)) % size
    members = np.stack([popular, other], axis=1).ravel().astype(np.int32)
    pool = Pool(members, np.arange(0, 2 * count + 1, 2))
    k, fees = (40, np.zeros(size)) if budget == np.inf else (size, rng.uniform(5, 15, size))
    limits = Limits(np.empty(0, np.int32), np.ones(size, bool), fees, k, budget)

    def solved(index):
        found = best_list(index, limits)
        return found.covered, best_pricing(index, limits, found.seeds, 30).bound(limits)

    few = index_for(pool, limits)
    assert len(few.copies) < count / 100
    assert solved(few) == pytest.approx(solved(Index.of(pool, size)), rel=1e-3)


def test_one_pricing_bounds_every_length_and_every_spend():
    for seed in range(200):
        campaign, index, limits, covered = instance(seed)
        pricing = best_pricing(index, limits, best_list(index, limits).seeds, 20)
        allowed = campaign.lists()
        for k, bound in enumerate(pricing.by_length(limits, SIZE), start=1):
            assert all(covered(seeds) <= bound for seeds in allowed if len(seeds) <= k)
        if campaign.budget is not None:
            spends = np.linspace(limits.cost(limits.forced), campaign.budget, 7)
            for spend, bound in zip(spends, pricing.by_spend(limits, spends), strict=True):
                assert all(covered(s) <= bound for s in allowed if limits.cost(list(s)) <= spend)


def test_the_trap_does_catch_exact_greedy():
    reach = naive.exact_reach(SIZE, TRAP, "ic")
    assert max(range(SIZE), key=lambda account: reach([account])) == 0
    assert max(reach([0, other]) for other in range(SIZE)) == pytest.approx(6.9)
    assert reach([1, 2]) == pytest.approx(7.8)
