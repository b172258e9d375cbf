"""Activity logs, and the events that posts give."""

import csv
import gzip
import random
from collections import Counter
from datetime import UTC, datetime

import pytest

from engine.audience.weights import match_posts
from engine.network import spill
from engine.network.activity import moment
from engine.network.timeline import kind_counts, timeline_of
from engine.readers import (
    NetworkOptions,
    only_kinds,
    parse_keywords,
    preview_network,
    read_network,
    read_own_posts,
    read_posts,
)
from engine.readers.networks import events as sorting
from engine.utils.errors import InputError

LOG = """reactor,author,time,kind,hashtags
cam,ana,2024-03-02 23:59:59,Like,#soup
ben,ana,2024-03-01 09:00,RT,#run
ana,ana,2024-03-01 10:00,reply,
ben,ana,2024-03-03,comment,#run #far
dee,ben,2024-03-01 09:00,retweet,
"""
POSTS = """id,author,text,time
1,ana,I run,2024-03-01 09:00
2,cam,soup with @ben,2024-03-03 09:00
3,ben,RT @ana: I run,2024-03-02 09:00
4,dee,@ana well done,
"""


def events(network):
    """Each as "reactor>author time kind"."""
    if (activity := network.activity) is None:
        return None
    kinds = [""] * len(activity)
    if activity.kinds is not None:
        kinds = [activity.kind_names[kind] for kind in activity.kinds]
    ends = map(network.accounts.names, (activity.reactors, activity.authors))
    return [
        f"{reactor}>{author} {moment(time):%d %H:%M} {kind}".strip()
        for reactor, author, time, kind in zip(*ends, activity.times, kinds, strict=True)
    ]


@pytest.mark.parametrize("values", ["ignore", "strength"])
def test_a_log_gives_its_events_in_order_of_time(read, links, values):
    reading = read(LOG, values=values)
    assert events(reading.network) == [
        "ben>ana 01 09:00 repost",
        "dee>ben 01 09:00 repost",
        "cam>ana 02 23:59 like",
        "ben>ana 03 00:00 reply",
    ]
    assert links(LOG, values=values) == {"ana>ben": 2, "ana>cam": 1, "ben>dee": 1}
    assert not reading.warnings
    assert "repeated" not in " ".join(reading.notes)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("time,author,reactor\n2024-03-01,2,1", "1>2"),
        ("Retweeter,Original Author,created_at\n1,2,2024-03-01", "1>2"),
        ("post_author,commenter,Date\n2,1,2024-03-01", "1>2"),
        ("actor_id,target_id,timestamp\n1,2,2024-03-01", "1>2"),
        ("reactor,author,time,text\n1,2,2024-03-01,what fine shoes @3", "1>2"),
        ("reactor,author,time\nana,2,2024-03-01", "ana>2"),
        ("1 2 1709251200 RT", "1>2"),
        ("source,target,time,type\n1,2,2024-03-01,retweet", "2>1"),
        ("asker,helper,time\nana,ben,2024-03-01", "ben>ana"),
        ("1 2 1709251200", "2>1"),
        ("% asym positive\n1 2 1 1709251200", "2>1"),
        ("1,2,-4,1709251200.72836", "2>1"),
    ],
)
def test_who_reacted(read, text, expected):
    reading = read(text)
    assert events(reading.network)[0].startswith(f"{expected} 01 00:00")
    is_assumed = expected in ("2>1", "ben>ana")
    assert ("does not say which account reacted" in " ".join(reading.notes)) == is_assumed


