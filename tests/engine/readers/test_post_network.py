import json

import pytest

from engine.audience.weights import audience_of, match_posts
from engine.network.probabilities import Rule, assign
from engine.readers import NetworkOptions, parse_keywords, read_network, read_posts
from engine.readers.posts.network import holds_posts
from engine.utils.errors import InputError

POSTS = """id,author,text,reply_to_status_id,quoted_status_id
1,ana,One thing with @eli,,
2,ana,Another thing,,
3,ben,RT @ana: One thing with @eli,,
4,ben,"@ana yes, @Ana",1,
5,ben,Look at this,,2
6,cam,"Hi @ben.Thanks, cam@example.com https://example.com/@dee @cam @an…",,
7,dee,Alone,99,
"""


def chances(network):
    ends = map(network.accounts.names, (network.sources, network.targets()))
    values = assign(network, Rule.parse("learned"), "ic").of_links(network)
    return dict(zip(map("{}>{}".format, *ends), values.tolist(), strict=True))


def test_each_post_links_an_account_once(read, links):
    assert links(POSTS, values="strength") == {"ana>ben": 3, "eli>ana": 1, "ben>cam": 1}
    reading = read(POSTS)
    assert reading.network.account_count == 5
    assert "The links come from 1 repost, 1 quote, 1 reply and 2 mentions." in reading.notes
    assert any("no link for 1 reaction" in note for note in reading.notes)


@pytest.mark.parametrize(
    ("reactions", "expected"),
    [
        (("repost",), {"ana>ben": 1}),
        (("quote", "reply"), {"ana>ben": 2}),
        (("mention",), {"eli>ana": 1, "ben>cam": 1}),
    ],
)
def test_the_user_picks_the_kinds(links, reactions, expected):
    assert links(POSTS, reactions=reactions) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (POSTS, {"ana>ben": 2 / 3, "eli>ana": 1 / 2, "ben>cam": 1 / 4}),
        # Posts that are only referred to count, and each of them once.
        (
            "author,text\nben,RT @ana: one\ncam,RT @ana: one\ncam,RT @ana: two\nana,three",
            {"ana>ben": 1 / 4, "ana>cam": 2 / 4},
        ),
        # The largest r is a floor for N.
        (
            "author,text\nben,hi @ana\nben,bye @ana\ncam,oh @ana",
            {"ana>ben": 2 / 3, "ana>cam": 1 / 3},
        ),
        ("author,text\nben,RT @ana: a long enough…\nana,a long enough text", {"ana>ben": 1 / 2}),
    ],
)
def test_learned_probabilities(read, text, expected):
    assert chances(read(text, values="learned").network) == pytest.approx(expected)


def test_rules_that_do_not_fit_are_refused(read):
    with pytest.raises(InputError, match='Choose "learned"'):
        read(POSTS, values="probability")
    with pytest.raises(InputError, match="again from posts"):
        chances(read(POSTS).network)


def test_authors_known_only_by_id_are_one_account_each(links):
    posts = [
        {"id": "1", "author_id": "70", "text": "hello"},
        {"id": "2", "author_id": "80", "text": "@ana hi", "in_reply_to_user_id": "70"},
        {"id": "3", "author_id": "90", "text": "see @Ana"},
        {"id": "4", "author_id": "60", "text": "RT @bo: x", "retweeted_status": {"id": "3"}},
    ]
    assert links(json.dumps(posts)) == {"70>80": 1, "70>90": 1, "90>60": 1}


def test_handles_may_have_dots_where_authors_do(links):
    text = (
        "handle,text\nana.bsky.social,hi @ben.bsky.social.\ncam.bsky.social,RT @ana.bsky.social: x"
    )
    assert set(links(text)) == {
        "ben.bsky.social>ana.bsky.social",
        "ana.bsky.social>cam.bsky.social",
    }


