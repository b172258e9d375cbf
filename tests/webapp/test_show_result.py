import csv
import io
from dataclasses import replace

import pytest

from engine.planning.result import Point, Result
from tests.webapp.member import POSTS, TABS, file, work
from tests.webapp.results import numbered, with_seeds
from webapp.jobs.models import Job
from webapp.results.figures import MOST_POINTS
from webapp.rounding import estimate, share

MARKUP = 'source,target\n=1+1,<b>ben</b>\n=1+1,"cam, ""the cook"""\n-dee,=1+1\n-dee,Zoë\n'


def rows_of(response):
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))


def test_the_page_answers_first_and_gives_its_method(owner):
    page = owner.read(owner.run(owner.upload(), k=2))

    assert "These 2 accounts reach about 4 of the 4 other accounts (100%)." in page
    assert "of what the best list of 2 could" in page
    assert "fails is at most 1 in 100. It is about the model" in page


def test_a_weighted_topic_gives_its_share_and_its_interested_accounts(owner):
    topic = owner.define_topic(owner.upload(POSTS, kind="posts"))
    page = owner.read_tabs(owner.run(owner.upload(), topic=topic.pk))

    assert "interested in “running”" in page
    assert "Interested accounts reached</h3> <b>2.0 of 2</b>" in page


def test_the_ceiling_is_rounded_up_and_the_proven_share_down(owner):
    run = owner.run(owner.upload())
    point = Point(1, 11_834, 11_716, 11_952, 12_001)
    changes = {"audience": 36_692, "ceiling": 12_001, "proven_share": 0.97899, "heads": None}
    run.result = replace(Result.from_dict(run.result), curve=[point], **changes).to_dict()
    run.save()

    page = owner.read(run)

    assert "about 11,800 of the 36,691 other accounts (32%)." in page
    assert "makes 11,800, and no list of 1 could reach more than 12,100." in page
    assert "at least 97.8%" in page


@pytest.mark.parametrize(
    ("fields", "method"),
    [
        ({"prove": "0.0"}, "by itself guarantees 53.2%"),
        ({"prove": "0.99"}, "chosen again on more samples"),
        ({"exclude": "ben"}, "Greedy choice and swaps"),
    ],
)
def test_the_papers_guarantee_is_claimed_only_for_the_papers_list(owner, fields, method):
    page = owner.read_tabs(owner.run(owner.upload(), **fields))

    assert method in page
    assert ("guarantees" in page) == ("guarantees" in method)


def test_each_chart_has_its_ceiling_its_baselines_and_a_table(owner):
    fees = "ana,10\neve,30\nben,5"
    run = owner.run(owner.upload(), aim="budget", budget="40", fees=fees)
    spend = owner.get(run.get_absolute_url()).context["chart"]
    [size] = owner.get(f"/runs/{run.pk}/evidence/").context["charts"]

    lines = ["This list", "No list can do better", "Best-connected accounts", "Random accounts"]
    for chart in (spend, size):
        traces = ["Margin of error", *lines, *["Returns flatten"] * bool(chart["knee"])]
        assert [trace["name"] for trace in chart["figure"]["data"]] == traces
        assert chart["header"][1:] == lines
    assert spend["figure"]["data"][1]["x"] == [10, 40]
    assert spend["knee"] == 1
    reach_for = {row[0]: float(row[1]) for row in spend["rows"]}
    assert [reach_for[spent] for spent in ("8", "39.20", "40")] == pytest.approx([0, 4, 6], abs=0.1)
    assert all(float(row[2]) >= float(row[1]) for row in spend["rows"] + size["rows"])


def test_why_an_account_is_on_the_list(owner):
    run = owner.run(owner.upload("source,target\nana,ben\nben,cam\ncam,dee\neve,fay\n"), k=2)
    why = owner.get(f"/runs/{run.pk}/accounts/").context["accounts"]["rows"][0].why

    assert (float(why["alone"]), float(why["lost"])) == pytest.approx((4, 4), abs=0.1)
    recovered = {other["account"]: float(other["recovers"]) for other in why["substitutes"]}
    assert recovered == pytest.approx({"ben": 3, "cam": 2, "dee": 1}, abs=0.1)
    assert "Why this account: ana" in owner.read_tabs(run)


def test_a_single_campaign_is_told_apart_from_the_average(owner):
    run = owner.run(owner.upload(), probabilities="constant", constant="0.5")
    context = owner.get(f"/runs/{run.pk}/evidence/").context
    expect, (_, halved) = context["expect"], context["scenarios"]

    # Ana and three tosses of a coin: none and all each come up once in eight.
    assert (expect["single"]["low"], expect["single"]["high"]) == ("1", "4")
    assert float(expect["average"].interval.split()[0]) == pytest.approx(2.5, abs=0.11)
    assert [step["name"] for step in expect["steps"]] == ["Recruits", "In the end"]
    assert float(halved["reach"]) == pytest.approx(1.75, abs=0.1)


