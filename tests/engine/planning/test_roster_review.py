"""A roster's review on graphs so small that every list and every outcome can be counted."""

import json
import random
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from engine.planning.plan import plan, score
from engine.planning.request import Request
from engine.planning.roster.commitments import Commitments
from engine.planning.roster.review import review
from engine.planning.roster.shapes import Held
from engine.planning.terms import Terms
from tests import logs, naive
from tests.campaigns import SIZE, random_campaign
from tests.graphs import network_of

# Accounts 0, 1 and 2 reach 4, 3 and 2 for certain, and only they have a fee.
STARS = network_of(9, {(0, 3): 1, (0, 4): 1, (0, 5): 1, (1, 6): 1, (1, 7): 1, (2, 8): 1})
PRICED = Terms(fees=np.array([30, 20, 10, *[np.nan] * 6]))


def names(accounts):
    return [str(account) for account in accounts]


def after(held, change):
    """The list that a mend or a re-plan would leave."""
    if change is None:
        return set(held)
    kind = type(next(iter(held), 0))
    drop, add = ({kind(each["account"]) for each in change[way]} for way in ("drop", "add"))
    return (set(held) - drop) | add


def assert_measures(estimate, exact):
    """To within twice the 95% interval, which must itself be narrow."""
    width = estimate["high"] - estimate["low"]
    assert estimate["reach"] == pytest.approx(exact, abs=width + 1e-9)
    assert width <= 0.1 * exact + 1e-9


@pytest.mark.parametrize("seed", range(30))
def test_after_a_refusal_the_replacement_is_as_good_as_brute_force(seed):
    rng, campaign = random.Random(seed), random_campaign(seed)
    reach, lists = campaign.reach(), campaign.lists()
    longest = max(map(len, lists))
    held = list(rng.choice([each for each in lists if len(each) >= min(longest, 3)]))
    rng.shuffle(held)
    refused, signed, held = held[:1], held[1:2], held[1:]
    commitments = Commitments(signed=names(signed), refused=names(refused))
    found = review(
        network := network_of(SIZE, campaign.links),
        campaign.request(random_seed=seed),
        campaign.terms(),
        Held(names(held), commitments, has_vacancy=True),
        threshold=0.03,
    )

    left = replace(
        campaign,
        include=[*signed, *(set(campaign.include) - set(refused))],
        exclude=[*campaign.exclude, *refused],
    )
    allowed = [set(each) for each in left.lists()]
    mended = after(held, found["mend"])
    best = after(held, found["replan"]) if found["replan"] else mended
    assert mended in allowed
    assert best in allowed
    assert mended >= set(held)
    assert reach(mended) >= 0.98 * max(reach(each) for each in allowed if each >= set(held))
    if reach(best) < 0.98 * max(map(reach, allowed)):
        # Under a budget, greedy and swaps may miss the best list. Then so must a full run.
        run = plan(network, left.request(random_seed=seed, explain=False), left.terms())
        assert campaign.budget is not None
        assert reach(best) >= 0.98 * reach([*map(int, run.seeds)])

    assert_measures(found["planned"], reach(held))
    assert_measures(found["signed"], reach(signed))
    assert sum(each["added"] for each in found["members"]) == pytest.approx(
        found["planned"]["reach"]
    )
    for change in filter(None, [found["mend"], found["replan"]]):
        assert_measures(change["reach"], reach(after(held, change)))
        if reach(held):
            gain = reach(after(held, change)) / reach(held)
            assert 1 + change["gain"]["share"] == pytest.approx(gain, rel=0.06)
    if found["replan"] and found["replan"]["reason"]:
        assert reach(best) > 1.02 * reach(mended)
    assert json.loads(json.dumps(found, allow_nan=False)) == found


@pytest.mark.parametrize("seed", range(6))
def test_under_a_goal_the_mend_is_the_cheapest_that_meets_it(seed):
    rng, model = random.Random(seed), ("ic", "lt")[seed % 2]
    links, fees = naive.random_links(SIZE, 8, model, seed), rng.sample(range(1, 20), SIZE)
    reach = naive.exact_reach(SIZE, links, model)
    kept = min(range(SIZE - 1), key=lambda account: reach([account]))
    request = Request(goal="5.5", model=model, probabilities="file", random_seed=seed)
    held = Held(names([kept]), Commitments(refused=names([SIZE - 1])), has_vacancy=True)
    found = review(network_of(SIZE, links), request, Terms(fees=np.array(fees, float)), held, 0.03)

    lists = naive.allowed_lists(SIZE, include=[kept], barred=[SIZE - 1])
    clearly_enough = [each for each in lists if reach(each) >= 5.5 * 1.03]
    mended = after([kept], found["mend"])
    assert (found["goal"], kept in mended, SIZE - 1 in mended) == ("short", True, False)
    assert reach(mended) >= 5.5 * 0.995
    assert found["mend"]["cost"] == sum(fees[account] for account in mended)
    assert found["mend"]["cost"] <= min(sum(fees[a] for a in each) for each in clearly_enough)


