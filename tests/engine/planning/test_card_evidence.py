"""An account's posts, activity, warnings and profile."""

import json
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pytest

from engine.network.accounts import Accounts
from engine.planning.card.evidence import Material, evidence_of, outlines_of
from engine.planning.card.profiles import profile_in_columns
from engine.planning.card.search import search
from engine.readers import NetworkOptions, parse_keywords, read_network, read_own_posts, read_posts
from engine.readers.posts import stored_posts
from engine.readers.posts.stored_posts import open_posts, save_posts
from tests.graphs import network_of

POSTS = """id,author,text,time,url,likes,in_reply_to_id
1,ana,The vaccine is a hoax,2024-03-01 09:00,https://x.com/ana/status/1,"1,200",
2,ana,Get your vaccine,2024-03-02 09:00,javascript:alert(1),3,
3,ben,RT @ana: Get your vaccine,2024-03-02 10:00,https://x.com/ben/status/3,900,
4,cam,Thank you,2024-03-03 10:00,,,2
5,ben,RT @dee: Hoaxes everywhere,2024-03-05 10:00,https://x.com/ben/status/5,7,
6,cam,RT @dee: Hoaxes everywhere,2024-03-04 10:00,https://x.com/cam/status/6,,
7,cam,Baking with @eve,2024-05-01 10:00,https://x.com/ana/status/1,,
"""


@pytest.fixture
def write(tmp_path):
    def write(content):
        (path := tmp_path / "upload").write_text(content)
        return path

    return write


def material(path, stores=True, **options):
    posts = read_own_posts(path, how := NetworkOptions(**options))
    if posts and stores:
        save_posts(posts, stored := path.with_name("stored"))
        posts = open_posts(stored)
    words = parse_keywords("vaccine"), parse_keywords("hoax*")
    return Material(read_network(path, how).network, [posts] if posts else [], *words)


def card(material, name):
    return evidence_of(material, int(material.network.accounts.find([name])[0]))


def texts(posts):
    return [post["text"] for post in posts["first"]]


@pytest.mark.parametrize("stores", [True, False])
def test_an_author_has_its_posts_with_their_links_and_reactions(write, stores):
    ana = card(material(write(POSTS), stores), "ana")
    assert texts(ana["on_topic"]) == ["Get your vaccine", "The vaccine is a hoax"]
    assert [(p["link"], p["reactions"], p["reported"]) for p in ana["most_reacted"]["first"]] == [
        ("https://x.com/ana/status/1", 0, 1200),
        (None, 2, 3),
    ]
    assert [(p["text"], p["words"]) for p in ana["unsafe"]["first"]] == [
        ("The vaccine is a hoax", ["hoax*"])
    ]
    assert ana["profile"] == {"platform": "X", "link": "https://x.com/ana"}
    assert ana["warnings"] == ["safety_words", "silent"]
    assert (ana["last_seen"], ana["silence"]["days"]) == ("2024-03-02T09:00:00+00:00", 60)
    assert ana["own_timeline"]["counts"] == [1, 1] + [0] * 60
    assert ana["received_timeline"]["counts"] == [0, 1, 1] + [0] * 59


def test_an_account_that_is_only_reposted_is_heard_and_so_are_its_reposters(write):
    found = material(write(POSTS))
    (post,) = (dee := card(found, "dee"))["unsafe"]["first"]
    assert (post["text"], post["by_reposts"], post["reactions"]) == ("Hoaxes everywhere", True, 2)
    assert (post["time"], post["reported"]) == ("2024-03-04T10:00:00+00:00", 7)
    assert dee["profile"]["link"] == "https://x.com/dee"
    ben = card(found, "ben")
    assert [post["kind"] for post in ben["unsafe"]["first"]] == ["repost"]
    assert ben["most_reacted"]["count"] == 0


def test_an_account_that_is_only_mentioned_is_neither_seen_nor_silent(write):
    eve = card(material(write(POSTS)), "eve")
    assert (eve["last_seen"], eve["warnings"], eve["profile"]) == (None, [], None)


def test_the_whole_roster_gets_the_warnings_of_its_cards(write):
    found = material(write(POSTS))
    names = ["cam", "eve", "ana", "dee", "ben"]
    codes = [each["warnings"] for each in outlines_of(found, found.network.accounts.find(names))]
    assert codes == [card(found, name)["warnings"] for name in names]
    assert codes[:2] == [["safety_words"], []]


@pytest.mark.parametrize(("fans", "others", "warned"), [(20, 0, 1), (19, 0, 0), (20, 14, 0)])
def test_reactions_from_very_few_accounts(write, fans, others, warned):
    reactors = [f"fan{i % 2}" for i in range(fans)] + [f"other{i}" for i in range(others)]
    rows = (f"{name},ana,2024-03-01 09:{i:02}\n" for i, name in enumerate(reactors))
    ana = card(material(write("reactor,author,time\n" + "".join(rows))), "ana")
    assert ana["warnings"] == ["few_reactors"] * warned
    assert (ana["received"]["reactions"], ana["posts"]) == (fans + others, None)
    assert ana["received"]["leaders"][0] == {"account": "fan0", "label": "", "reactions": 10}