def test_a_chosen_direction_wins(read):
    assert events(read("1 2 1709251200 RT", direction="forward").network) == ["2>1 01 00:00 repost"]
    both = read("1 2 1709251200", direction="both")
    assert events(both.network) == ["2>1 01 00:00", "1>2 01 00:00"]


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("1709283600.25", "2024-03-01T09:00:00.250"),
        ("1709283600250", "2024-03-01T09:00:00.250"),
        ("1709283600250001", "2024-03-01T09:00:00.250001"),
        ("1,709,283,600", "2024-03-01T09:00"),
        ("2024-03-01T11:00:00.5+02:00", "2024-03-01T09:00:00.5"),
        ("Fri Mar 01 09:00:00 +0000 2024", "2024-03-01T09:00"),
        ("03/13/2024 9:00:01.25 PM", "2024-03-13T21:00:01.25"),
        ("45352.375", "2024-03-01T09:00"),
        ("20240301", "2024-03-01"),
        ("20240301090005", "2024-03-01T09:00:05"),
        ("202403010900", "2024-03-01T09:00"),
        ("90.5", "1970-01-01T00:01:30.5"),
    ],
)
def test_spellings_of_a_time(read, written, expected):
    [time] = read(f'reactor,author,time\n1,2,"{written}"').network.activity.times
    assert moment(time) == datetime.fromisoformat(expected).replace(tzinfo=UTC)


def test_the_whole_column_settles_what_its_first_rows_cannot(read):
    rows = "1,2,02/03/2024,09:30\n" * 400 + "1,3,02/13/2024,10:00"
    times = read(f"reactor,author,date,time\n{rows}").network.activity.times
    assert moment(times[0]) == datetime(2024, 2, 3, 9, 30, tzinfo=UTC)
    rows = "".join(f"1,2,{45_000 + 20 * row}\n" for row in range(2000))
    assert read(f"reactor,author,time\n{rows}").network.activity.times[0] == 45_000 * 10**6


@pytest.mark.parametrize(
    "text",
    [
        "1 2 2001\n1 3 2004",
        "1 2 17\n1 3 45352",
        "1 2 1763489351072050371\n1 3 1763489351072050399",
        "source,target,post_id\n1,2,1709283600",
        "source,target,response time\n1,2,45352",
        "source,target,birthday\n1,2,1990-03-01",
        "source,target,time\n1,2,2001\n1,3,2004",
        "source,target,time\n1,2,1.70928E+12",
    ],
)
def test_what_is_not_a_time(read, text):
    reading = read(text)
    assert reading.network.activity is None
    assert ("The links have no times" in " ".join(reading.notes)) == (",time\n" in text)


def test_rows_without_a_time_keep_their_links_and_are_reported(read):
    text = f"{LOG}eve,ana,,RT,\nfay,ana,2024-02-30,RT,\n"
    reading = read(text)
    assert (reading.network.link_count, len(reading.network.activity)) == (5, 4)
    assert "1 row without a time: line 7" in reading.notes[-2]
    assert "1 row whose time could not be read: line 8" in reading.notes[-1]
    dated = read(text, since="2024-01-01")
    assert (dated.network.link_count, dated.rows_skipped) == (3, 2)


@pytest.mark.parametrize(
    ("options", "reactors"),
    [
        ({"reactions": ("RT",)}, "ben dee"),
        ({"reactions": ("LIKE", "reply", "quote")}, "cam ben"),
        ({"reactions": only_kinds(["repost", "quote", "reply", "mention"])}, "ben dee ben"),
        ({"until": "2024-03-02"}, "ben dee cam"),
        ({"since": "2024-03-03T01:00+01:00"}, "ben"),
        ({"time_column": "3", "kind_column": "Hashtags", "reactions": ("#soup",)}, "cam"),
    ],
)
def test_kinds_and_dates_choose_links_and_events(read, options, reactors):
    network = read(LOG, **options).network
    assert network.accounts.names(network.activity.reactors) == reactors.split()
    assert set(network.accounts.names(network.targets())) == set(reactors.split())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"reactions": ("repost", "lyke")}, '"lyke". The file has 2 reposts, 2 replies and 1 of'),
        ({"reactions": ("mention",)}, 'No row is of the kind "mention"'),
        ({"since": "2025-01-01"}, "has rows from 1 March 2024 to 3 March 2024"),
        ({"since": "2024-01-01", "time_column": "none"}, "no row has a time"),
        ({"until": "1/3/2024"}, "must be written as 2024-03-01"),
        ({"time_column": "author"}, "would both come from"),
    ],
)
def test_choices_that_do_not_fit(read, options, message):
    with pytest.raises(InputError, match=message):
        read(LOG, **options)


def test_a_mistyped_year_gets_a_warning(read):
    text = "reactor,author,time\n" + "1,2,2024-03-01\n" * 200 + "1,3,2042-03-01"
    assert "1 reaction on 1 March 2042" in read(text).warnings[0]


