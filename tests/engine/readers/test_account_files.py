import numpy as np
import pytest

from engine.readers import parse_account_list, read_account_list, read_fees, read_network
from engine.utils.errors import InputError


@pytest.fixture
def described(file):
    return lambda links, table: read_network(file(links), accounts=file(table))


def test_a_table_adds_columns_but_no_accounts(described):
    table = (
        'Name;Category;Follower count;Price (EUR);City\n@ANA;run;12.000;"1.200,50 €";Oslo\nzed;;;5;'
    )
    reading = described("from,to\nana,ben", table)
    assert reading.network.accounts.table.to_pydict() == {
        "name": ["ana", "ben"],
        "segment": ["run", None],
        "followers": ["12000", None],
        "fee": ["1200.5", None],
        "City": ["Oslo", None],
    }
    np.testing.assert_array_equal(reading.network.accounts.fees(), [1200.5, np.nan])
    assert any('not found in the network: "zed"' in note for note in reading.notes)


def test_the_column_that_fits_the_network_is_the_key(described):
    accounts = described("1 2", "handle,id\nben,2.0\nana,1.0").network.accounts
    assert (accounts.labels([0, 1]), accounts.fees()) == (["ana", "ben"], None)


def test_names_match_wholly_by_id_or_wholly_by_label(described):
    accounts = described("1 2\n2 3", "Id,Label\n1,2\n2,Ben\n3,Cam").network.accounts
    assert accounts.find(["2"]).tolist() == [1]
    assert accounts.find(["2", "@ben", "3"]).tolist() == [1, -1, 2]
    assert accounts.find(["2", "@ben", "cam", "3"]).tolist() == [0, 1, 2, -1]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("ana,5\nben,6", "no header"),
        ("account,fee\nzed,1", "None of its names"),
        ("account,fee\nana,a lot", 'Line 2 .* "a lot"'),
        ("account,fee\nana,1\nANA,2", "different fees"),
    ],
)
def test_a_faulty_table_is_named(described, table, message):
    with pytest.raises(InputError, match=f"In the accounts table: .*{message}"):
        described("from,to\nana,ben", table)


@pytest.mark.parametrize(
    "text",
    [
        'account,fee\nana,"$1,200"\nben,\ncam,0\nANA,1200',
        "Handle;Followers;Cost per post\nana;9;1.200,00 €\nben;8;n/a\ncam;7;0",
        "ana 1200\ncam 0",
    ],
)
def test_fees(file, text):
    assert read_fees(file(text)).as_dict() == {"ana": 1200, "cam": 0}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("account,fee\nana,5\nben,1\nAna,6", "Lines 2 and 4"),
        ("account,fee\nana,-5", "Line 2 .* 0 or more"),
        ("account,followers\nana,500", "column titled Fee"),
        ("account,fee\nana,$5\nben,€5", "currencies"),
    ],
)
def test_faulty_fees(file, text, message):
    with pytest.raises(InputError, match=message):
        read_fees(file(text))


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("ana\n\nBen Roy\n@ANA", ["ana", "Ben Roy"]),
        ("ana, ben,\ncam", ["ana", "ben", "cam"]),
        ("ana, user, cam", ["ana", "user", "cam"]),
        ("ana\nuser\ncam", ["ana", "user", "cam"]),
        ("@ana @ben", ["@ana", "@ben"]),
        ("Handle\nana", ["ana"]),
        ("Our short list\n\nAccounts\nana", ["ana"]),
        ("1. ana\n2. https://x.com/ben", ["ana", "ben"]),
        ("7, 12, 007", ["7", "12", "007"]),
        ("ana,120\nben,80", ["ana", "ben"]),
        ('"Rank","Account","Label"\n1,"\'@ana","A"\n2,"Lee, Ben","B"', ["@ana", "Lee, Ben"]),
        ("rank;account;reach\n1;17;2,5\n2;4;3,5", ["17", "4"]),
    ],
)
def test_lists(file, text, names):
    assert parse_account_list(text).names == names
    assert read_account_list(file(text.encode("utf-16"))).names == names


@pytest.mark.parametrize(("text", "message"), [(" ,\n", "no accounts"), ("1.23457E+18", "rounded")])
def test_faulty_lists(text, message):
    with pytest.raises(InputError, match=message):
        parse_account_list(text)
