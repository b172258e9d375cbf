"""Exports of other platforms and tools, each against its recorded answer."""

import csv
import re

import pytest

from engine.audience.weights import match_posts
from engine.readers import (
    PostsOptions,
    parse_keywords,
    preview_posts,
    read_fees,
    read_network,
    read_posts,
    summarise_posts,
)
from engine.utils.errors import InputError


def links_in(network):
    ends = map(network.accounts.names, (network.sources, network.targets()))
    return {f"{a.lstrip('@')}>{b.lstrip('@')}" for a, b in zip(*ends, strict=True)}


def test_every_export_of_posts_gives_its_answer(real_data):
    with (real_data / "exports/expected.tsv").open(encoding="utf-8") as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if row["kind"] == "posts"]
    assert len(rows) >= 25
    found, expected = {}, {}
    for row in rows:
        path = real_data / "exports" / row["file"]
        summary, network = summarise_posts(read_posts(path)), read_network(path).network
        shoes = match_posts(read_posts(path), parse_keywords("shoes"))
        counts = summary.posts, summary.authors, shoes.matches, summary.first_time[:10]
        found[row["file"]] = (*counts, links_in(network))
        links = row["influencer>influenced"]
        pairs = links.split() if "_" in links else re.findall(r"\w+ \w+>\w+ \w+", links)
        expected[row["file"]] = int(row["posts"]), int(row["authors"]), 2, "2024-03-13", set(pairs)
        assert network.account_count == (5 if row["authors"] == "5" else 4), row["file"]
    assert found == expected


@pytest.mark.parametrize(
    ("name", "keyword", "posts"),
    [
        ("meta-escapes.json", "café", 2),
        ("x-v2-posts.json", "shoes", 2),
        ("japanese-hashtag.csv", "#選挙", 2),
        ("korean-particle.csv", "커피", 2),
        ("shift-jis.csv", "緑茶", 2),
    ],
)
def test_reported_texts(real_data, name, keyword, posts):
    interest = match_posts(read_posts(real_data / "reported" / name), parse_keywords(keyword))
    assert (interest.posts, interest.interested_authors) == (posts, 1)


@pytest.mark.parametrize(
    ("name", "links"),
    [
        ("x-v2-posts.json", {"ana>ben"}),
        ("round-id.jsonl", {"ana>ben"}),
        (
            "bluesky-thread.json",
            {"ana.bsky.social>ben.bsky.social", "ben.bsky.social>cam.bsky.social"},
        ),
        (
            "bluesky-invalid-handle.json",
            {"ana.bsky.social>did:plc:ddd", "ana.bsky.social>did:plc:eee"},
        ),
    ],
)
def test_reported_links(real_data, name, links):
    assert links_in(read_network(real_data / "reported" / name).network) == links


def test_the_preview_names_the_export_and_three_links(real_data):
    seen = preview_posts(real_data / "exports/youtube-data-tools-comments.csv")
    assert (seen.recognised, seen.reacts_to_column) == ("YouTube Data Tools comments", "isReplyTo")
    assert [(link.reactor, link.did, link.influencer) for link in seen.links] == [
        ("@ben_cooks", "answered", "@ana_runs"),
        ("@ana_runs", "mentioned", "@ben_cooks"),
        ("@dee_rides", "answered", "@cam_hikes"),
    ]


def test_the_first_edition_still_reads_as_it_did(real_data):
    def size(name):
        summary = summarise_posts(read_posts(real_data / "exports" / name, PostsOptions(edition=1)))
        return summary.posts, summary.authors

    assert size("reddit-pushshift-deleted.ndjson") == (10, 6)
    assert size("instaloader-comments.json") == (3, 2)


def test_reported_tables(real_data):
    folder = real_data / "reported"
    for name, size in (("french-undirected.csv", (3, 4)), ("host-guest.csv", (4, 3))):
        network = read_network(folder / name).network
        assert (network.account_count, network.link_count) == size
    for name, words in (
        ("adjacency-even.csv", "If each row is one link, choose its two columns"),
        ("spaced-names.txt", "names seem to hold spaces"),
        ("followers-table.csv", "looks like a table of accounts"),
    ):
        with pytest.raises(InputError, match=words):
            read_network(folder / name)
    assert [n.code for n in read_network(folder / "cut-mid-row.csv").warnings] == ["cut_short_file"]
    assert read_fees(folder / "rate-card.csv").as_dict() == {"ana": 1500, "@ben": 1200, "dee": 250}


@pytest.mark.parametrize(
    ("name", "handle", "facts"),
    [
        ("influencer-list-hypeauditor.csv", "ben_cooks", ["followers", "1200000"]),
        ("linkedin-Connections.csv", "ben-cooks", ["Last Name", "Roy"]),
    ],
)
def test_tables_of_accounts(real_data, file, name, handle, facts):
    path = real_data / "exports" / name
    for reader in (read_network, lambda path: summarise_posts(read_posts(path))):
        with pytest.raises(InputError, match="table of accounts"):
            reader(path)
    accounts = read_network(file(f"from,to\n{handle},zed"), accounts=path).network.accounts
    assert facts in accounts.details([0])[0]


def test_a_network_is_no_file_of_posts(file):
    path = file("Source,Target,Label\nAna Lee,Ben Roy,works with\nBen Roy,Cam Diaz,knows well\n")
    with pytest.raises(InputError, match="looks like a network"):
        summarise_posts(read_posts(path))


def test_reported_times(real_data, file):
    with (real_data / "reported/times.tsv").open(encoding="utf-8") as table:
        rows = list(csv.reader(table, delimiter="\t"))[1:]
    assert len(rows) >= 7
    for written, right in rows:
        found = summarise_posts(read_posts(file(f"author,text,date\nana,hi,{written}")))
        doubts = [note for note in found.notes if note.code == "ambiguous_zone"]
        assert doubts if right.startswith("ambiguous") else found.first_time.startswith(right)
