import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.webapp.histories import age, copies, reaching
from tests.webapp.member import POSTS, STARS, file, work
from webapp.campaigns import operations
from webapp.campaigns.models import Campaign, Schedule
from webapp.datasets.operations import add_files

EVE_LEADS = "source,target\nana,ben\neve,cam\neve,dee\neve,fay\n"


def board(member):
    return member.get("/").context["board"]


def alerts(member):
    return [alert.label for card in board(member).cards for alert in card.alerts]


def run_again(campaign):
    run = operations.start_run(campaign)
    work()
    run.refresh_from_db()
    return run


@pytest.fixture
def run(owner):
    return owner.run(owner.upload(), name="Spring")


@pytest.mark.parametrize(
    ("before", "after", "said"),
    [
        ((500, 20), (539, 20), "No clear change"),
        ((500, 20), (540, 20), "No clear change"),
        ((500, 20), (560, 20), "Up 12%"),
        ((500, 20), (400, 20), "Down 20%"),
        ((100, 0), (100 + 1e-12, 0), "No clear change"),
        ((100, 5), (300, 5), "Up to 3.0 times"),
        ((0, 0), (300, 5), "Up from 0"),
    ],
)
def test_a_change_must_be_clear_of_both_intervals(owner, run, before, after, said):
    reaching(run, *before)
    reaching(run, *after)

    assert f">{said}</span>" in owner.read("/")


def test_a_summary_without_an_interval_takes_the_results(owner, run):
    bare = {name: value for name, value in run.summary.items() if not name.startswith("reach_")}
    copies(run, summary=bare, result=run.result | {"reach_low": 3.5, "reach_high": 4.5})

    [card] = board(owner).cards
    assert card.figures.interval == "3.5 to 4.5"


def test_a_grown_audience_is_named_beside_the_change(owner, run):
    reaching(run, 500, 5)
    reaching(run, 600, 5, audience=1300)

    assert "Up 20%</span> <small>audience up 30%" in owner.read("/")


@pytest.mark.parametrize("edit", [{"k": 2}, {"model": "lt"}, {"exclude": "ana"}])
def test_another_question_starts_a_new_trend(owner, run, edit):
    owner.run(run.campaign.network, url=f"/campaigns/{run.campaign_id}/edit/", **edit)

    [card] = board(owner).cards
    assert (card.change.text, card.sparkline) == ("Settings changed", None)


def test_saving_the_same_question_again_keeps_the_trend(owner):
    run = owner.run(owner.upload(), exclude="ana")
    url = f"/campaigns/{run.campaign_id}/edit/"
    owner.run(run.campaign.network, url=url, exclude="ana", name="Renamed", random_seed=2)

    assert "Reach in the last 2 runs: 2.0; 2.0" in owner.read("/")


@pytest.mark.postgres
def test_advice_to_switch_comes_first_and_outlasts_the_next_run(owner, run):
    owner.run(owner.upload(), name="Newer")
    add_files(run.campaign.network, [file(EVE_LEADS)])
    switched = run_again(run.campaign)

    page = owner.read("/")
    assert page.index("Spring") < page.index("Replacing 1 account adds 100%") < page.index("Newer")
    assert run_again(run.campaign).advice["verdict"] == "keep"
    assert alerts(owner) == ["Switch"]
    age(switched, days=8)
    assert alerts(owner) == []


def test_a_failure_shows_beside_the_last_result_until_a_run_succeeds(owner, run):
    copies(run, state="failed", error="The window is <empty>.")
    copies(run, state="cancelled")

    page = owner.get("/").text
    assert "The window is &lt;empty&gt;." in page
    assert "<b>67%</b> reached" in page
    copies(run)
    assert alerts(owner) == []


@pytest.mark.postgres
def test_refused_data_shows_until_a_good_version_comes(owner, run):
    network = run.campaign.network
    add_files(network, [file("source,target\n")])
    work()

    assert network.trouble()
    assert f"Version 2 of “{network}” could not be read" in owner.read("/")
    add_files(network, [file(STARS)])
    work()
    assert alerts(owner) == []


@pytest.mark.parametrize(("goal", "expected"), [("4", []), ("100%", ["Goal missed"])])
def test_a_missed_goal_is_as_the_engine_judged_it(owner, goal, expected):
    run = owner.run(owner.upload(), aim="goal", goal=goal, candidates="ana")

    assert (run.result["goal"]["status"] == "met") == (not expected)
    assert alerts(owner) == expected


def test_the_page_refreshes_itself_only_while_there_is_work(owner, run):
    Schedule.objects.create(campaign=run.campaign, every="daily", next_run_at="2031-03-04T08:00Z")
    operations.start_run(run.campaign)

    assert "hx-trigger" in owner.read("/")
    work()
    page = owner.read("/")
    assert "hx-trigger" not in page
    assert 'Next run <time datetime="2031-03-04T08:00:00+00:00">' in page


def test_archived_campaigns_stand_apart_and_raise_no_alert(owner, run):
    copies(run, state="failed")
    operations.duplicate(run.campaign)
    operations.archive(run.campaign)

    shown = board(owner)
    assert [card.campaign for card in shown.archived] == [run.campaign]
    assert (len(shown.calm), alerts(owner)) == (1, [])
    assert "No result yet" in owner.read("/")


def test_a_viewer_only_reads_and_an_outsider_sees_nothing(viewer, outsider, run):
    assert "Spring" in viewer.read("/")
    assert "New campaign" not in viewer.read("/")
    assert "Spring" not in outsider.read("/")


@pytest.mark.postgres
def test_fifty_campaigns_take_no_more_queries_than_two_and_load_no_result(owner):
    topic = owner.define_topic(owner.upload(POSTS, "posts"))
    run = run_again(owner.run(owner.upload(), topic=topic.pk, exclude="ben").campaign)

    def queries_with(count):
        while Campaign.objects.count() < count:
            twin = operations.duplicate(run.campaign)
            Schedule.objects.get_or_create(campaign=twin, defaults={"every": "change"})
            copies(run, 3, campaign_id=twin.pk)
            copies(run, state="failed", campaign_id=twin.pk)
        with CaptureQueriesContext(connection) as queries:
            assert owner.read("/").count("<svg") == count
        return [query["sql"] for query in queries]

    few, many = queries_with(2), queries_with(50)
    assert len(few) == len(many)
    assert not [sql for sql in many if re.search(r'\."result"', sql)]


def test_posts_that_are_turned_down_raise_one_alert_and_not_one_for_their_network(owner):
    posts = owner.upload("author,text\nben,RT @ana: hi\n", "posts")
    owner.post(f"/datasets/{posts.pk}/network/")
    work()
    owner.run(posts.networks.get())
    add_files(posts, [file("")])
    work()

    assert alerts(owner) == ["Data not used"]
    assert f"Version 2 of “{posts}” could not be read" in owner.read("/")
