import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.webapp.histories import copies, reaching
from tests.webapp.member import POSTS, duplicate, work
from tests.webapp.rosters import BY, rerun
from webapp.campaigns import operations
from webapp.campaigns.models import Run
from webapp.results.overview.charts import MOST_POINTS
from webapp.rosters.operations import set_preferences

pytestmark = pytest.mark.postgres

ANOTHER_LEADS = "source,target\nana,ben\n<i>,cam\n<i>,dee\n<i>,fay\n"


@pytest.fixture
def run(owner):
    return owner.run(owner.upload(name="Fans"))


def address(run):
    return f"/campaigns/{run.campaign_id}/history/"


def lines(member, run):
    figure = member.get(address(run)).context["chart"].figure
    return [trace["y"] for trace in figure["data"] if "fill" not in trace]


def test_each_run_shows_its_data_and_what_the_roster_was_advised(viewer, run):
    first, second = rerun(run.campaign, ANOTHER_LEADS), rerun(run.campaign)
    set_preferences(run.campaign, BY, adopts_automatically=True)
    rerun(run.campaign)
    rerun(run.campaign)
    run.campaign.k = 2
    operations.try_settings(run.campaign)
    work()

    assert second.advice["verdict"] == "keep"  # It is of a list that was never adopted.
    page, reached = viewer.get(address(run)), "On this data, the roster reached about"
    assert [entry.verdict.text for entry in page.context["entries"]] == [
        f"{reached} 3 other accounts. No change was called for.",
        f"{reached} 1 other account. A switch that adds 100% was adopted automatically.",
        *[f"{reached} 1 other account. A switch that adds 100% was proposed."] * 2,
        "This result filled the roster.",
    ]
    assert "On request · Fans, version 2" in page.text
    assert "100% was proposed." in page.text
    assert len(lines(viewer, run)[0]) == 5
    for shown in (page, viewer.get(f"/runs/compare/?run={first.pk}&run={second.pk}")):
        assert "keep it" not in shown.text


def test_a_run_of_release_1_0_0_shows_its_own_advice_and_who_moved(viewer, run):
    old = rerun(run.campaign, ANOTHER_LEADS)
    del old.summary["roster"], old.advice["short_of_goal"]
    old.save()

    page = viewer.get(address(run)).text
    assert "The advice at the time: Replacing 1 account adds 100%" in page
    assert "<b>Entered</b> &lt;i&gt;" in page
    assert "<b>Left</b> ana" in page

    Run.objects.filter(pk=old.pk).update(advice=old.advice | {"verdict": "keep"})
    assert "<b>Would leave</b> ana" in viewer.get(address(run)).text


def test_only_results_of_the_campaign_itself_are_points(owner, run):
    Run.objects.update(skips=1200, skipped_at="2031-03-04T08:00Z")
    copies(run, state="failed", error="The window is empty.", skips=0)
    reaching(run, 2, audience=6, skips=0)
    reaching(run, 1, audience=6, skips=0, repeat_of_id=run.pk, trigger="repeat")

    page = owner.read(address(run))
    assert page.count("Nothing changed</b> at 1,200 checks") == 1
    assert "The window is empty." in page
    assert f"Repeat of run {run.pk}" in page
    assert lines(owner, run) == [[3, 2]]


def test_a_new_audience_breaks_the_line_and_is_drawn_in_shares(owner, run):
    topic = owner.define_topic(owner.upload(POSTS, "posts"))
    owner.run(run.campaign.network, url=f"/campaigns/{run.campaign_id}/edit/", topic=topic.pk)

    assert lines(owner, run) == [[60], [100]]
    assert "shown as a share" in owner.read(address(run))


def test_a_long_history_costs_no_more_queries_and_keeps_its_dips(owner, run):
    def query_count():
        with CaptureQueriesContext(connection) as queries:
            assert len(owner.get(address(run)).context["entries"]) <= 20
        return len(queries)

    copies(run, 2)
    short = query_count()
    copies(run, 500, result=None)
    reaching(run, 1, audience=6)
    copies(run, 500, result=None)

    assert query_count() == short
    [line] = lines(owner, run)
    assert len(line) <= MOST_POINTS
    assert min(line) == 1


def test_a_tick_is_carried_to_another_page_if_the_run_is_the_campaigns(owner, outsider, run):
    newest, foreign = copies(run, 25)[-1], outsider.run(outsider.upload())

    page = owner.read(f"{address(run)}?page=2&run={newest.pk}&run={foreign.pk}&run=x")

    assert f'value="{newest.pk}" checked' in page
    assert page.count(" checked") == 1


def test_a_campaign_without_runs_says_so(owner, run):
    twin = duplicate(run.campaign)

    assert "has not run yet" in owner.read(f"/campaigns/{twin.pk}/history/?page=x")
