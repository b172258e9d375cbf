"""Exports of other platforms and tools, each against its recorded answer."""

import csv
import re

import pytest

from engine.audience.weights import match_posts
from engine.readers import (
    PostsOptions,
    parse_keywords,
    preview_posts,
    read_network,
    read_posts,
    summarise_posts,
)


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
    [("meta-escapes.json", "café", 2), ("x-v2-posts.json", "shoes", 2)],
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
