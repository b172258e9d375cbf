import csv
import io

import pytest

from engine.network.accounts import Accounts
from engine.readers import parse_account_list, read_fees, read_network
from engine.utils.errors import InputError


@pytest.fixture
def fees(file):
    def fees(*cells, header=("Creator", "Rate")):
        text = io.StringIO()
        csv.writer(text).writerows([header, *((f"u{n}", cell) for n, cell in enumerate(cells))])
        return read_fees(file(text.getvalue()))

    return fees


@pytest.mark.parametrize(
    ("cell", "fee", "note"),
    [
        ("$1.5K", 1500, None),
        ("1,5k €", 1500, None),
        ("Rp 1.500.000", 1_500_000, None),
        ("Rp1,5jt", 1_500_000, None),
        ("Rp 750.000", 750_000, "thousands_mark"),
        ("Rs. 1,50,000", 150_000, None),
        ("5万円", 50_000, None),
        ("1 200 zł", 1200, None),
        ("€350,-", 350, None),
        ("$400/post", 400, None),
        ("400 USD per reel", 400, None),
        ("Free", 0, None),
        ("$800-1,200", 1200, "fee_ranges"),
        ("$800 – $1.2K", 1200, "fee_ranges"),
        ("1-2K", 2000, "fee_ranges"),
        ("500 to 750 EUR", 750, "fee_ranges"),
        ("from $500", 500, "rough_fees"),
        ("500+", 500, "rough_fees"),
    ],
)
def test_spellings(fees, cell, fee, note):
    found = fees(cell, "TBD", "on request")
    assert found.as_dict() == {"u0": fee}
    assert {note, "blank_numbers"} - {None} <= {each.code for each in found.notes}


@pytest.mark.parametrize(
    "cells",
    [["2024-03"], ["-5"], ["1.5K-2"], ["$5-€9"], ["gifted"], ["300/500"], ["Rp 500.000", "$40"]],
)
def test_what_is_not_clearly_one_sum_is_refused(fees, cells):
    with pytest.raises(InputError, match=r"must be a number|mixes currencies"):
        fees(*cells)


def test_fees_for_different_things_are_a_warning(fees):
    found = fees("$400/post", "$900 per month")
    assert [note.code for note in found.notes if note.level == "warning"] == ["mixed_fee_units"]


ADDRESSES = [
    "https://www.instagram.com/ana.runs/?hl=en",
    "tiktok.com/@ana.runs?lang=en",
    "https://youtube.com/@ana.runs/videos",
    "https://bsky.app/profile/ana.runs",
    "https://old.reddit.com/user/ana.runs/",
    "https://de.linkedin.com/in/ana.runs",
]


@pytest.mark.parametrize("address", ADDRESSES)
def test_a_profiles_address_stands_for_its_handle(file, address):
    assert read_fees(file(f"Profile URL,Rate\n{address},5\n@Ana.Runs,5")).as_dict() == {
        "ana.runs": 5
    }
    assert parse_account_list(address).names == ["ana.runs"]
    assert Accounts.named(["ben", "Ana.Runs"]).find([address]).tolist() == [1]
    assert Accounts.named(["ben", address]).find(["ana.runs"]).tolist() == [1]


def test_a_posts_address_is_no_handle():
    post = "https://www.instagram.com/p/abc123/"
    assert parse_account_list(post).names == [post]


@pytest.mark.parametrize(
    ("rates", "fees"), [(("$1.5K", "TBD"), ["1500", None]), (("3.5%", "2%"), None)]
)
def test_a_rate_card_as_the_accounts_table(file, rates, fees):
    card = "Instagram,IG Followers,Rate\ninstagram.com/ana,1.2M,{}\nben,34.5K,{}\n".format(*rates)
    table = read_network(file("from,to\nana,ben"), accounts=file(card)).network.accounts.table
    assert table["followers"].to_pylist() == ["1200000", "34500"]
    assert table.to_pydict().get("fee") == fees
