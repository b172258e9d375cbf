"""Budgets, lists of accounts, goals and scoring."""

from dataclasses import replace

import numpy as np
import pytest

from engine.planning import improvement
from engine.planning.plan import plan, score
from engine.planning.request import Request
from engine.planning.terms import Terms
from engine.utils.errors import InputError
from tests import naive
from tests.campaigns import SIZE, TRAP
from tests.graphs import network_of, random_network

# Stars of 10, 6 and 4 accounts around 0, 10 and 16, whose links never fail.
STARS = network_of(
    20, {(hub, hub + i): 1 for hub, n in [(0, 10), (10, 6), (16, 4)] for i in range(1, n)}
)
FEES = np.array([30.0] + [5] * 9 + [8] + [5] * 5 + [4] + [5] * 3)
LARGE = random_network(3000, 15_000)


def terms(fees=None, **lists):
    return Terms(fees=fees, **{name: np.array(ids, np.int32) for name, ids in lists.items()})


def run(given=Terms(), network=STARS, **settings):
    return plan(network, Request(random_seed=1, **settings), given)


def test_swaps_escape_where_greedy_is_trapped():
    network = network_of(SIZE, TRAP)
    quick = run(network=network, k=2, probabilities="file", prove=0)
    assert (quick.seeds[0], quick.guarantee) == ("0", pytest.approx(0.532, abs=0.001))
    assert quick.proven_share <= 6.9 / 7.8
    standard = run(network=network, k=2, probabilities="file")
    assert (sorted(standard.seeds), standard.guarantee) == (["1", "2"], None)
    assert standard.proven_share >= 0.95


def test_more_effort_proves_more():
    quick, standard, thorough = (run(network=LARGE, k=20, prove=p) for p in (0, 0.95, 0.99))
    assert quick.proven_share < standard.proven_share
    assert 0.95 <= standard.proven_share < 0.99 <= thorough.proven_share
    assert all(p.reach <= p.ceiling <= 1.2 * p.reach for p in standard.curve)
    assert standard.curve[-1].ceiling == standard.ceiling


def test_a_spent_budget_of_work_is_reported(monkeypatch):
    monkeypatch.setattr(improvement, "STANDARD_WORK", 1 << 19)
    result = run(network=LARGE, k=20, prove=0.99)
    assert result.proven_share < 0.99
    assert "short of the 99% asked for. The budget of work ran out" in result.notes[0]


@pytest.mark.parametrize(
    ("given", "settings", "seeds"),
    [
        (terms(exclude=[0]), {"k": 2}, [10, 16]),
        (terms(include=[3, 16, 3]), {"k": 3}, [3, 16, 0]),
        (terms(include=[3]), {"k": 1}, [3]),
        (terms(candidates=[16, 1], include=[10]), {"k": 3}, [10, 16, 1]),
        (terms(FEES), {"budget": 12}, [16, 10]),
        (terms(FEES), {"budget": 38}, [10, 0]),
        (terms(FEES), {"budget": 42, "k": 1}, [0]),
        (terms(FEES), {"budget": 1000}, [16, 10, 0]),
        (terms(FEES, include=[10]), {"budget": 8}, [10]),
        (terms(FEES / 40), {"budget": 0.3}, [16, 10]),
        (terms(np.where(FEES == 30, np.nan, FEES)), {"k": 1}, [10]),
    ],
)
def test_limits_shape_the_list(given, settings, seeds):
    result = run(given, **settings)
    assert sorted(result.seeds) == sorted(map(str, seeds))
    assert result.seeds[: result.included] == [str(seed) for seed in seeds[: result.included]]
    assert (result.algorithm, result.guarantee) == (None, None)


def test_an_excluded_account_still_passes_the_message_on():
    chain = network_of(3, {(0, 1): 1, (1, 2): 1})
    assert run(terms(exclude=[1]), chain, k=1).reach == 3


def test_under_a_budget_the_list_is_in_order_of_value_for_money():
    # Greedy by value would buy 16 and then not afford 0, so this list is found by gain.
    assert run(terms(FEES), budget=38).seeds == ["10", "0"]


def test_a_budget_adds_costs_and_ceilings_by_spend():
    result = run(terms(FEES), budget=50)
    assert (result.fees, result.cost) == ([4, 8, 30], 42)
    ceilings = {point["spend"]: point["ceiling"] for point in result.spend_ceilings}
    assert 10 <= ceilings[12] <= 11
    assert ceilings[50] == 20


@pytest.mark.parametrize(
    ("given", "goal", "seeds"),
    [
        (terms(), "9", {0}),
        (terms(), "75%", {0, 10}),
        (terms(FEES), "9", {10, 16}),
        (terms(FEES), "5", {10}),
        (terms(FEES), "15", {0, 10}),
        (terms(include=[1, 2]), "1", {1, 2}),
        (terms(), "100%", {0, 10, 16}),
        (terms(FEES), "6", {10}),
    ],
)
def test_a_goal_gets_the_smallest_or_cheapest_list(given, goal, seeds):
    result = run(given, goal=goal)
    assert set(result.seeds) == set(map(str, seeds))
    assert result.goal["status"] == "met"
    assert result.reach_low >= result.goal["reach"]


