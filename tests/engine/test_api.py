import doctest
import subprocess
import sys

import networkx as nx
import pytest

import engine
from engine import api
from tests.conftest import ROOT


def test_the_documented_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "links.csv").write_text("source,target\nana,ben\nana,cam\nana,fay\ndee,eve\n")
    (tmp_path / "posts.csv").write_text("author,text\nEve,I love running\nben,cooking\ndee,trail\n")
    for outcome in (
        doctest.testmod(api),
        doctest.testfile(str(ROOT / "docs/programmer/python.md"), module_relative=False),
    ):
        assert outcome.attempted
        assert not outcome.failed


def test_the_engine_loads_nothing_of_the_web_stack():
    code = "import engine, sys; engine.choose_seeds; print({'django', 'celery'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "set()\n"


def test_a_graphs_own_nodes_come_back():
    graph = nx.DiGraph([((0, 1), "a"), ((0, 1), "A"), (1, "1")])
    graph.add_node(2.5)
    result = engine.choose_seeds(graph, 3, random_seed=1)
    assert (result.seeds, result.reach) == ([(0, 1), 1, 2.5], 6)


@pytest.mark.parametrize(
    ("graph", "rule", "reach"),
    [
        (nx.Graph([(0, 2), (1, 2), (2, 3), (2, 2)]), "constant:1", 4),
        (nx.MultiDiGraph([(0, 2), (0, 2), (0, 2), (1, 2)]), "strength", 1.75),
        (nx.MultiDiGraph([(0, 2), (0, 2), (0, 2), (1, 2)]), "in-degree", 1.5),
        (nx.DiGraph([(0, 2, {"weight": 9}), (1, 2)]), "strength", 1.9),
        (nx.Graph([(0, 1, {"probability": 0.3})]), "file", 1.3),
    ],
)
def test_each_kind_of_graph(graph, rule, reach):
    result = engine.choose_seeds(graph, 1, probabilities=rule, random_seed=1)
    assert result.reach == pytest.approx(reach, rel=0.01)


def test_planning_speaks_in_a_graphs_own_nodes():
    graph = nx.DiGraph([(0, 1), (0, 2), (0, 7), (3, 4), (5, 6)])
    nx.set_node_attributes(graph, {0: "north", 1: "north"}, "segment")
    fees = dict.fromkeys(graph, 1) | {0: 2}
    result = engine.choose_seeds(
        graph, fees=fees, budget=3, include=[5], explain=True, random_seed=1
    )
    assert (result.seeds, result.cost) == ([5, 0], 3)
    assert result.explanation["roles"][1]["substitutes"][0]["account"] == 3
    assert {"name": "north", "reach": 2, "audience": 2} in result.explanation["expectation"][
        "segments"
    ]
    assert engine.choose_seeds(graph, goal=2.5, exclude=[3], random_seed=1).seeds == [0]


def test_weights_outside_the_network_are_noted():
    result = engine.choose_seeds(nx.empty_graph(3), 1, weights={2: 5, 1: 1, "x": 9})
    assert (result.seeds, result.audience) == ([2], 6)
    assert 'left out of the weights: "x"' in result.notes[1]


def test_a_path_is_read_as_the_rule_needs(tmp_path):
    path = tmp_path / "links.csv"
    path.write_text("follower,followee,probability\nben,ana,0.4\n")
    result = engine.choose_seeds(path, 1, probabilities="file", random_seed=1)
    assert (result.seeds, result.reach) == (["ana"], pytest.approx(1.4, rel=0.01))
    assert any("follower" in note for note in result.notes)


@pytest.mark.parametrize(
    ("network", "options", "words"),
    [
        ([(0, 1)], {}, "is a list"),
        (nx.DiGraph(), {}, "only 0"),
        (nx.DiGraph([(0, 1)]), {"probabilities": "file"}, '"probability" attribute None'),
        (nx.DiGraph([(0, 1, {"weight": -1})]), {"probabilities": "strength"}, "0 or more"),
        (
            nx.MultiDiGraph([(0, 1, {"probability": 0.1}), (0, 1, {"probability": 0.2})]),
            {"probabilities": "file"},
            "from 0 to 1 have different",
        ),
        (nx.DiGraph([(0, 1)]), {"weights": {"x": 1}}, "at least one account"),
        (nx.DiGraph([(0, 1)]), {"weights": {0: "many"}}, "must be numbers"),
    ],
)
def test_bad_input_raises_our_error(network, options, words):
    with pytest.raises(engine.InputError, match=words):
        engine.choose_seeds(network, 1, **options)