def test_under_a_forecast_the_replacement_is_the_best_for_the_planted_rates():
    rates = logs.planted_rates(authors=8, fans=600)
    network = logs.network_of(logs.simulated(rates, 30))
    request = Request(k=3, probabilities="forecast", horizon="1d", random_seed=1, explain=False)

    def reach(authors):
        by_fan = {}
        for (author, fan), rate in rates.items():
            by_fan[fan] = by_fan.get(fan, 0) + rate * (author in authors)
        return sum(1 - np.exp(-rate) for rate in by_fan.values())

    held = ["a6", "a7"]
    commitments = Commitments(signed=["a7"], refused=["a0"])
    found = review(network, request, Terms(), Held(held, commitments, has_vacancy=True), 0.03)

    others = [f"a{number}" for number in range(1, 7)]
    assert reach(after(held, found["mend"])) >= 0.98 * max(reach([*held, a]) for a in others)
    best = max(reach(["a7", *pair]) for pair in combinations(others, 2))
    assert reach(after(held, found["replan"])) >= 0.98 * best
    assert {"a0", "a7"} & after(held, found["replan"]) == {"a7"}
    for estimate, authors in ((found["planned"], held), (found["signed"], ["a7"])):
        assert estimate["reach"] == pytest.approx(reach(authors), rel=0.2)
    scored = score(network, network.accounts.find(held), request)
    # A score is calibrated for lists of its own size, and a roster for the campaign's.
    assert found["planned"]["reach"] == pytest.approx(scored.forecast["reach"], rel=0.05)


def stars_review(held, terms=PRICED, result=None, commitments=None, **settings):
    request = Request(probabilities="file", random_seed=1, explain=False, **settings)
    held = Held(held, Commitments(**commitments or {}), has_vacancy=True)
    return review(STARS, request, terms, held, 0.03, result and plan(STARS, request, terms))


@pytest.mark.parametrize("aim", [{"k": 2}, {"budget": 50}, {"goal": "5"}])
def test_a_roster_on_which_everyone_has_declined_is_still_reviewed(aim):
    found = stars_review([], commitments={"refused": ["0", "1", "2"]}, **aim)
    assert (found["planned"]["reach"], found["mend"], found["replan"]) == (0, None, None)
    assert found["goal"] == ("short" if "goal" in aim else None)


@pytest.mark.parametrize(
    ("aim", "fee"), [({"budget": 50}, 45), ({"budget": 50}, 70), ({"k": 1}, 0)]
)
def test_a_signed_account_that_is_gone_may_leave_room_for_nobody(aim, fee):
    commitments = {"signed": ["gone"], "fees": {"gone": fee}}
    found = stars_review(["gone", "1", "8"], commitments=commitments, **aim)

    assert (found["planned"]["reach"], found["signed"]["reach"]) == (4, 0)
    assert (found["mend"]["add"], found["replan"]) == ([], None)
    assert found["mend"]["drop"] == [
        {"account": "1", "why": "no_room"},
        {"account": "8", "why": "not_allowed"},
    ]


@pytest.mark.parametrize("result", [False, True])
def test_a_roster_whose_accounts_are_all_gone_is_filled_afresh(result):
    found = stars_review(["x", "y"], result=result, k=2)
    assert after(["x", "y"], found["mend"]) == {"0", "1"}
    assert {each["why"] for each in found["mend"]["drop"]} == {"gone"}
    assert (found["mend"]["gain"]["share"], found["mend"]["reach"]["reach"]) == (None, 7)


def test_a_budget_of_nothing_buys_only_those_who_are_free():
    found = stars_review(["0"], commitments={"fees": {"2": 0}}, budget=0)
    assert (after(["0"], found["mend"]), found["mend"]["cost"]) == ({"2"}, 0)
