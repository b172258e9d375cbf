"""The proof against brute force, on pools so small that sampling error matters."""

import math
from functools import cache

import numpy as np
import pytest

from engine.assessment import proof as proof_module
from engine.assessment.binomial import at_least, at_most
from engine.assessment.proof import Prover
from engine.planning.checks import limits_of
from engine.planning.plan import plan
from engine.sampling.index import Index
from engine.selection.greedy_swap import best_list
from tests.campaigns import SIZE, random_campaign
from tests.graphs import network_of, sampler_of

INSTANCES = 400
DELTA = 0.05
ROUNDING = 1 + 1e-9


@cache
def solved(seed):
    campaign = random_campaign(seed)
    reach = campaign.reach()
    return campaign, reach, {seeds: reach(seeds) for seeds in campaign.lists()}


def false_claims(seed):
    """Whether the share, or any ceiling at all, is wrong."""
    campaign, reach, reaches = solved(seed)
    network = network_of(SIZE, campaign.links)
    limits = limits_of(network.accounts, campaign.request(), campaign.terms())
    with sampler_of(network, model=campaign.model, weights=campaign.weights, seed=seed) as sampler:
        index = Index.of(sampler.stream("a", "", stop_at=limits.forced).take(60), SIZE)
        greedy = best_list(index, limits, swap=False)
        seeds = greedy.seeds
        if not len(seeds):
            return False, False
        prover = Prover(sampler, DELTA, passes=30)
        proof = prover.prove(index, limits, seeds, greedy, 0)
        by_length, spends, by_spend = prover.chart(proof, limits, len(seeds))()
    claims = [(proof.ceiling, reaches)]
    claims += [(c, [s for s in reaches if len(s) <= k]) for k, c in enumerate(by_length, start=1)]
    for spend, ceiling in zip(spends, by_spend, strict=True):
        claims.append((ceiling, [s for s in reaches if limits.cost(list(s)) <= spend]))
    return (
        proof.share * max(reaches.values()) > reach(seeds) * ROUNDING,
        any(reaches[s] > ceiling * ROUNDING for ceiling, lists in claims for s in lists),
    )


@pytest.mark.slow
def test_claims_are_false_no_more_often_than_delta_allows():
    assert sum(any(false_claims(seed)) for seed in range(INSTANCES)) <= DELTA * INSTANCES


@pytest.mark.slow
def test_without_the_margins_for_sampling_error_they_are_false_too_often(monkeypatch):
    for name in ("at_least", "at_most"):
        monkeypatch.setattr(proof_module, name, lambda hits, trials, _: np.divide(hits, trials))
    wrong = np.mean([false_claims(seed) for seed in range(INSTANCES)], axis=0)
    assert (wrong > 2 * DELTA).all()


@pytest.mark.slow
def test_whole_runs_keep_their_limits_and_their_word():
    shares = []
    for seed in range(120):
        campaign, reach, reaches = solved(seed)
        request = campaign.request(random_seed=seed, threads=1, delta=1e-6)
        result = plan(network_of(SIZE, campaign.links), request, campaign.terms())
        seeds, best = [int(name) for name in result.seeds], max(reaches.values())
        assert tuple(sorted(seeds)) in reaches
        assert seeds[: len(campaign.include)] == campaign.include
        assert campaign.budget is not None or len(seeds) == campaign.k
        assert result.cost == (campaign.fees and sum(campaign.fees[seed] for seed in seeds))
        assert result.proven_share * best <= reach(seeds) * ROUNDING
        assert result.ceiling * ROUNDING >= best
        assert (result.proven_share < 0.95) == any("short of the 95%" in n for n in result.notes)
        shares.append(result.proven_share)
    assert np.mean(np.array(shares) >= 0.95) > 0.8


@pytest.mark.parametrize("true", [0.003, 0.1, 0.5, 0.97])
def test_the_bounds_on_a_share_hold_by_the_exact_binomial(true):
    trials, risk = 400, 0.01
    hits = np.arange(trials + 1)
    chances = np.array(
        [math.comb(trials, h) * true**h * (1 - true) ** (trials - h) for h in range(401)]
    )
    too_high = chances[at_least(hits, trials, -math.log(risk)) > true].sum()
    too_low = chances[at_most(hits, trials, -math.log(risk)) < true].sum()
    assert risk / 100 < max(too_high, too_low) <= risk
