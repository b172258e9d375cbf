import pyarrow as pa
import pytest

from engine.network import unknown_names
from engine.network.accounts import Accounts
from engine.network.unknown_names import Unknown

PEOPLE = Accounts.named(["Marathon_Mia", "trailtom", "ana", "1234567"])


@pytest.mark.parametrize("most_compared", [100, 1])
def test_a_slip_finds_its_account_and_a_stranger_or_a_number_finds_none(most_compared, monkeypatch):
    monkeypatch.setattr(unknown_names, "_MOST_COMPARED", most_compared)
    slips = {"@marathon_mai": "Marathon_Mia", "railtom": "trailtom", "traiLLtom": "trailtom"}

    unknown = Unknown.among(PEOPLE, ["bob", "1234568", "bob", *slips])

    assert (unknown.nearest, unknown.names, unknown.count) == (slips, [*slips, "bob", "1234568"], 5)


def test_a_label_among_ids_is_offered_its_id():
    accounts = Accounts(pa.table({"name": [17, 18], "label": ["anabel", None]}))

    assert Unknown.among(accounts, ["anabel", "anabell"]).nearest == {
        "anabel": "17",
        "anabell": "anabel",
    }


def test_a_long_list_is_kept_whole_and_searched_in_part():
    names = [f"trailtom{chr(0x4E00 + number)}" for number in range(1500)]

    unknown = Unknown.among(PEOPLE, names)

    assert (unknown.names, len(unknown.nearest)) == (names, 1000)
    assert str(unknown).endswith("and 1,495 more")