def test_the_rows_of_one_nodexl_post_are_read_together(links):
    text = """Vertex 1,Vertex 2,Relationship,Tweet,Imported ID
ben,eli,MentionsInRetweet,Thanks @eli,2
ben,ana,Retweet,Thanks @eli,2
cam,ana,Replies to,@ana yes,3
cam,ana,Mentions,@ana yes,3"""
    assert links(text, reactions=("repost", "reply", "mention")) == {"ana>ben": 1, "ana>cam": 1}


@pytest.mark.parametrize(
    ("title", "cell", "kind"),
    [
        ("retweeted_status.user.screen_name", "ana", "repost"),
        ("Twitter Retweet of", "https://twitter.com/ana/statuses/1", "repost"),
        ("quote_url", "https://x.com/ana/status/1", "quote"),
        ("quote/author/userName", "ana", "quote"),
        ("in_reply_to", "@ana", "reply"),
        ("in_response_to_tweet_id", "1.0", "reply"),
        ("reply_to_status_id", "x1", "reply"),
        ("parent_id", "t3_1", "reply"),
        ("reply_to", "[{'screen_name': 'ana', 'name': 'Ana R'}]", "reply"),
        ("mentions", "['ana']", "mention"),
        ("entities.mentions", '[{""username"": ""ana"", ""name"": ""Ana R""}]', "mention"),
    ],
)
def test_reactions_are_found_under_many_titles(links, title, cell, kind):
    text = f'id,author,text,{title}\n1,ana,good morning,\n2,ben,and to you,"{cell}"'
    assert links(text, reactions=(kind,)) == {"ana>ben": 1}


def test_display_names_give_a_warning(read):
    (warning,) = read("user_name,text\nAna Lee,hello @ben\nBen Roy,hello @ana").warnings
    assert "display names" in warning


def test_posts_without_reactions_give_a_warning(read):
    reading = read("author,text\nana,good morning\nben,good night")
    assert (reading.network.account_count, reading.network.link_count) == (2, 0)
    assert any("No post reposts" in warning for warning in reading.warnings)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (POSTS, True),
        ("ana\tgood morning\nben\thi @ana", True),
        ('{"user": "ana", "text": "hi"}', True),
        ("ana,what a fine day this is\nben,and a fine night as well", True),
        ("ana,ben,they met at a fair last year\nben,cam,they have been friends since", False),
        ("from,to,message\nana,ben,see you at noon", False),
        ("source,target,author,text\nana,ben,cam,see you", False),
        ("user,follower,comment\nana,ben,met at a fair", False),
        ("Vertex 1,Vertex 2,Tweet\nana,ben,\nben,cam,\ncam,cam,hi", False),
        ('{"nodes": [{"name": "ana", "text": "hi"}], "links": []}', False),
        ('graph [ node [ id 1 label "one two three four five" ] ]', False),
        ("1 2\n2 3", False),
        ("", False),
    ],
)
def test_posts_are_told_from_links(file, text, expected):
    assert holds_posts(file(text), NetworkOptions()) is expected


def test_every_real_export_gives_the_same_answers(real_data):
    def plain(figures):
        return {name.replace("@", "").lower(): value for name, value in figures.items()}

    paths = sorted((real_data / "posts").iterdir())
    assert len(paths) >= 13
    for path in paths:
        interest = match_posts(read_posts(path), parse_keywords("running"))
        assert (interest.posts, interest.authors, interest.matches) == (6, 5, 6), path
        assert plain(interest.weights.as_dict()) == {
            "ana_runs": 2,
            "ben_cooks": 2,
            "cam": 1,
            "dee": 1,
        }
        network = read_network(path).network
        assert (network.account_count, network.link_count) == (5, 3), path
        assert audience_of(network.accounts, interest).total == 6
        learned = chances(read_network(path, NetworkOptions(values="learned")).network)
        assert plain(learned) == {
            "ana_runs>ben_cooks": 0.5,
            "ana_runs>cam": 0.5,
            "ben_cooks>dee": 0.5,
        }
