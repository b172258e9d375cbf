"""What an account is worth beside a roster, against exact enumeration and certain links."""

import numpy as np
import pytest

from engine.planning.card.standing import standing_of
from engine.planning.request import Request
from engine.planning.roster.commitments import Commitments
from engine.planning.roster.shapes import Held
from engine.planning.terms import Terms
from tests import naive
from tests.graphs import network_of

FOLLOWERS = [40, 30, 20, 10, 5]
FEES = [400, 300, 200, 110, 60]


def stars(followers=FOLLOWERS):
    """Account i reaches itself and its own followers for certain."""
    owners = np.repeat(np.arange(len(followers)), followers).tolist()
    links = {(owner, len(followers) + i): 1 for i, owner in enumerate(owners)}
    return network_of(len(followers) + len(owners), links)


def weigh(account, held, network=None, fees=None, signed=(), terms=None, **settings):
    network = network or stars()
    if fees:
        fees = np.pad(np.array(fees, float), (0, network.account_count - len(fees)), "constant",
                      constant_values=np.nan)  # fmt: skip
    request = Request(probabilities="file", random_seed=1, threads=1, **settings)
    roster = Held(list(map(str, held)), Commitments(signed=list(map(str, signed))))
    return standing_of(network, request, Terms(fees=fees, **terms or {}), roster, str(account))


def numbers(accounts):
    return sorted(int(each["account"]) for each in accounts)


@pytest.mark.parametrize("seed", range(6))
def test_figures_agree_with_exact_enumeration(seed):
    model, weights = ("ic", "lt")[seed % 2], [1, 2, 0, 1, 4, 1, 3] if seed > 2 else None
    links = naive.random_links(7, 10, model, seed)
    reach, network = naive.exact_reach(7, links, model, weights), network_of(7, links)
    terms, held = {"weights": weights and np.array(weights, float)}, {0, 1, 2}

    def close(value):
        return pytest.approx(value, abs=0.08, rel=0.04)

    for account in (1, 5):
        worth = weigh(account, held, network, signed=[2], terms=terms, k=3, model=model)["worth"]
        rest = held - {account}
        assert worth["alone"]["reach"] == close(reach({account}))
        assert worth["adds"]["reach"] == close(reach(rest | {account}) - reach(rest))
        shared = {b: reach({account}) + reach({b}) - reach({account, b}) for b in rest}
        named = {int(each["account"]): each["shared"] for each in worth["overlaps"]}
        assert {b: named.get(b, 0) for b in rest} == close(shared)
        if account in held:
            best = max(reach(rest | {other}) for other in range(3, 7)) - reach(rest)
            assert worth["substitutes"][0]["adds"] == close(best)
        else:
            swaps = {b: reach(held - {b} | {account}) - reach(held) for b in (0, 1)}
            (leaving,) = numbers(worth["replaces"])
            assert swaps[leaving] == close(max(swaps.values()))
            assert worth["net"]["reach"] == pytest.approx(swaps[leaving], abs=0.15)


def test_a_signed_account_is_never_the_one_replaced():
    worth = weigh(1, [0, 4], k=2)["worth"]
    assert (numbers(worth["replaces"]), worth["net"]["reach"]) == ([4], 25)
    worth = weigh(1, [0, 4], signed=[4], k=2)["worth"]
    assert (numbers(worth["replaces"]), worth["net"]["reach"]) == ([0], -10)
    worth = weigh(1, [0, 4], signed=[0, 4], k=2)["worth"]
    assert (worth["fits"], worth["replaces"], worth["adds"]["reach"]) == (False, [], 31)


def test_with_room_it_replaces_nobody():
    worth = weigh(1, [0], k=2)["worth"]
    assert (worth["fits"], worth["replaces"], worth["net"]) == (True, [], None)


def test_under_a_budget_as_many_leave_as_its_fee_takes():
    worth = weigh(1, [0, 2, 3, 4], fees=FEES, signed=[0], budget=770)["worth"]
    assert (numbers(worth["replaces"]), worth["net"]["reach"]) == ([2, 3], -1)
    assert worth["money_left"] == 370
    assert not weigh(1, [0, 2], fees=FEES, signed=[0], budget=650)["worth"]["fits"]


def test_a_met_goal_leaves_no_room_and_one_that_is_missed_does():
    assert numbers(weigh(1, [0, 2], goal="60")["worth"]["replaces"]) == [2]
    assert weigh(1, [0, 2], goal="90")["worth"]["replaces"] == []


def test_it_is_worth_what_the_same_reach_costs_from_others():
    worth = weigh(1, [0, 1], fees=[400, 300, 150, 110, 90], budget=700)["worth"]
    assert [(each["account"], each["adds"]) for each in worth["substitutes"]] == [
        ("2", 21),
        ("3", 11),
    ]
    assert worth["most_fee"] == pytest.approx(31 * 260 / 32)


def test_with_one_place_a_cheap_small_account_is_no_substitute():
    worth = weigh(1, [0, 1], fees=[400, 300, 200, 110, 1], k=2)["worth"]
    assert (numbers(worth["substitutes"]), worth["most_fee"]) == ([2], pytest.approx(31 * 200 / 21))


def test_without_anyone_else_there_is_no_limit():
    worth = weigh(1, [0, 1], fees=FEES[:2], budget=700)["worth"]
    assert (worth["substitutes"], worth["most_fee"]) == ([], None)


def test_an_account_that_is_not_allowed_is_still_weighed():
    terms = {"exclude": np.array([2]), "candidates": np.array([0, 1, 2])}
    found = [weigh(each, [0], fees=FEES[:4], terms=terms, k=1) for each in range(5)]
    assert [each["bars"] for each in found[1:]] == [
        [],
        ["excluded"],
        ["not_candidate"],
        ["not_candidate", "no_fee"],
    ]
    assert [each["worth"]["adds"]["reach"] for each in found] == [41, 31, 21, 11, 6]
    assert not weigh("nobody", [0], k=1)["in_network"]


def test_where_much_goes_viral_a_second_hub_adds_little():
    """Any of 600 accounts in a ring sets off the whole ring. Two others have small followings."""
    links = {(i, (i + step) % 600): 0.95 for i in range(600) for step in (1, 2, 3, 4)}
    links |= {(600, 602 + i): 0.5 for i in range(40)} | {(601, 642 + i): 0.5 for i in range(10)}
    network = network_of(652, links)

    hub = weigh(300, [0, 601], network, k=2)["worth"]
    assert (hub["alone"]["reach"], hub["adds"]["reach"]) == pytest.approx((600, 0), abs=12)
    assert numbers(hub["overlaps"]) == [0]
    small = weigh(600, [0, 300, 601], network, k=3)["worth"]
    assert numbers(small["replaces"]) in ([0], [300])
    assert small["net"]["reach"] == pytest.approx(21, abs=1.5)