def test_labels_are_shown_as_text_and_ids_are_kept(owner):
    network = owner.upload()
    table = "account,label,segment,fee\nana,=<u>Ana,<u>North,8\neve,,South,1\n"
    owner.post(network.get_absolute_url(), {"accounts": file(table)})
    work()
    run = owner.run(network, k=2)

    pages = [owner.get(f"/runs/{run.pk}/{tab}") for tab in TABS]
    page = " ".join(each.text for each in pages)
    ana, eve = rows_of(owner.get(f"/runs/{run.pk}/accounts.csv"))

    assert "=&lt;u&gt;Ana</button>" in page
    assert "<small>ana</small>" in page
    assert "&lt;u&gt;North" in page
    assert "<u>" not in page + str(pages[0].context["chart"])
    assert (ana["account"], ana["label"], eve["label"]) == ("ana", "'=<u>Ana", "")
    assert (float(eve["fee"]), float(eve["cost"])) == (1, 9)
    assert float(ana["cost_per_added_reach"]) == pytest.approx(2, abs=0.05)


def test_the_csv_lists_each_account_with_what_it_adds(owner):
    run = owner.run(owner.upload(), k=2)
    rows = rows_of(owner.get(f"/runs/{run.pk}/accounts.csv"))

    assert [(row["rank"], row["account"]) for row in rows] == [("1", "ana"), ("2", "eve")]
    assert [float(row["added_reach"]) for row in rows] == pytest.approx([4, 2], abs=0.1)


def test_names_stay_text_everywhere(owner):
    run = owner.run(owner.upload(MARKUP, name="<i>net"), k=5, name='</script><i>"\r\nx')
    page = owner.get(run.get_absolute_url())
    download = owner.get(f"/runs/{run.pk}/accounts.csv")

    assert "&lt;b&gt;ben" in page.text
    assert "<b>ben" not in page.text
    assert "<i>" not in page.text
    assert "<b>ben" not in str(page.context["chart"])
    assert "<i>" not in str(page.context["chart"])
    assert download["Content-Disposition"] == 'attachment; filename="scripti-x.csv"'
    names = {row["account"] for row in rows_of(download)}
    assert names == {"'=1+1", "'-dee", "<b>ben</b>", 'cam, "the cook"', "Zoë"}


def test_a_list_of_20000_is_paged_and_its_chart_thinned(owner):
    run = with_seeds(owner.run(owner.upload()), numbered(20_000))
    page = owner.get(f"{run.get_absolute_url()}accounts/?page=400")

    drawn = owner.get(run.get_absolute_url()).context["chart"]["figure"]["data"][1]["x"]
    assert (len(drawn), drawn[0], drawn[-1]) == (MOST_POINTS, 1, 20_000)
    assert page.context["accounts"]["rows"][-1].account == "n20000"
    assert "Why this account: n20000" in page.text
    assert len(page.content) < 200_000
    assert len(rows_of(owner.get(f"/runs/{run.pk}/accounts.csv"))) == 20_000


@pytest.mark.parametrize(("state", "words"), [("queued", "is under way"), ("failed", "failed")])
def test_the_last_good_result_is_one_click_from_a_newer_run(owner, state, words):
    good = owner.run(owner.upload())
    assert owner.post(f"/campaigns/{good.campaign_id}/run/").url == good.campaign.get_absolute_url()
    newer = good.campaign.history().first().get_absolute_url()
    Job.objects.exclude(pk__lte=good.job_id).update(state=state)

    assert f'<a href="{good.get_absolute_url()}">See the last good result' in owner.read(newer)
    assert f'<a href="{newer}">' in owner.read(good.campaign)
    assert f'A newer run {words}. <a href="{newer}">' in owner.read(good)


def test_the_picture_says_what_it_leaves_out(owner):
    star = "source,target\n" + "".join(f"hub,fan{n}\n" for n in range(100))
    page = owner.read_tabs(owner.run(owner.upload(star)))

    assert "the whole list and 30 of the 100 other accounts one link away" in page
    assert page.count("<title>fan") == page.count('<th scope="row">fan') == 30


def test_an_unfinished_run_has_no_csv(owner):
    address = owner.send_campaign(owner.upload()).url
    assert owner.get(f"{address}accounts.csv").status_code == 404


def test_an_outsider_gets_neither_page_nor_csv(owner, outsider):
    address = owner.run(owner.upload()).get_absolute_url()

    assert outsider.get(address).status_code == 404
    assert outsider.get(f"{address}accounts.csv").status_code == 404


@pytest.mark.parametrize(
    ("value", "error", "shown"),
    [
        (11_834, 118, "11,800"),
        (108.9, 1.1, "109"),
        (2.04, 0.02, "2.0"),
        (36_692, 0, "36,692"),
        (36_680, 110, "36,692"),
        (3.4, 20, "3"),
        (0.01234, 0.0001, "0.012"),
        (0, 1, "0"),
    ],
)
def test_figures_are_rounded_to_their_error_and_never_pass_the_audience(value, error, shown):
    assert estimate(value, error, most=36_692) == shown


@pytest.mark.parametrize(
    ("part", "shown"),
    [(3225, "32%"), (240, "2.4%"), (4, "0.040%"), (9990, "over 99%"), (10_000, "100%")],
)
def test_shares(part, shown):
    assert share(part, 10_000) == shown
