import json

import pytest
from django.urls import reverse

from tests.webapp.histories import copies
from tests.webapp.member import POSTS, duplicate, file, text, work
from webapp.campaigns import operations
from webapp.datasets.operations import add_files
from webapp.results.overview.charts import MOST_LINES


@pytest.fixture
def run(owner):
    return owner.run(owner.upload(name="Fans"), name="Spring")


def runs(member, *picked, more=""):
    return member.get("/runs/compare/?" + "&".join(f"run={r.pk}" for r in picked) + more)


def campaigns(member, *picked):
    return member.get("/campaigns/compare/", {"campaign": [r.campaign_id for r in picked]})


def lines(response):
    return [trace for trace in response.context["chart"].figure["data"] if "fill" not in trace]


def members(response):
    groups = response.context["groups"]
    return {each.name: [(row.name, row.before, row.after) for row in each.rows] for each in groups}


def test_two_runs_show_who_moved_and_only_what_differed(owner, viewer):
    first = owner.run(owner.upload(name="Fans"), k=2)
    add_files(first.campaign.network, [file("source,target\nana,ben\nzed,cam\nzed,dee\nzed,fay\n")])
    second = operations.start_run(first.campaign)
    work()

    page = runs(viewer, second, first)

    assert members(page) == {
        "entered": [("zed", None, 1)],
        "left": [("eve", 2, None)],
        "stayed": [("ana", 1, 2)],
    }
    assert [row[0] for row in page.context["differences"]] == ["Network"]
    assert "no clear change" in text(page)
    assert "1 account entered, 1 left and 1 stayed" in text(page)
    assert not page.context["warning"]


def test_accounts_against_weights_come_with_a_warning(owner, run):
    topic = owner.define_topic(owner.upload(POSTS, "posts"))

    page = runs(owner, run, owner.run(run.campaign.network, topic=topic.pk))

    assert "not in the same units" in text(page)
    assert [line["y"] for line in lines(page)] == [[66.6667], [100]]


def test_long_lists_are_paged_and_thinned(owner, run):
    def with_seeds(start):
        curve = [{"k": k, "reach": k, "low": k, "high": k} for k in range(1, 20_001)]
        seeds = [f"n{number}" for number in range(start, start + 20_000)]
        return copies(run, result=run.result | {"seeds": seeds, "curve": curve})[0]

    page = runs(owner, with_seeds(0), with_seeds(5000), more="&stayed=600")

    assert "5,000 accounts entered, 5,000 left and 15,000 stayed" in text(page)
    assert members(page)["stayed"][-1] == ("n19999", 20_000, 15_000)
    assert len(page.content) < 200_000


def test_campaigns_on_one_audience_are_compared_in_accounts(owner, run):
    page = campaigns(owner, run, owner.run(run.campaign.network, k=2, name="<b>Wide"))

    assert not page.context["warning"]
    assert page.context["chart"].rows == [("1", ["4.0", "4.0"]), ("2", ["", "6"])]
    assert [line["name"] for line in lines(page)] == ["Spring", "&lt;b&gt;Wide"]
    assert "“<b>Wide” reaches the largest share" in text(page)
    assert "<b>Wide" not in page.text


def test_different_audiences_are_compared_as_shares(owner, run):
    page = campaigns(owner, run, owner.run(owner.upload("source,target\na,b\nc,d\n")))

    assert "share of its own audience" in text(page)
    assert [line["y"] for line in lines(page)] == [[66.6667], [50]]


def test_equal_campaigns_have_no_winner_and_differ_without_colour(owner, run):
    twins = [duplicate(run.campaign) for _ in range(MOST_LINES - 1)]

    page = campaigns(owner, run, *(copies(run, campaign_id=twin.pk)[0] for twin in twins))

    assert "too close to tell apart" in text(page)
    assert len({line["name"] for line in lines(page)}) == MOST_LINES
    assert len({json.dumps(line["marker"]) for line in lines(page)}) == MOST_LINES


def test_what_has_no_result_is_named(owner, run):
    [failed], idle = copies(run, state="failed"), duplicate(run.campaign)
    address = f"/campaigns/compare/?campaign={run.campaign_id}&campaign={idle.pk}"
    other = owner.run(run.campaign.network)

    assert f"Run {failed.pk} has no result" in text(runs(owner, run, failed))
    assert f"no result yet for “{idle}”" in owner.read(address)
    assert "Left out, with no result" in owner.read(f"{address}&campaign={other.campaign_id}")


@pytest.mark.parametrize("noun", ["run", "campaign"])
def test_bad_ids_get_a_clear_page(owner, noun):
    for ids, said in [
        ([], "You picked none"),
        ([1, 1], "You picked 1"),
        (range(1, 10), "You picked 9"),
        *(([1, bad], "not its number") for bad in ("x", "", "-1", "²", "9" * 30)),
        ([98, 99], f"Your team has no {noun} 98"),
    ]:
        assert said in text(owner.get(f"/{noun}s/compare/", {noun: list(ids)}))


def test_another_teams_ids_look_like_missing_ones(outsider, run):
    own = outsider.run(outsider.upload())

    for page in (runs(outsider, own, run), campaigns(outsider, own, run)):
        assert page.status_code == 404
        assert "Spring" not in page.text


def test_pages_that_give_reach_say_what_it_counts(owner):
    network = owner.upload()
    topic = owner.define_topic(owner.upload(POSTS, kind="posts"))
    plain, weighted = owner.run(network), owner.run(network, topic=topic.pk)
    pair = f"?campaign={plain.campaign_id}&campaign={weighted.campaign_id}"
    in_weight = "is in audience weight, in which an account counts by how often it posts about"

    compared = owner.read(reverse("compare-campaigns") + pair)
    assert "counts accounts, with the recruits themselves included" in compared
    assert in_weight in compared
    assert in_weight in owner.read(f"/runs/{weighted.pk}/evidence/")
    owner.post(reverse("campaign-run", args=[weighted.campaign_id]))
    work()
    assert "Recruits included, and keener accounts count for more" in owner.read("/")
