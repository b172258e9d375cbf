"""Our list beside a scored one. Each star's links are certain, so its reach is its size."""

import networkx as nx
import pytest

from engine import score_seeds
from engine.planning.scoring import our_list
from tests.logs import network_of, planted_rates, simulated

SIZES = {"ana": 6, "ben": 5, "cam": 4, "dee": 3, "eve": 2}
STARS = nx.DiGraph([(hub, f"{hub}{n}") for hub, size in SIZES.items() for n in range(1, size)])
nx.set_node_attributes(STARS, SIZES, "size")
FEES = {"ben": 5, "cam": 4, "dee": 3, "eve": 2}


def scored(seeds, **limits):
    result = score_seeds(STARS, seeds, random_seed=1, **limits)
    return result, {note.code: note for note in result.notes}


@pytest.mark.parametrize(
    ("limits", "ours"),
    [
        ({"exclude": ["ana"]}, ["ben", "cam"]),
        ({"candidates": ["cam", "dee", "eve"]}, ["cam", "dee"]),
        ({"where": "size < 6"}, ["ben", "cam"]),
        ({"include": ["eve"]}, ["eve", "ana"]),
    ],
)
def test_our_list_keeps_to_the_limits(limits, ours):
    result, notes = scored(["dee", "eve"], **limits)

    assert (result.ours.seeds, result.included) == (ours, 0)
    assert not [note for note in notes.values() if note.level == "caution"]
    assert 0.9 * 5 / result.ours.reach <= result.proven_share <= 1.02 * 5 / result.ours.reach


def test_ours_has_no_unpriced_account_even_where_the_list_has():
    result, notes = scored(["ana1", "eve"], fees=FEES, explain=True)

    assert (result.ours.seeds, result.ours.cost, result.cost) == (["ben", "cam"], 9, None)
    assert notes["list_not_allowed"].values["accounts"] == ["ana1"]
    assert our_list(result) == "Our list of the same size"


def test_a_list_that_breaks_the_limits_is_scored_whole_and_told_so():
    result, notes = scored(["ana", "ben", "cam"], exclude=["ana"], candidates=["ana", "cam", "dee"])

    assert (result.reach, result.proven_share) == (pytest.approx(15, rel=0.02), 1)
    assert result.ours.seeds == ["cam", "dee"]
    assert '"ana" (excluded or ruled out); "ben" (outside the' in notes["list_not_allowed"]
    assert notes["ours_shorter"].values == {"allowed": 2}
    assert "same size" not in our_list(result)


@pytest.mark.parametrize(
    ("fees", "ours", "left_out"), [(None, "ben", ["eve"]), (FEES, "eve", ["ben"])]
)
def test_required_accounts_give_way_to_the_size_or_cost(fees, ours, left_out):
    result, notes = scored(["dee"], include=["ben", "eve"], fees=fees)

    assert result.ours.seeds == [ours]
    assert notes["required_left_out"].values["accounts"] == left_out
    assert notes["list_lacks_required"].values["accounts"] == [ours]


def test_a_list_cheaper_than_any_allowed_one_is_still_scored():
    result, notes = scored(["eve"], fees=FEES, exclude=["eve"])

    assert (result.cost, result.ours.seeds, result.ours.cost) == (2, ["dee"], 3)
    assert "lowest fee, which is 3" in notes["ours_dearer"]
    assert our_list(result) == "Our cheapest list"


def test_a_forecast_keeps_to_the_limits_too():
    log = network_of(simulated(planted_rates(authors=6, fans=60), days=8))
    limits = {"include": ["a5"], "exclude": ["a0"], "explain": True, "random_seed": 1}
    result = score_seeds(log, ["a0", "a4"], probabilities="forecast", horizon="1d", **limits)

    for seeds in (result.ours.seeds, *(each["seeds"] for each in result.backtest["windows"])):
        assert (seeds[0], len(seeds), "a0" in seeds) == ("a5", 2, False)
