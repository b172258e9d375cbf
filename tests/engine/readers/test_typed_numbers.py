import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import engine
from engine.readers.typed_numbers import as_typed, typed_number, typed_whole


def test_what_is_read():
    read = {"5,000": 5000, "5 000": 5000, "1,234.5": 1234.5, "12.5K": 12500, "1,250k": 1_250_000}
    read |= {"0.125": 0.125, "5.0000": 5, "1234.567": 1234.567, "1e-3": 0.001, "1.500e3": 1500}

    assert {text: typed_number(text) for text in read} == read
    assert typed_number("12.125%", percent=True) == 0.12125
    assert typed_whole(str(2**63 - 1)) == 2**63 - 1


@pytest.mark.parametrize(
    "text", ["5.000", "１２.５００", "1.250K", "1,5", "1.000.000", "5%", "$5", "nan", "1e999", ""]
)
def test_what_is_refused(text):
    with pytest.raises(engine.InputError):
        typed_number(text)


@given(
    st.floats(0, 1e15).filter(lambda x: not 0 < x < 1e-30)
    | st.integers(0, 10**6).map(lambda n: n / 1000)
)
def test_any_real_number_can_be_written_so_that_it_reads_back(value):
    assert typed_number(as_typed(value)) == value


def test_python_questions_text_and_takes_real_numbers():
    graph = nx.DiGraph([(0, n) for n in range(1, 9)])

    for goal in (5.125, "5.125"):
        assert engine.choose_seeds(graph, goal=goal, random_seed=1).goal["reach"] == 5.125
    with pytest.raises(engine.InputError, match="could mean two things"):
        engine.choose_seeds(graph, goal="5.000")
