from datetime import datetime

import numpy as np
import pyarrow as pa
import pytest

from engine.audience.time_window import Window
from engine.audience.weights import Example, audience_of, fees_of, match_posts
from engine.network.accounts import Accounts
from engine.network.activity import ticks
from engine.readers import Weights, parse_keywords, read_posts, read_weights
from engine.utils.errors import InputError

POSTS = """username,author_id,text
Ana,11,run and run
@ana,11,trail shoes
ben,12,"run, spam"
cam,13,I run
dee,14,nothing
"""
KEYWORDS = "keyword,weight\nrun,1\ntrail shoes,2.5\nswim,1\n-spam"


@pytest.fixture
def match(tmp_path):
    (tmp_path / "posts").write_text(POSTS)
    posts = read_posts(tmp_path / "posts")
    return lambda keywords=KEYWORDS, **rest: match_posts(posts, parse_keywords(keywords), **rest)


def test_mentions_add_up_with_their_weights(match):
    interest = match()
    assert (interest.posts, interest.authors, interest.interested_authors) == (5, 4, 2)
    assert interest.matches == 4
    assert interest.matches_by_keyword == {"run": 3, "trail shoes": 1, "swim": 0}
    assert interest.weights.as_dict() == {"Ana": 4.5, "cam": 1}
    assert '1 keyword matched nothing: "swim".' in interest.notes


def test_accounts_count_once(match):
    assert match(weighting="accounts").weights.as_dict() == {"Ana": 1, "cam": 1}
    with pytest.raises(InputError, match="mentions or accounts"):
        match(weighting="likes")


def test_the_audience_says_who_is_missing(match):
    audience = audience_of(Accounts.named(["dee", "@ANA"]), match())
    assert list(audience.weights) == [0, 4.5]
    assert (audience.total, audience.interested_accounts) == (4.5, 1)
    assert audience.notes == ['Found 1 of 2 interested authors in the network. Not found: "cam".']


def test_authors_match_a_network_of_ids(match):
    assert list(audience_of(Accounts.named(["13", "12", "11"]), match()).weights) == [1, 0, 4.5]


def test_an_empty_audience_says_which_side_failed(match):
    with pytest.raises(InputError, match="keywords match nothing in 5 posts"):
        audience_of(Accounts.named(["ana"]), match("swim"))
    with pytest.raises(InputError, match=r'names do not match.*"Ana".*"eli"'):
        audience_of(Accounts.named(["eli"]), match())


def test_weights_from_a_file(tmp_path):
    (tmp_path / "weights").write_text("ana,2\nben,0\ncam,3")
    weights = read_weights(tmp_path / "weights")
    audience = audience_of(Accounts.named(["Ben", "Ana"]), weights)
    assert (list(audience.weights), audience.interested_accounts) == ([0, 2], 1)
    with pytest.raises(InputError, match="has the weight 0"):
        audience_of(Accounts.named(["ben"]), weights)


def test_each_keyword_has_a_few_different_examples(match, tmp_path):
    assert match().examples == {
        "run": [Example("Ana", "run and run"), Example("cam", "I run")],
        "trail shoes": [Example("@ana", "trail shoes")],
    }
    long = "and so on " * 500
    rows = "".join(f"u{i},{long}run {i // 2} {long}\n" for i in range(20))
    (tmp_path / "many").write_text(f"author,text\n{rows}")
    examples = match_posts(read_posts(tmp_path / "many"), parse_keywords("run")).examples["run"]
    assert [example.author for example in examples] == ["u0", "u2", "u4"]
    assert all("run" in example.text and len(example.text) < 500 for example in examples)


def test_fees_come_from_the_file_then_the_accounts_then_the_default():
    accounts = Accounts(pa.table({"name": ["ana", "ben"], "fee": ["5", None]}))
    given = Weights(pa.array(["@Ben", "zed"]), np.array([0.0, 9.0]))
    for arguments, expected in (
        ((accounts,), [5, np.nan]),
        ((accounts, None, 2), [5, 2]),
        ((accounts, given), [np.nan, 0]),
        ((Accounts.named(["ana"]), None, 0), [0]),
    ):
        np.testing.assert_array_equal(fees_of(*arguments)[0], expected)
    assert fees_of(Accounts.named(["ana"])) == (None, [])
    notes = " ".join(fees_of(accounts, given)[1])
    assert 'Not found: "zed"' in notes
    assert "No fee is given for 1 of 2 accounts" in notes
    with pytest.raises(InputError, match="names do not match"):
        fees_of(Accounts.named(["eli"]), given)
    for wrong in (-1, np.nan, np.inf):
        with pytest.raises(InputError, match="default fee"):
            fees_of(accounts, None, wrong)


@pytest.mark.parametrize(
    ("weighting", "window", "expected"),
    [
        ("mentions", None, {1: [0, 0, 1], 5: [2, 0, 1], 9: [2, 1, 1], 10: [3, 1, 1]}),
        ("accounts", None, {10: [1, 1, 1]}),
        ("mentions", Window(2), {3: [2, 0, 0], 6: [0, 1, 0], 9: [0, 0, 0]}),
    ],
)
def test_a_topic_as_it_stood_before_a_time(tmp_path, weighting, window, expected):
    (tmp_path / "posts").write_text(
        "author,text,date\n@Ana,run,2024-03-09\nzed,run,2024-03-02\ndee,soup,2024-03-02\n"
        "ben,run,2024-03-05\nana,run run,2024-03-01\ncam,run,\n"
    )
    posts, accounts = read_posts(tmp_path / "posts"), Accounts.named(["ana", "ben", "cam"])
    interest = match_posts(posts, parse_keywords("run"), weighting, window=window)
    before = audience_of(accounts, interest).before
    assert {day: before(ticks(datetime(2024, 3, day))).tolist() for day in expected} == expected
    assert audience_of(accounts, interest.weights).before is None
