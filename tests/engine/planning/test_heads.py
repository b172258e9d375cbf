"""Heads against sums worked out by hand, and the warnings that an answer means little."""

import networkx as nx
import pytest

import engine
from engine.planning import plan

FANS = 20
UNKNOWN = "unknown_accounts"


def stars():
    """Ana has 20 fans and Eve has 10, and every link passes the message on half the time."""
    links = [("ana", f"a{n}") for n in range(FANS)] + [("eve", f"e{n}") for n in range(10)]
    return nx.DiGraph([(*link, {"probability": 0.5}) for link in links])


WEIGHTS = {f"a{n}": 1 for n in range(FANS)} | {f"e{n}": 50 for n in range(10)} | {"eve": 7}


def choose(graph, k, **more):
    return engine.choose_seeds(graph, k, probabilities="file", random_seed=1, **more)


def codes(result):
    return [note.code for note in result.notes if note.level == "warning"]


def test_a_weighted_topic_is_also_counted_in_heads_with_the_recruits_apart():
    result = choose(stars(), 2, weights=WEIGHTS, candidates=["ana", "eve"], explain=True)
    first, both = result.heads["curve"]

    assert result.seeds == ["eve", "ana"]
    assert (result.heads["audience"], first["recruits"], both["recruits"]) == (31, 1, 1)
    assert (first["others"], both["others"]) == pytest.approx((5, 15), rel=0.03)
    assert both["low"] < 15 < both["high"]
    assert result.heads["baselines"][0]["curve"][0]["reach"] == pytest.approx(10, rel=0.03)
    assert codes(result) == []


def test_counting_heads_changes_no_other_figure(monkeypatch):
    def figures():
        return choose(stars(), 2, weights=WEIGHTS, explain=True).to_dict() | {"seconds": 0}

    with_heads = figures()
    monkeypatch.setattr(plan, "heads_of", lambda *arguments: None)
    assert figures() == with_heads | {"heads": None}


def test_a_roster_is_counted_in_heads():
    roster = {"ana": "signed", "eve": "suggested"}
    found = engine.mend_roster(
        stars(), roster, k=2, probabilities="file", weights=WEIGHTS, random_seed=1
    )
    signed, planned = found["heads"]["signed"], found["heads"]["planned"]

    assert (signed["recruits"], planned["recruits"]) == (0, 1)
    assert (signed["others"], planned["others"]) == pytest.approx((10, 15), rel=0.03)
    assert [each["added_heads"] for each in found["accounts"]] == pytest.approx([10, 6], rel=0.05)


@pytest.mark.parametrize(
    ("lonely", "k", "weights", "expected"),
    [
        (0, 2, None, []),
        (0, 25, None, []),  # Few are left to reach, and most of those are reached.
        (100, 2, None, ["audience_unlinked"]),
        (100, 60, None, ["little_spread"]),
        (3, 3, {0: 1, 1: 2, 2: 3}, ["little_spread"]),
        (0, 1, {"a0": 1, "x": 1, "y": 1, "z": 0}, ["little_spread", "audience_outside", UNKNOWN]),
        (0, 1, WEIGHTS | {f"x{n}": 1 for n in range(31)}, [UNKNOWN]),
        (0, 1, WEIGHTS | {f"x{n}": 1 for n in range(32)}, ["audience_outside", UNKNOWN]),
    ],
)
def test_an_answer_that_means_little_says_so_first(lonely, k, weights, expected):
    graph = stars()
    graph.add_nodes_from(range(lonely))
    if k == 25:
        nx.set_edge_attributes(graph, 1.0, "probability")
    result = choose(graph, k, weights=weights, prove=0)

    assert codes(result) == expected
    doubts = [code for code in expected if code != UNKNOWN]
    assert [note.code for note in result.notes[: len(doubts)]] == doubts
