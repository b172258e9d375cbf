import networkx as nx
import numpy as np
import pyarrow as pa
import pytest

from engine import InputError, choose_seeds, read_network
from engine.network.accounts import Accounts
from engine.planning.filters import FILTER_TESTS, Filter, filtered
from engine.planning.terms import Terms

PEOPLE = Accounts(
    pa.table(
        {
            "name": ["ana", "ben", "cam", "dee", "eve"],
            "followers": ["5000", "12.5K", "4.1M", "lots", None],
            "Home Country": ["Spain", "SPAIN ", "Côte d'Ivoire", "US", None],
            "email": ["a@x.org", "n/a", None, "D@Y.com", "x.org"],
        }
    )
)


def passing(accounts, *texts, **terms):
    found, notes = filtered(accounts, Terms(**terms), [*map(Filter.parse, texts)])
    return " ".join(accounts.names(found.candidates)), {note.code: note for note in notes}


def column(*cells):
    return Accounts(pa.table({"name": list("abcde"[: len(cells)]), "x": cells}))


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("followers >= 5,000", "ana ben cam"),
        ("followers>5k", "ben cam"),
        ("Followers is at least 4,100,000", "cam"),
        ("followers <= 12500", "ana ben"),
        ("followers is below 12.5 K", "ana"),
        ("followers = 5,000", "ana"),
        ("home country = spain", "ana ben"),
        ("home country != spain", "cam dee eve"),
        ("home country IS ONE OF us, CÔTE D'IVOIRE", "cam dee"),
        ('"Home Country" is none of us,spain', "cam eve"),
        ("email is not empty", "ana dee eve"),
        ("email is empty", "ben cam"),
        ("email contains @", "ana dee"),
        ("email contains 'y.COM'", "dee"),
        ("email does not contain .org", "ben cam dee"),
        ("name is @Ben", "ben"),
    ],
)
def test_each_test(text, names):
    assert passing(PEOPLE, text)[0] == names


@pytest.mark.parametrize("test", FILTER_TESTS)
def test_a_filter_can_be_typed_as_it_is_shown(test):
    made = Filter("is verified", test, "" if "empty" in test else "5,000")
    assert Filter.parse(str(made)) == made


def test_filters_narrow_each_other_and_the_candidates():
    both = "followers >= 5K", "followers <= 100,000"
    assert passing(PEOPLE, *both)[0] == "ana ben"
    names, notes = passing(PEOPLE, *both, candidates=np.array([1, 2]))
    assert names == "ben"
    assert list(notes.values()) == ["The filters leave 1 of 2 candidates to choose from."]


def test_values_that_fail_a_range_for_want_of_a_number_are_counted_once():
    _, notes = passing(PEOPLE, "followers >= 0", "followers < 1B")
    assert notes["filter_missing"].values["accounts"] == 1
    assert notes["filter_unreadable"].level == "warning"
    assert (
        '1 account whose value is not clearly one number, such as "lots"'
        in notes["filter_unreadable"]
    )


@pytest.mark.parametrize(
    ("cells", "text", "names", "note"),
    [
        (("1,200", "950"), "x > 1000", "a", "filter_thousands"),
        (("1,200", "2,5", "1500"), "x > 1000", "c", None),
        (("1.200", "1.000.000", "7"), "x > 1000", "a b", None),
        (("1.200", "2.5", "1500"), "x > 1000", "c", None),
        (("1.200", "950"), "x < 1000", "b", "filter_unreadable"),
        (("1,200", "2,5", "2.5"), "x > 1", "b c", "filter_unreadable"),
        (("1,2M", "$3k", "10K+", "5-10", "2024-01-05"), "x > 1", "a b", "filter_unreadable"),
        (("3.5%", "2%", "7", "0"), "x <= 3.5%", "a b d", "filter_unreadable"),
        (("0.035", "0.02"), "x >= 3.5%", "a", None),
    ],
)
def test_a_number_is_read_as_its_column_is_written_or_not_at_all(cells, text, names, note):
    found, notes = passing(column(*cells), text)
    assert (found, notes.keys() - {"filtered"}) == (names, {note} - {None})


@pytest.mark.parametrize(
    ("accounts", "texts", "words"),
    [
        (PEOPLE, ["followers"], "can't be read"),
        (PEOPLE, ["followers => 5"], "needs the column|can't be read"),
        (PEOPLE, ["followers >="], "needs a value"),
        (PEOPLE, ["email is empty yes"], "takes no value"),
        (PEOPLE, ["followers >= many"], "not a number"),
        (PEOPLE, ["followers >= 50,00"], "not a number"),
        (PEOPLE, ["followers >= 5.000"], "could mean two things"),
        (PEOPLE, ["city = Rome"], 'only "name", "followers", "Home Country" and "email"'),
        (PEOPLE, ["home country = Peru"], 'No account passes.*such as "Spain"'),
        (PEOPLE, ["followers > 1M", "email is not empty"], "all the filters together"),
        (column("3.5%", "2%"), ["x <= 3"], "holds percentages"),
        (column("3.5", "2"), ["x >= 3%"], "holds plain numbers"),
    ],
)
def test_a_filter_that_cannot_work_says_why(accounts, texts, words):
    with pytest.raises(InputError, match=words) as caught:
        passing(accounts, *texts)
    assert caught.value.field == "filters"


def test_python_filters_by_a_graphs_attributes_and_exempts_the_included():
    graph = nx.DiGraph([(1, 2), (1, 3), (1, 4), (5, 6), (5, 7), (8, 9)])
    nx.set_node_attributes(graph, {1: 0.125, 5: 1.125, 8: 1.25}, "rate")

    assert choose_seeds(graph, 1, where="rate > 1").seeds == [5]
    assert choose_seeds(graph, 2, where=["rate > 1.2"], include=[1]).seeds == [1, 8]


def test_python_filters_by_an_accounts_table(tmp_path):
    (tmp_path / "links.csv").write_text("source,target\n1,2\n1,3\n4,5\n")
    (tmp_path / "people.csv").write_text('id,Follower count\n1,1.2M\n4,"5,000"\n')
    network = read_network(tmp_path / "links.csv", accounts=tmp_path / "people.csv")

    assert choose_seeds(network, 1, where="followers <= 100K").seeds == ["4"]
