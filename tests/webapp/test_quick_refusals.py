"""Input beyond a stated limit is refused before any slow work on it."""

import numpy as np
import pytest

from engine import choose_seeds
from engine.readers import read_network
from engine.readers.tables import layout
from engine.utils.errors import InputError
from tests.webapp.api.script import Script
from tests.webapp.member import text
from webapp.campaigns import listings

NAMES = [f"n{number}" for number in range(300_000)]


def test_too_many_names_to_include(owner, monkeypatch):
    network = owner.upload()
    monkeypatch.setattr(listings, "parse_account_list", None)

    assert "At most 100,000 accounts" in text(
        owner.send_campaign(network, include="\n".join(NAMES))
    )
    body = {"network": network.pk, "k": 1, "include": NAMES}
    assert Script(owner).refused("POST", "campaigns", body) == (422, "include")


def test_too_many_columns(tmp_path, monkeypatch):
    monkeypatch.setattr(layout, "_choose_separator", None)
    (path := tmp_path / "wide").write_text(f"{','.join('01' * 12_500)}\n" * 3)
    with pytest.raises(InputError, match="25,000 columns, and Seedwise reads up to 20,000"):
        read_network(path)


@pytest.mark.parametrize("fee", [1e300, np.inf, -1])
def test_a_fee_out_of_range_is_named(tmp_path, fee):
    (path := tmp_path / "links").write_text("ana,ben\n")
    with pytest.raises(InputError, match=r"(?i)fee .* from 0 to 1e\+100|fees must"):
        choose_seeds(path, budget=5, fees={"ana": fee})