def test_in_a_log_a_repost_shows_the_authors_words_and_a_mention_does_not(write):
    found = material(
        write(
            "reactor,author,time,kind,hashtags\n"
            "ben,ana,2024-03-01 09:00,RT,#hoax\n"
            "cam,ana,2024-03-30 09:00,RT,#hoax\n"
            "ben,dee,2024-03-02 09:00,RT,#bread\n"
            "cam,dee,2024-03-31 09:00,MT,#hoax\n"
        )
    )
    ana, dee = card(found, "ana"), card(found, "dee")
    assert (ana["warnings"], ana["unsafe"]["first"][0]["reactions"]) == (["safety_words"], 2)
    assert (dee["warnings"], texts(dee["posts"])) == (["silent"], ["#bread"])
    assert sum(card(found, "cam")["own_timeline"]["counts"]) == 2


def test_posts_are_found_by_id_or_label_but_not_by_a_label_that_is_shared(write):
    posts = read_posts(write("author,author_id,text\nAna,,hoax\nJo,,hoax\nnew_name,4,hoax\n"))
    network = network_of(4, {(0, 1): 1})
    accounts = Accounts(pa.table({"name": list("1234"), "label": ["ana", "jo", "JO", None]}))
    found = Material(replace(network, accounts=accounts), [posts], (), parse_keywords("hoax"))
    outlines = outlines_of(found, np.arange(4, dtype=np.int32))
    assert [bool(each["warnings"]) for each in outlines] == [1, 0, 0, 1]


BLUESKY = {
    "uri": "at://did:plc:a1/app.bsky.feed.post/3k",
    "author": {"handle": "ana"},
    "text": "@b",
}


@pytest.mark.parametrize(
    ("content", "link", "profile"),
    [
        ("id,screen_name,text\n1345233797378420738,ana,Hi @b\n", None, None),
        (
            "tweet_id,screen_name,text\n1345233797378420738,ana,Hi @b\n",
            "https://x.com/i/web/status/1345233797378420738",
            "https://x.com/ana",
        ),
        (
            json.dumps([BLUESKY]),
            "https://bsky.app/profile/did:plc:a1/post/3k",
            "https://bsky.app/profile/ana",
        ),
        (
            "author,text,url\nana,Hi @b,https://toot.example/@ana/77\n",
            "https://toot.example/@ana/77",
            "https://toot.example/@ana",
        ),
        ("author,text,url\nana,Hi @b,https://x.com/b/status/7\n", "https://x.com/b/status/7", None),
    ],
)
def test_a_platform_is_named_only_where_the_data_shows_it(write, content, link, profile):
    ana = card(material(write(content)), "ana")
    assert ana["posts"]["first"][0]["link"] == link
    assert (ana["profile"] and ana["profile"]["link"]) == profile


@pytest.mark.parametrize(
    ("title", "value", "link"),
    [
        ("Profile URL", "https://example.com/ana", "https://example.com/ana"),
        ("Profile URL", "javascript://example.com/%0Aalert(1)", None),
        ("Profile image URL", "https://example.com/ana.png", None),
        ("Platform", "TikTok", "https://www.tiktok.com/@ana"),
        ("Platform", "Radio", None),
    ],
)
def test_a_profile_from_the_accounts_table(title, value, link):
    profile = profile_in_columns("@ana", [[title, value]])
    assert (profile and profile["link"]) == link


def test_posts_that_were_stored_without_particulars_still_give_a_card(write):
    found, path = material(upload := write(POSTS)), upload.with_name("older")
    older = replace(stored_posts._FILE, format=1, schema=stored_posts._PLAIN)
    facts = stored_posts._FILE.open(upload.with_name("stored"))[1]
    with older.writing(path, facts | {"format": 1}) as writer:
        for rows in found.posts[0].in_full():
            writer.write_table(pa.table(rows).select(older.schema.names))
    assert sum(len(batch.texts) for batch in open_posts(path)) == 7
    ana = card(replace(found, posts=[open_posts(path)]), "ana")
    assert (ana["on_topic"]["count"], ana["unsafe"]["first"][0]["link"]) == (2, None)


def test_search_puts_exact_hits_first_and_then_beginnings():
    labels = [None, "Anatole", None, "@ANA", "Ben"]
    accounts = Accounts(pa.table({"name": ["banana", "7", "x", "8", "9"], "label": labels}))
    ids, count = search(accounts, " Ana", 2)
    assert (ids.tolist(), count) == ([3, 1], 3)
    assert search(Accounts.numbered(30), "2", 3)[0].tolist() == [2, 20, 21]
    assert search(accounts, "@", 2)[1] == 0
