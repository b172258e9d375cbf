"""A roster on real data, before and after 6 January 2021."""

import csv
import io

import pytest

from tests.webapp.member import file
from tests.webapp.rosters import held, moves, proposal, summary
from tests.webapp.scheduling import push, settle
from webapp.campaigns.models import Schedule
from webapp.campaigns.operations import set_schedule
from webapp.datasets.operations import add_files


def rows_of(path, wanted):
    with path.open(encoding="utf-8", newline="") as source:
        header, *rows = csv.reader(source)
    text = io.StringIO()
    csv.writer(text).writerows([header, *filter(wanted, rows)])
    return text.getvalue()


@pytest.mark.slow
def test_it_is_kept_as_the_audience_grows_and_replanned_when_its_leaders_go(owner, real_data):
    links, tweets = real_data / "congress/network.csv", real_data / "congress/tweets.csv"
    network = owner.upload(rows_of(links, None), probabilities="file")
    posts = owner.upload(rows_of(tweets, lambda row: row[2] < "2021-01-06"), "posts")
    topic = owner.define_topic(posts, (real_data / "congress/keywords.txt").read_text())
    run = owner.run(network, topic=topic.pk, k=10)
    first, campaign = run.result, run.campaign
    set_schedule(campaign, Schedule(every="change"))

    add_files(posts, [file(rows_of(tweets, lambda row: row[2] >= "2021-01-06"))], append=True)
    settle()
    whole = campaign.latest_result().result
    assert first["audience"] < whole["audience"] == 457
    assert whole["reach"] == pytest.approx(108.9, rel=0.03)
    # The audience grew by two fifths, but the first list serves the new one nearly as well.
    assert set(whole["seeds"]) != set(first["seeds"])
    assert (held(campaign), summary(campaign).proposals) == (first["seeds"], [])
    assert "Keep this list." in owner.read(campaign)

    # Links both ways: with these small probabilities a seed's worth is mostly its own weight.
    top = set(first["seeds"][:3])
    push(network, rows_of(links, top.isdisjoint))
    settle()
    leaving, entering = moves(campaign, "mend")
    assert (set(leaving), len(entering), held(campaign)) == (top, 3, first["seeds"])
    assert proposal(campaign, "mend").change["gain"]["low"] > 0.1
