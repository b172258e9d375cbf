from collections import Counter
from datetime import UTC, datetime
from itertools import combinations

import pytest

from engine import InputError, backtest_seeds, choose_seeds, read_network
from engine.forecast.horizon import Horizon
from engine.planning.forecasting.track_record import track_record
from tests.logs import DAY, START, network_of, planted_rates, reactors_to, seconds, simulated

RATES = planted_rates(authors=10)
ROWS = simulated(RATES, 20, {"a7": 30})
LOG = network_of(ROWS)
CUT = START + 14 * DAY


@pytest.mark.parametrize(
    "campaign", [{"k": 3}, {"goal": "8%"}, {"budget": 5, "fees": {f"a{i}": i for i in range(10)}}]
)
def test_nothing_after_a_cut_changes_what_is_chosen_or_forecast_at_it(campaign):
    other_rates = planted_rates(authors=25, fans=900, seed=5)
    other = [row for row in simulated(other_rates, 30, {"A new star": 300}) if row[2] >= CUT]
    altered = network_of([row for row in ROWS if row[2] < CUT] + other)
    first, second = (
        backtest_seeds(log, horizon="2d", first_cut=CUT, **campaign)["windows"][0]
        for log in (LOG, altered)
    )
    assert (first["seeds"], first["forecast"]) == (second["seeds"], second["forecast"])
    assert first["observed"] != second["observed"]


def test_a_window_is_the_run_that_was_possible_at_its_start():
    earlier = [row for row in ROWS if row[2] < CUT]
    then = choose_seeds(network_of(earlier), 3, probabilities="forecast", horizon="2d")
    cut = datetime.fromtimestamp(earlier[-1][2], UTC).replace(microsecond=1)
    (window,) = backtest_seeds(LOG, 3, horizon="2d", first_cut=cut, windows=1)["windows"]
    assert window["seeds"] == then.seeds
    assert window["forecast"] == {name: then.forecast[name] for name in ("reach", "low", "high")}


def test_every_count_is_that_of_a_pivot_table_under_the_campaigns_terms():
    audience = {f"f{fan}": 1 for fan in range(0, 300, 2)}
    rows = [row for row in ROWS if row[0] in audience]
    terms = {"weights": audience, "include": ["a9"], "exclude": ["a0"]}
    tested = backtest_seeds(LOG, 3, horizon="2d", first_cut=CUT, **terms)
    assert [seconds(window["start"]) for window in tested["windows"]] == [
        CUT + days * DAY for days in (0, 2, 4)
    ]
    for window in tested["windows"]:
        start, end = seconds(window["start"]), seconds(window["end"])

        def drawn(authors, start=start, end=end):
            return len(reactors_to(rows, {"a9", *authors}, start, end))

        def pivot(since, start=start):
            pairs = {row[:2] for row in rows if since <= row[2] < start}
            counts = Counter(author for _, author in pairs if author not in ("a0", "a9"))
            (first, _), (second, least), (_, following) = counts.most_common(3)
            assert least > following
            return drawn([first, second])

        assert window["seeds"][0] == "a9"
        assert "a0" not in window["seeds"]
        assert window["observed"] == drawn(window["seeds"])
        assert (window["most_ever"], window["most_lately"]) == (pivot(0), pivot(start - 2 * DAY))
        assert window["hindsight"] == max(
            map(drawn, combinations([f"a{i}" for i in range(1, 9)], 2))
        )
        past = network_of([row for row in ROWS if row[2] < start])
        assert window["in_degree"] == drawn(choose_seeds(past, 3, random_seed=1, **terms).seeds)


def test_a_run_comes_with_the_backtest_of_its_last_windows():
    result = choose_seeds(LOG, 3, probabilities="forecast", horizon="2d", threads=3)
    alone = backtest_seeds(LOG, 3, horizon="2d", threads=1)
    assert result.backtest | {"notes": [], "coded_notes": []} == alone
    assert result.backtest["summary"].startswith("In the last 8 days, lists chosen this way drew")
    asked = backtest_seeds(LOG, 3, horizon="3d", windows=9)
    assert asked["notes"] == ["The data has room for 4 windows, not 9."]


@pytest.mark.parametrize(
    ("observed", "words"),
    [
        (216, "8% more people than the accounts with the most reactors lately"),
        (150, "25% fewer people than the accounts with the most reactors lately"),
        (200, "about as many people as"),
    ],
)
def test_the_sentence_says_a_loss_as_plainly_as_a_win(observed, words):
    forecast = {"reach": 1.12 * observed, "low": 160, "high": 300}
    window = {"observed": observed, "most_ever": 190, "most_lately": 200, "forecast": forecast}
    record = track_record([window] * 4, Horizon.parse("7d"), latest=True)
    assert record["summary"].startswith(f"In the last 4 weeks, lists chosen this way drew {words}")
    assert record["summary"].endswith("the forecast was typically off by 12%.")
    assert record["covered"] == (0 if observed == 150 else 4)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"first_cut": "2026-01-06"}, "Choose a time from 2026-01-08 19:.. UTC to 2026-01-23"),
        ({"first_cut": "soon"}, "must be a date"),
        ({"windows": 0}, "from 1 to"),
        ({"horizon": "8d"}, "needs 24 days of history"),
    ],
)
def test_windows_that_cannot_be_tested_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        backtest_seeds(LOG, 3, **{"horizon": "2d"} | settings)


def test_the_lists_beat_both_pivots_on_a_real_log(real_data):
    log = read_network(real_data / "logs/politics-2010.csv.gz", reactions="repost")
    cut = log.activity.times[0] / 1e6 + 14 * DAY
    tested = backtest_seeds(log, 50, horizon="7d", first_cut=cut, windows=4)
    totals = {
        name: sum(window[name] for window in tested["windows"])
        for name in ("observed", "most_ever", "hindsight")
    }
    assert (totals["most_ever"], totals["hindsight"]) == (4366, 5369)  # Counted independently.
    assert totals["observed"] >= 1.02 * 4366
    assert tested["median_error"] <= 0.15
