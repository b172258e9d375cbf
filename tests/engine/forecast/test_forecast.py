from collections import defaultdict
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest

from engine import InputError, choose_seeds, score_seeds
from engine.assessment.reach import curves_on
from engine.planning.forecasting.outcome import outcome_of
from engine.planning.request import Request
from engine.planning.result import Result
from engine.planning.run import open_run
from engine.planning.switch_advice import advise
from engine.planning.terms import Terms
from engine.utils.progress import silent
from tests.logs import DAY, START, network_of, planted_rates, reactors_to, seconds, simulated

# Large enough that a day's count is within a few percent of its mean.
RATES = planted_rates(fans=1200)
NEWCOMERS = {"a20": 160, "a3": 40}
ROWS = simulated(RATES, 40, NEWCOMERS)
LOG = network_of(ROWS)
DATES_ONLY = network_of([(*row[:2], row[2] // DAY * DAY) for row in ROWS[::20]])
DAILY = {"probabilities": "forecast", "horizon": "1d", "random_seed": 1}


def true_reach(authors, counted=lambda name: True):
    rates = defaultdict(float)
    for (author, fan), rate in RATES.items():
        rates[fan] += rate * (author in authors and counted(fan))
    strangers = sum(NEWCOMERS.get(author, 0) for author in authors if counted("stranger"))
    return strangers + sum(1 - np.exp(-rate) for rate in rates.values())


def opened(network=LOG, **settings):
    return open_run(network, Request(k=3, **DAILY, **settings), Terms(), silent)


@pytest.fixture(scope="module")
def result():
    return choose_seeds(LOG, 3, explain=True, **DAILY)


def test_planted_chances_and_strangers_are_recovered():
    with opened() as run:
        names = run.network.accounts.names
        links = zip(names(run.network.sources), names(run.network.targets()), strict=True)
        found = dict(zip(links, run.network.probabilities, strict=True))
        strangers = run.sampler.population.weights[LOG.accounts.find(["a20", "a3", "a5"])]
    pairs = sorted({(author, reactor) for reactor, author, _ in ROWS})
    planted = np.array([1 - np.exp(-RATES.get(pair, 0)) for pair in pairs])
    chances = np.array([found.get(pair, 0) for pair in pairs])
    # Grouped by estimate: a good estimate is drawn towards the mean, so it misses extreme truths.
    for low, high in pairwise([0, 0.02, 0.1, 0.35, 1]):
        group = (low <= chances) & (chances < high)
        assert chances[group].mean() == pytest.approx(planted[group].mean(), abs=0.03)
    assert np.abs(chances - planted)[planted > 0].mean() < 0.06
    # They rest on the last few days, so each is as noisy as a day's count.
    assert np.sqrt(strangers) == pytest.approx(np.sqrt([160, 40, 0]), abs=1)


def test_the_list_is_the_best_for_the_planted_rates_and_its_range_holds_the_truth(result):
    best = max(combinations([f"a{i}" for i in (*range(6), 20)], 3), key=true_reach)
    assert true_reach(result.seeds) >= 0.99 * true_reach(best)
    forecast = result.forecast
    assert forecast["reach"] == pytest.approx(true_reach(result.seeds), rel=0.12)
    assert forecast["low"] < true_reach(result.seeds) < forecast["high"] < 1.5 * forecast["low"]
    for seed, account in zip(result.seeds, forecast["accounts"], strict=True):
        assert account["reach"] == pytest.approx(true_reach([seed]), rel=0.2)
    assert (forecast["burst"], forecast["per_post"], result.notes) == (False, None, [])
    assert seconds(forecast["start"]) == ROWS[-1][2] == seconds(forecast["end"]) - DAY


def test_the_result_counts_people_and_is_proven(result):
    assert [p.reach for p in result.curve] == [p["reach"] for p in result.forecast["curve"]]
    assert (result.algorithm, result.targeted) == ("dssa", False)
    assert result.audience == LOG.account_count
    assert 0.95 <= result.proven_share <= result.reach / result.ceiling + 1e-9
    assert result.explanation["expectation"]["steps"] == pytest.approx([0, result.reach], rel=0.02)
    assert Result.from_dict(result.to_dict()) == result


def test_the_formula_agrees_with_sampling_the_same_network():
    seeds = LOG.accounts.find(["a0", "a20", "a1", "f7", "a2"])
    with opened() as run:
        (sampled,) = curves_on(run.sampler.stream("test", ""), 1 << 20, [seeds])
        assert sampled.reach == pytest.approx(run.sampler.population.exact_reach(seeds), rel=0.02)


def test_fees_constraints_and_topics_apply():
    even = {f"f{fan}": 1 + fan % 3 for fan in range(0, 1200, 2)}
    fees = {f"a{author}": 1 + author % 4 for author in range(30)}
    found = choose_seeds(
        LOG, budget=9, fees=fees, weights=even, include=["a29"], exclude=["a0"], **DAILY
    )
    assert found.seeds[0] == "a29"
    assert not {"a0", "a20"} & set(found.seeds)
    assert found.cost == sum(fees[seed] for seed in found.seeds) <= 9
    people = true_reach(found.seeds, even.__contains__)
    assert found.forecast["reach"] == pytest.approx(people, rel=0.2)
    assert found.reach == pytest.approx(2 * people, rel=0.25)


def test_a_goal_is_in_people():
    found = choose_seeds(LOG, goal=480, **DAILY)
    assert found.goal == {"reach": 480, "status": "met"}
    assert found.curve[-2].reach < 480 <= found.forecast["reach"]
    assert true_reach(found.seeds) == pytest.approx(found.reach, rel=0.15)


def test_an_own_list_is_forecast_like_ours(result):
    same = score_seeds(LOG, result.seeds, **DAILY)
    assert same.forecast["reach"] == pytest.approx(result.forecast["reach"], rel=1e-4)
    weak = score_seeds(LOG, ["a10", "a11", "a12"], **DAILY)
    assert weak.forecast["low"] < true_reach(weak.seeds) < weak.forecast["high"]
    assert weak.reach == weak.forecast["reach"] < weak.ours.forecast["reach"] / 3
    advice = advise(LOG, Request(k=3, **DAILY), Terms(), weak.seeds, result.seeds, 0.05)
    assert advice["verdict"] == "switch"
    assert advice["reach"] == pytest.approx(result.reach, rel=0.05)


def test_the_figure_per_post_divides_by_the_usual_posts(result):
    times = np.arange(START, START + 40 * DAY, DAY // 4) * 10**6
    authors = np.repeat(LOG.accounts.find(result.seeds[:1]), len(times))
    posting = network_of(ROWS, post_authors=authors, post_times=times)
    forecast = choose_seeds(posting, 3, **DAILY).forecast
    first, *others = forecast["accounts"]
    assert forecast["per_post"] == first["per_post"] == pytest.approx(first["reach"] / 4, rel=0.05)
    assert [account["per_post"] for account in others] == [None, None]


def test_a_weekly_rhythm_is_followed():
    rows = simulated(RATES, 41, busy=lambda day: 0.3 if day % 7 > 4 else 1)
    friday, saturday = (
        choose_seeds(network_of([r for r in rows if r[2] < START + days * DAY]), 3, **DAILY)
        for days in (39, 40)
    )
    assert saturday.forecast["reach"] < 0.6 * friday.forecast["reach"]
    assert not saturday.forecast["burst"]


def test_a_burst_gets_a_warning_and_a_wide_range():
    rows = simulated(RATES, 9, NEWCOMERS, busy=lambda day: 0.2 + 5 * 0.4 ** abs(day - 5))
    found = choose_seeds(network_of(rows), 3, **DAILY)
    assert found.forecast["high"] > 3 * found.forecast["low"]
    assert found.forecast["high"] <= len(rows)
    assert found.forecast["burst"]
    assert "burst" in found.notes[0]


def test_a_gap_in_the_export_is_not_taken_for_silence(result):
    rows = [row for row in ROWS if not START + 33 * DAY < row[2] < START + 38 * DAY]
    forecast = choose_seeds(network_of(rows), 3, **DAILY).forecast
    assert forecast["reach"] == pytest.approx(result.forecast["reach"], rel=0.25)


def test_onward_spread_counts_only_where_the_history_shows_it():
    rng = np.random.default_rng(1)
    stars = [(f"relay{i}", "star", START + int(rng.integers(40 * DAY))) for i in [*range(60)] * 3]

    def two_steps(delay):
        echoes = [
            (f"{relay} fan {fan}", relay, START + (time - START + delay()) % (40 * DAY))
            for relay, _, time in stars
            for fan in range(8)
        ]
        rows = sorted(stars + echoes, key=lambda row: row[2])
        return score_seeds(network_of(rows), ["star"], steps=2, **DAILY)

    following, unrelated = two_steps(lambda: 600), two_steps(lambda: int(rng.integers(40 * DAY)))
    assert following.forecast["onward"] > 0.3
    assert following.reach > 1.1 * following.forecast["reach"]
    assert unrelated.forecast["onward"] == 0
    assert unrelated.reach == unrelated.forecast["reach"]
    assert "no clear sign" in unrelated.notes[0]


def test_newer_data_gives_the_outcome():
    earlier = [row for row in ROWS if row[2] < START + 30 * DAY]
    found, start = choose_seeds(network_of(earlier), 3, **DAILY), earlier[-1][2] + 1
    assert outcome_of(found.forecast, [*found.seeds, "gone"], LOG) == {
        "observed": len(reactors_to(ROWS, found.seeds, start, start + DAY)),
        "accounts": [len(reactors_to(ROWS, [s], start, start + DAY)) for s in found.seeds] + [0],
    }
    for part in (earlier, [row for row in ROWS if row[2] > start + DAY // 2]):
        assert outcome_of(found.forecast, found.seeds, network_of(part)) is None


@pytest.mark.parametrize(
    ("network", "settings", "message"),
    [
        (replace(LOG, activity=None), {}, "has no times"),
        (network_of(ROWS[:99]), {}, "at least 100 timed reactions, and this network has 99"),
        (LOG, {"horizon": "4w"}, "needs 8 weeks of history, and the reactions cover 39 days"),
        (DATES_ONLY, {"horizon": "12h"}, "are 24 hours apart or more"),
        (LOG, {"horizon": "7"}, "hours, days or weeks"),
        (LOG, {"probabilities": "in-degree"}, 'applies only to the probability rule "forecast"'),
        (LOG, {"weights": {"a1": 1}}, "Nobody in the audience has reacted"),
    ],
)
def test_what_is_missing_is_named(network, settings, message):
    with pytest.raises(InputError, match=message):
        choose_seeds(network, 3, **DAILY | settings)


def test_other_rules_suggest_a_forecast_and_a_short_history_has_no_backtest():
    assert "suggests a horizon of 3d" in choose_seeds(LOG, 3, prove=0).notes[-1]
    found = choose_seeds(LOG, 3, **DAILY | {"horizon": "2w"})
    assert found.backtest is None
    assert "needs 6 weeks of history" in found.notes[0]