def test_goals_with_fees_and_k_against_brute_force():
    excess = []
    for seed in range(25):
        rng = np.random.default_rng(seed)
        weights, fees = rng.integers(1, 60, 10) * 1.0, rng.integers(5, 220, 10) * 1.0
        goal = int(np.sort(weights)[-3:].sum() * rng.uniform(0.3, 0.9))
        lists = map(list, naive.allowed_lists(10, k=3))
        least = min(fees[seeds].sum() for seeds in lists if weights[seeds].sum() >= goal)
        given = Terms(weights=weights, fees=fees)
        result = run(given, network_of(10, {}), goal=str(goal), k=3, prove=0, threads=1)
        assert result.goal["status"] == "met"
        excess.append(result.cost / least)
    assert np.median(excess) == 1
    assert max(excess) <= 1.25


def test_the_whole_audience_takes_whoever_is_not_reached_for_certain():
    network = network_of(4, {(0, 1): 1, (1, 2): 1 - 1e-9, (2, 3): 1})
    result = run(network=network, goal="100%", probabilities="file")
    assert (result.seeds, result.reach_low) == (["0", "2"], 4)
    assert "99.9% would need fewer" in result.notes[0]


def test_an_easy_goal_costs_no_more_samples_than_its_answer_needs():
    easy, by_k = run(network=LARGE, goal="1"), run(network=LARGE, k=1)
    assert easy.seeds == by_k.seeds
    assert easy.samples["total"] < 3 * by_k.samples["total"]


def test_a_met_goal_does_not_lower_the_ceiling_on_what_money_could_buy():
    result = run(terms(FEES * 0), goal="9", budget=10)
    assert result.seeds == ["0"]
    assert result.spend_ceilings[-1]["ceiling"] == 20


def test_a_goal_is_met_by_the_last_account_and_no_sooner():
    result = run(network=LARGE, goal="1,500")
    assert result.curve[-2].low < 1500 <= result.reach_low
    assert result.proven_share >= 0.95


@pytest.mark.parametrize(("goal", "status"), [("10.01", "missed"), ("11", "impossible")])
def test_a_goal_is_impossible_only_where_the_ceiling_proves_it(goal, status):
    result = run(terms(candidates=[0, 10]), goal=goal, k=1, delta=1e-6)
    assert (result.seeds, result.goal["status"]) == (["0"], status)
    assert ("is impossible" in result.notes[0]) == (status == "impossible")
    assert "The best list found reaches" in result.notes[0]


def test_candidates_who_reach_no_one_interested():
    given = replace(terms(FEES, candidates=[1, 2]), weights=np.eye(20)[19])
    for settings in ({"k": 2}, {"budget": 10}, {"goal": "1"}):
        result = run(given, explain=True, **settings)
        assert result.reach == 0
        assert set(result.seeds) <= {"1", "2"}


def test_planning_does_not_depend_on_the_threads():
    given = terms(1.0 + LARGE.out_degrees(), include=[5])
    one, three = (run(given, LARGE, budget=300, prove=0.9, explain=True, threads=n) for n in (1, 3))
    assert replace(one, seconds={}) == replace(three, seconds={})


@pytest.mark.parametrize(
    ("given", "settings", "field", "words"),
    [
        (terms(), {}, "k", "a budget or a goal"),
        (terms(include=[1], exclude=[1]), {"k": 2}, "include", '"1" must be .* also excluded'),
        (terms(include=[1, 2]), {"k": 1}, "k", "Raise k to at least 2"),
        (terms(FEES, include=[0]), {"budget": 29}, "budget", "cost 30, over the budget of 29"),
        (terms(FEES), {"budget": 3}, "budget", "Nothing is affordable.* lowest fee is 4"),
        (terms(FEES * np.nan, include=[0]), {"k": 1}, "include", "no fee is given"),
        (terms(-FEES), {"k": 1}, "fees", "a fee must be from 0"),
        (terms(), {"budget": 5}, "fees", "needs fees"),
        (terms(candidates=[1, 2]), {"k": 3}, "k", "only 2 can be chosen"),
        (terms(candidates=[1], exclude=[1]), {"k": 1}, "candidates", "No account is left"),
        (terms(), {"goal": "21"}, "goal", "whole audience is 20"),
        (terms(), {"goal": "1,5"}, "goal", "such as 25%"),
        (terms(), {"goal": "0%"}, "goal", "above 0"),
        (terms(FEES), {"budget": -1}, "budget", "0 or more"),
        (terms(), {"k": 1, "prove": 95}, "prove", "such as 0.95"),
    ],
)
def test_contradictions_are_refused_before_any_work(given, settings, field, words):
    def no_work(stage, done):
        pytest.fail(f"reached the stage {stage}")

    with pytest.raises(InputError, match=words) as caught:
        plan(STARS, Request(**settings), given, no_work)
    assert caught.value.field == field


@pytest.mark.parametrize(
    ("fees", "ours", "best"),
    [
        (None, {"0", "10"}, 16),
        (FEES, {"10"}, 6),
        (np.where(FEES == 4, np.nan, FEES), {"0", "10"}, 16),
    ],
)
def test_a_given_list_is_scored_beside_ours(fees, ours, best):
    result = score(STARS, np.array([16, 1, 16]), Request(k=1, random_seed=1), Terms(fees=fees))
    assert result.seeds == ["16", "1"]
    assert result.gains == pytest.approx([4, 1], rel=0.02)
    assert set(result.ours.seeds) == ours
    assert result.ours.reach == pytest.approx(best, rel=0.02)
    assert 0.6 * 5 / best <= result.proven_share <= 5 / best