def test_a_log_on_disk_keeps_its_times_if_they_fit(read, monkeypatch):
    draw = random.Random(1)
    rows = [(*draw.sample(range(9), 2), draw.randrange(9) * 60 + 1709283600) for _ in range(99)]
    text = "".join("{} {} {} RT\n".format(*row) for row in rows)
    monkeypatch.setattr(spill, "MOST_ROWS_IN_MEMORY", 16)
    assert events(read(text).network) == [
        f"{reactor}>{author} 01 09:0{time % 600 // 60} repost"
        for reactor, author, time in sorted(rows, key=lambda row: row[2])
    ]
    monkeypatch.setattr(sorting, "free_memory", lambda: 0)
    reading = read(text)
    assert reading.network.activity is None
    assert reading.network.link_count == len({row[:2] for row in rows})
    assert "The times were not kept" in reading.warnings[0]


def test_the_preview_counts_kinds_and_times_beyond_its_first_megabyte(file):
    text = "1 2 1709251200 RT\n" * 150_000 + "3 2 1709769600 MT\n1 3 1711929600 RT\n"
    preview = preview_network(file(text), NetworkOptions(reactions=("repost",), since="2024-04-01"))
    assert (preview.problem, preview.complete, preview.timeline_complete) == (None, False, True)
    assert (preview.time_column, preview.kind_column, preview.direction) == (2, 3, "reverse")
    assert preview.kinds == {"repost": 150_001, "mention": 1}
    assert (preview.timeline.unit, preview.timeline.counts) == ("day", [150_000, *[0] * 30, 1])


def test_weeks_start_on_monday(read):
    network = read("reactor,author,time\n1,2,2024-03-03\n1,2,2024-03-04\n1,2,2025-03-01").network
    timeline = timeline_of(network.activity)
    assert timeline.starts[:2] == ["2024-02-26T00:00:00+00:00", "2024-03-04T00:00:00+00:00"]
    assert timeline.counts == [1, 1, *[0] * 50, 1]


def test_posts_give_the_same_events(read):
    network = read(POSTS).network
    assert events(network) == ["ben>ana 02 09:00 repost", "cam>ben 03 09:00 mention"]
    assert network.accounts.names(network.activity.post_authors) == ["ana", "cam"]
    assert [moment(time).day for time in network.activity.post_times] == [1, 3]
    early = read(POSTS, until="2024-03-02", values="learned").network
    assert (events(early), early.account_count) == (["ben>ana 02 09:00 repost"], 2)
    assert early.probabilities.tolist() == [0.5]
    assert read(POSTS, time_column="none").network.activity is None


def test_the_text_of_a_log_is_the_reactors_posts(file):
    def interested(posts):
        return match_posts(posts, parse_keywords("run, soup")).weights.as_dict()

    assert interested(read_posts(file(LOG))) == {"cam": 1, "ben": 2}
    plain = file(LOG.replace("reactor,author", "source,target"))
    assert interested(read_own_posts(plain, NetworkOptions())) == {"ana": 3}
    options = NetworkOptions(direction="reverse", until="2024-03-01")
    assert interested(read_own_posts(plain, options)) == {"ben": 1}
    assert read_own_posts(file("1 2 1709251200"), NetworkOptions()) is None


def test_real_logs(real_data):
    path = real_data / "logs/politics-2010.csv.gz"
    with gzip.open(path, "rt", encoding="utf-8") as text:
        rows = [row for row in csv.DictReader(text) if row["kind"] == "repost"]
    network = read_network(path, NetworkOptions(reactions=("repost",))).network
    assert network.link_count == 48_637
    assert Counter(events(network)) == Counter(
        f"{row['reactor']}>{row['author']} {row['time'][8:10]} {row['time'][11:16]} repost"
        for row in rows
    )
    higgs = read_network(
        real_data / "networks/higgs-activity.txt.gz", NetworkOptions(reactions=("RT",))
    )
    assert (higgs.network.account_count, higgs.network.link_count) == (256_491, 328_132)
    assert (higgs.direction, higgs.warnings) == ("reverse", [])
    assert kind_counts(higgs.network.activity) == {"repost": 354_930}
