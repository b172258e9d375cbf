from dataclasses import replace

import numpy as np
import pyarrow as pa
import pytest

from engine.network import storage
from engine.network.accounts import Accounts
from engine.planning.plan import plan
from engine.planning.request import Request
from engine.utils.errors import InputError
from tests.graphs import network_of, random_network

NETWORK = random_network(300, 1500)


@pytest.mark.parametrize(
    "network",
    [
        NETWORK,
        replace(NETWORK, strengths=None, probabilities=None),
        replace(
            network_of(2, {}), accounts=Accounts(pa.table({"name": ["é", "0"], "x": ["", None]}))
        ),
    ],
)
def test_a_stored_network_opens_whole_and_plans_the_same(network, tmp_path):
    storage.save_network(network, tmp_path / "network")
    opened = storage.open_network(tmp_path / "network")
    assert opened.accounts.table.cast(network.accounts.table.schema).equals(network.accounts.table)
    for name in ("offsets", "sources", "strengths", "probabilities"):
        np.testing.assert_array_equal(getattr(opened, name), getattr(network, name), strict=True)
    request = Request(k=2, random_seed=1)
    assert plan(opened, request).curve == plan(network, request).curve


def test_opening_copies_nothing(tmp_path):
    storage.save_network(NETWORK, tmp_path / "network")
    before = pa.total_allocated_bytes()
    opened = storage.open_network(tmp_path / "network")
    assert pa.total_allocated_bytes() - before < NETWORK.sources.nbytes
    assert not opened.sources.flags.owndata


@pytest.mark.parametrize("kept", [0, 100, -20])
def test_a_file_cut_short_is_reported(kept, tmp_path):
    path = tmp_path / "network"
    storage.save_network(NETWORK, path)
    path.write_bytes(path.read_bytes()[:kept])
    with pytest.raises(InputError, match="damaged"):
        storage.open_network(path)


def test_every_changed_byte_fails_the_verification(tmp_path):
    storage.save_network(network_of(2, {(0, 1): 0.5}), path := tmp_path / "network")
    storage.verify_network(path)
    sound = path.read_bytes()
    for at in range(len(sound)):
        path.write_bytes(sound[:at] + bytes([sound[at] ^ 1]) + sound[at + 1 :])
        with pytest.raises(storage.DamagedNetwork):
            storage.verify_network(path)


@pytest.mark.parametrize("use", [storage.open_network, storage.verify_network])
def test_a_missing_file_counts_as_damaged(use, tmp_path):
    with pytest.raises(storage.DamagedNetwork):
        use(tmp_path / "network")


@pytest.mark.parametrize(
    ("names", "kind"),
    [
        (["0", "4294967295"], pa.uint32()),
        (["7", "1345470388260675584"], pa.uint64()),
        (["7", "007"], pa.string()),
        (["7", "0x1F"], pa.string()),
        (["7", "-7"], pa.string()),
        (["7", "9" * 20], pa.string()),
    ],
)
def test_names_are_stored_small_and_come_back_exactly(names, kind, tmp_path):
    storage.save_network(replace(network_of(2, {}), accounts=Accounts.named(names)), tmp_path / "n")
    accounts = storage.open_network(tmp_path / "n").accounts
    assert accounts.table["name"].type == kind
    assert accounts.shown([0, 1]) == names
    assert list(accounts.find([f"@{names[1]}", names[0], "8"])) == [1, 0, -1]


def test_a_newer_format_is_refused(tmp_path, monkeypatch):
    with monkeypatch.context() as newer:
        newer.setattr(storage, "FORMAT", storage.FORMAT + 1)
        storage.save_network(NETWORK, tmp_path / "network")
    with pytest.raises(InputError, match="Upgrade"):
        storage.open_network(tmp_path / "network")


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    def fail_halfway():
        with storage.replacing(tmp_path / "file") as partial:
            partial.write_text("half")
            raise OSError("disk full")

    (tmp_path / "file").write_text("old")
    with pytest.raises(OSError, match="disk full"):
        fail_halfway()
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
