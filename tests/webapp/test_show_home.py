import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.webapp.histories import copies, reaching
from tests.webapp.member import POSTS, STARS, duplicate, file, work
from tests.webapp.rosters import BY, decide, mark, rerun
from tests.webapp.scheduling import stars, unexplained  # noqa: F401
from webapp.campaigns import operations
from webapp.campaigns.models import Campaign, Listing, Schedule
from webapp.clients.models import Client
from webapp.datasets.operations import add_files
from webapp.jobs.models import Job
from webapp.jobs.operations import cancel
from webapp.results.overview.run_figures import figures_of
from webapp.rosters import operations as rosters
from webapp.rosters.models import Entry, Roster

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

    assert figures_of(run.campaign.results())[-1].interval == "3.5 to 4.5"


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
@pytest.mark.parametrize(
    ("decision", "reach", "trend"), [(rosters.adopt, 4, "No clear"), (rosters.dismiss, 2, "Down")]
)
def test_a_proposal_comes_first_until_it_is_decided(owner, run, decision, reach, trend):
    owner.run(owner.upload(), name="Newer")
    rerun(run.campaign, EVE_LEADS)

    page = owner.read("/")
    assert page.index("Spring") < page.index("A re-plan adds 100%") < page.index("Newer")
    assert "<strong>1</strong> other account" in page.partition("Newer")[0]
    decide(run.campaign, "switch", decision)
    card = board(owner).cards[1]
    assert (card.alerts, card.figures.reach) == ([], reach)
    assert card.change.text.startswith(trend)


def test_a_proposal_outlasts_later_runs_and_what_ifs_change_nothing(owner, run):
    campaign = rerun(run.campaign, EVE_LEADS).campaign
    assert rerun(campaign).advice["verdict"] == "keep"
    campaign.k = 2
    operations.try_settings(campaign)
    work()

    assert alerts(owner) == ["Switch"]
    assert "Reach in the last 3 runs: 4.0; 2.0; 2.0" in owner.read("/")


def test_a_card_shows_who_signed_and_the_money_left(owner):
    network = owner.upload(stars(ana=9, ben=5))
    campaign = owner.run(network, aim="budget", budget="700", default_fee="300").campaign
    mark(campaign, "signed", "ana", fee=350)
    assert "<b>1 of 2</b> signed · 350 left of 700" in owner.read("/")
    assert alerts(owner) == []

    mark(campaign, "signed", "ben", fee=400)
    assert "<b>2 of 2</b> signed · 50 over budget" in owner.read("/")
    assert alerts(owner) == ["Over budget"]


def test_a_changed_roster_has_no_reach_until_it_is_measured(owner, run):
    rosters.change(run.campaign, [rosters.Edit("ana", "declined")], BY)

    page = owner.read("/")
    assert "Measuring the roster" in page
    assert "hx-trigger" in page
    cancel(Job.objects.latest("pk"))
    assert alerts(owner) == ["Not checked"]
    assert "hx-trigger" not in owner.read("/")


def test_a_failure_shows_beside_the_last_result_until_a_run_succeeds(owner, run):
    copies(run, state="failed", error="The window is <empty>.")
    copies(run, state="cancelled")

    page = owner.get("/").text
    assert "The window is &lt;empty&gt;." in page
    assert "<b>60%</b> of the rest" in page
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
    duplicate(run.campaign)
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
    mark(run.campaign, "declined", "eve")
    roster = Roster.objects.values().get() | {"id": None}

    def queries_with(count):
        while Campaign.objects.count() < count:
            twin = duplicate(run.campaign)
            Schedule.objects.get_or_create(campaign=twin, defaults={"every": "change"})
            twin.exclude = Listing.objects.create(team=twin.team, text=twin.exclude.text)
            twin.client = Client.objects.create(team=twin.team, name=f"Client {twin.pk}")
            twin.save()
            basis = copies(run, 3, campaign_id=twin.pk)[-1]
            Roster.objects.create(**roster | {"campaign_id": twin.pk, "run_id": basis.pk})
            Entry.objects.create(campaign=twin, account="fay", status="signed", fee=1, position=1)
            copies(run, state="failed", campaign_id=twin.pk)
        with CaptureQueriesContext(connection) as queries:
            page = owner.read("/")
        assert page.count("<svg") == page.count("See the proposal") == count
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


def add(run, name, client=None, **fields):
    team, network = run.team, run.campaign.network
    client = client and Client.objects.get_or_create(team=team, name=client)[0]
    return Campaign.objects.create(team=team, network=network, name=name, client=client, **fields)


def listed(member, address="/"):
    """The headings of groups and campaigns, from the top."""
    headings = re.findall(r"<h[23].*?</h[23]>", member.read(address))
    return [re.sub("<.*?>", "", each).strip() for each in headings]


def test_decisions_come_first_and_then_each_client(owner, run):
    assert "client" not in owner.read("/").lower()
    rerun(run.campaign, EVE_LEADS)
    copies(run, state="failed", campaign_id=add(run, "Broken", "Zed").pk)
    add(run, "Shoes", "adidas"), add(run, "Own"), add(run, "Tea", "Zed")
    copies(run, state="failed", campaign_id=add(run, "Over", "Zed", ends_on="2020-01-01").pk)

    assert listed(owner) == [
        "Needs attention 2", "Spring", "Broken",
        "adidas", "Shoes", "Zed", "Tea", "Over", "No client", "Own",
    ]  # fmt: skip
    zed = Client.objects.get(name="Zed").get_absolute_url()
    assert listed(owner, zed) == ["Needs attention 1", "Broken", "Other campaigns", "Tea", "Over"]


def test_a_search_takes_words_in_any_order_case_and_accent(owner, run):
    add(run, "Été 100%", "Ωμέγα"), add(run, "Été", archived=True)
    operations.start_run(run.campaign)

    assert listed(owner, "/?q=ΩΜΕΓΑ+ete") == listed(owner, "/?q=%25") == ["Ωμέγα", "Été 100%"]
    assert listed(owner, "/?q=ete")[-1] == "Été"
    assert "No campaign matches “<bdi>winter</bdi>”" in owner.read("/?q=winter")
    assert 'hx-vals="{"q": "spring"}"' in owner.read("/?q=spring")


def test_among_many_campaigns_clients_are_only_named_and_each_can_be_reached(owner, run):
    for number in range(50):
        add(run, f"No. {number}", ["Acme", None][number % 2])

    assert listed(owner)[:3] == ["Clients", "No client", "No. 49"]
    assert "<p>25 campaigns</p>" in owner.read("/")
    assert "These are 20 of 26" in owner.read("/")
    assert len(listed(owner, "/?all=")) == 2 + 51
    assert len(listed(owner, f"/clients/{Client.objects.get().pk}/?all=")) == 1 + 25
    assert listed(owner, "/?q=acme+48") == ["Acme", "No. 48"]
