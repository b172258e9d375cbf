import pytest

from engine.accounts import Accounts
from engine.audience import audience_of, match_posts
from engine.errors import InputError
from engine.readers import parse_keywords, read_posts, read_weights

POSTS = """username,author_id,text
Ana,11,run and run
@ana,11,trail shoes
ben,12,"run, spam"
cam,13,I run
dee,14,nothing
"""
KEYWORDS = "run,1\ntrail shoes,2.5\nswim,1\n-spam"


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
