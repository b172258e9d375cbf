"""Activity and posts in Parquet."""

from dataclasses import replace

import pytest

from engine.audience.time_window import Window
from engine.audience.weights import match_posts
from engine.network.stored_activity import save_activity, with_activity
from engine.network.stored_columns import DamagedColumns
from engine.readers import NetworkOptions, parse_keywords, read_network, read_posts, summarise_posts
from engine.readers.posts import stored_posts
from engine.readers.posts.stored_posts import open_posts, save_posts
from engine.utils.errors import InputError
from tests.engine.readers.test_logs import POSTS, events


@pytest.fixture
def upload(tmp_path):
    (tmp_path / "posts.csv").write_text(f"{POSTS}1,ana,I run,2024-03-01 09:00\n5,,run,\n")
    return tmp_path / "posts.csv"


def test_activity_fits_a_network_that_numbers_its_accounts_otherwise(tmp_path):
    log, path = tmp_path / "log", tmp_path / "activity"
    log.write_text("7,8,-1,1709251200\n9,8,1,1709337600\n6,9,2,1709424000\n")
    save_activity(read_network(log).network, path)
    other = read_network(log, NetworkOptions(values="strength", skip_bad_rows=True)).network
    stored = replace(other, activity=None, accounts=other.accounts.compact())
    assert events(with_activity(stored, path)) == ["8>9 02 00:00", "9>6 03 00:00"]


def test_activity_keeps_kinds_and_posts(upload, tmp_path):
    network = read_network(upload).network
    save_activity(network, tmp_path / "activity")
    again = with_activity(replace(network, activity=None), tmp_path / "activity")
    assert events(again) == events(network)
    assert again.accounts.names(again.activity.post_authors) == ["ana", "cam"]
    assert again.activity.post_times.tolist() == [1709283600 * 10**6, 1709456400 * 10**6]


@pytest.mark.parametrize("window", [None, Window(1)])
def test_stored_posts_match_as_their_files_do(upload, tmp_path, window):
    def found(posts):
        interest = match_posts(posts, parse_keywords("run, soup, ski"), window=window)
        return vars(interest) | {"weights": interest.weights.as_dict(), "dated": None}

    summary = save_posts(read_posts(upload), tmp_path / "stored")
    stored = open_posts(tmp_path / "stored")
    assert summary == summarise_posts(read_posts(upload)) == summarise_posts(stored)
    assert found(stored) == found(read_posts(upload))
    assert found(stored)["weights"] == {"cam": 1, "ben": 1} | ({} if window else {"ana": 1})


def test_damage_is_noticed(upload, tmp_path, monkeypatch):
    save_posts(read_posts(upload), path := tmp_path / "stored")
    whole = path.read_bytes()
    changed = whole.replace(b"I run", b"I ran"), whole.replace(b"Authors were", b"Authors wore")
    for damaged in (b"", whole[:-20], *changed):
        path.write_bytes(damaged)
        with pytest.raises(DamagedColumns, match="file of posts is missing or damaged"):
            list(open_posts(path))
    path.write_bytes(whole)
    with pytest.raises(DamagedColumns, match="file of activity"):
        with_activity(read_network(upload).network, path)
    monkeypatch.setattr(stored_posts, "_FILE", replace(stored_posts._FILE, format=0))
    with pytest.raises(InputError, match="A newer Seedwise"):
        open_posts(path)
