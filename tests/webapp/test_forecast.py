import csv
import io

import pytest
from python_calamine import CalamineWorkbook

from engine.planning.notes import BURST, MEANING
from engine.utils.notes import dump_notes, load_notes
from tests.webapp.member import work
from tests.webapp.weeks import EVENTS, START, WEEK, log, reactors
from webapp.campaigns.forecasts import dates, people, span
from webapp.campaigns.models import Run
from webapp.campaigns.operations import repeat_run, start_run
from webapp.campaigns.snapshot import inputs_of, question_of
from webapp.datasets.operations import Material, make_network
from webapp.rosters.tasks import tend
from webapp.teams.outbox import deliver

WEEK_AHEAD = {"probabilities": "forecast", "horizon": "1", "horizon_unit": "w", "k": 2}


def test_the_form_opens_with_a_forecast_only_where_there_is_history(owner):
    timed, timeless = owner.upload(log(7)), owner.upload()

    initial = owner.get(f"/campaigns/new/?network={timed.pk}").context["form"].initial
    assert (initial["probabilities"], initial["horizon"], initial["horizon_unit"]) == (
        ("forecast", "7", "d")
    )
    form = owner.get(f"/campaigns/new/?network={timeless.pk}").context["form"]
    assert form.initial["probabilities"] == ""
    assert "has no times" in form.history_hint()

    def refusal(network, **fields):
        return owner.send_campaign(network, **WEEK_AHEAD | fields).context["form"].errors

    assert "has no times" in refusal(timeless)["probabilities"][0]
    assert "needs 10 weeks of history" in refusal(timed, horizon="5")["horizon"][0]
    assert "must be a number" in refusal(timed, horizon="0")["horizon"][0]
    assert "whole number from 1" in refusal(timed, steps="0")["steps"][0]


def test_an_assumed_rule_drops_the_horizon_and_points_to_the_forecast(owner):
    run = owner.run(owner.upload(log(7)), **WEEK_AHEAD | {"probabilities": "in-degree"})

    assert (run.campaign.horizon, run.request["horizon"]) == ("", None)
    assert "compares lists and is not a head count" in owner.read(run)
    assert "Use the forecast instead" in owner.read(run)
    edit = owner.get(f"/campaigns/{run.campaign_id}/edit/?forecast").context["form"]
    assert (edit.initial["probabilities"], edit.initial["horizon"]) == ("forecast", "7")


def test_a_deadline_binds_the_run_and_makes_another_question(owner):
    chain = owner.upload("source,target\nana,ben\nben,cam\ncam,dee\n")
    free = owner.run(chain, include="ana")
    bound = owner.run(chain, url=f"/campaigns/{free.campaign_id}/edit/", include="ana", steps=2)

    assert (free.result["reach"], bound.result["reach"]) == pytest.approx((4, 3), abs=0.1)
    assert bound.advice is None
    assert "At most 2 steps" in owner.read(bound)
    assert "Use the forecast instead" not in owner.read(bound)


def test_a_run_stored_without_the_new_fields_is_the_same_question_and_result(owner):
    old = owner.run(owner.upload())
    for name in ("horizon", "steps"):
        del old.request[name]
    for name in ("steps", "forecast", "backtest"):
        del old.result[name]
    old.save()

    assert inputs_of(start_run(old.campaign)) == inputs_of(old)
    repeat = repeat_run(old)
    work()
    assert Run.objects.get(pk=repeat.pk).summary["same_as_original"]


def test_every_page_and_export_tells_the_forecast(owner):
    run = owner.run(owner.upload(log(7)), **WEEK_AHEAD)
    address, forecast = run.get_absolute_url(), run.result["forecast"]
    count, low, high = (round(forecast[name]) for name in ("reach", "low", "high"))
    sentence = (
        f"About {count} people are expected to react directly to these 2 accounts within 1 week, "
        f"from 19 Feb to 26 Feb 2024 (80% range: {low} to {high})."
    )
    assert run.result["seeds"] == ["ana", "ben"]
    assert forecast["reach"] == pytest.approx(len(reactors(8, ["ana", "ben"])), rel=0.15)

    book = CalamineWorkbook.from_filelike(io.BytesIO(owner.get(f"{address}accounts.xlsx").content))
    method = " ".join(str(value) for _, value in book.get_sheet_by_name("Method").to_python())
    for said in (owner.read_tabs(run), owner.read(f"{address}report/"), method):
        for part in (sentence, MEANING, run.result["backtest"]["summary"]):
            assert part in said
        assert "single campaign" not in said.lower()
        assert "counts the recruits" not in said
    assert f"{count}</strong> people expected</p> <p>80% range {low} to {high}" in owner.read("/")

    chart = owner.get(f"{address}evidence/").context["backtest"]
    bars = {bar["name"]: bar["y"] for bar in chart["figure"]["data"]}
    assert bars["Our list"][-1] == len(reactors(7, ["ana", "ben"]))
    assert chart["rows"][-2][3] == str(bars["Our list"][-1])
    assert book.get_sheet_by_name("Backtest").to_python()[-1][5] == bars["Our list"][-1]

    first = forecast["curve"][0]
    moved = owner.get(f"{address}selection/?k=1").json()["parts"]["answer"]
    assert f"About {people(first['reach'])} people" in moved
    table = owner.get(f"{address}accounts.csv?k=1").content.decode("utf-8-sig")
    [row] = csv.DictReader(io.StringIO(table))
    assert float(row["people_high"]) == pytest.approx(first["high"])

    run.result |= dump_notes([*load_notes(run.result), BURST])
    run.save()
    assert owner.get(address).context["warnings"] == [BURST]

    def asking(**changes):
        return question_of(Run(network=run.network, request=run.request | changes))

    assert asking(horizon="7d", steps=1) == asking() != asking(horizon="8d")


def test_a_network_of_posts_gives_the_figure_per_post_and_a_switch_mails_the_forecast(
    owner, settings, mailoutbox
):
    # Each fan's reply is a post too. Ana writes 14 posts a week.
    rows = [f"{fan},@{author} yes,{time.isoformat()}" for fan, author, time, _ in EVENTS]
    rows += [f"ana,news {n},{(START + n * WEEK / 14).isoformat()}" for n in range(1, 140)]
    posts = owner.upload("\n".join(["author,text,time", *rows]), kind="posts")
    network = make_network(posts, Material.of(posts.current_version()))
    work()
    run = owner.run(network, **WEEK_AHEAD | {"k": 1})

    [row] = owner.get(f"/runs/{run.pk}/accounts/").context["accounts"]["rows"]
    assert float(row.per_post) == pytest.approx(len(reactors(10, ["ana"])) / 14, rel=0.15)
    assert f"A single post draws about {row.per_post} people." in owner.read(run)

    settings.EMAIL_HOST = "localhost"
    edit = f"/campaigns/{run.campaign_id}/edit/"
    later = owner.run(network, url=edit, **WEEK_AHEAD | {"k": 1, "exclude": "ana"})
    tend()
    deliver()
    [mail] = mailoutbox
    assert f"About {people(later.result['forecast']['reach'])} people are expected" in mail.body
    assert MEANING in mail.body
    assert later.result["backtest"]["summary"] in mail.body


def test_people_and_dates_are_rounded_for_reading():
    counts = (0.04, 3.26, 9.96, 147.4, 947, 1134, 23_456)
    assert [people(count) for count in counts] == [
        "0",
        "3.3",
        "10",
        "147",
        "950",
        "1,130",
        "23,000",
    ]
    estimate = {"low": 5.7, "high": 1504.2}
    assert (span(estimate, 1400), span(estimate, 1502)) == ("6 to 1,500", "5.7 to 1,504.2")
    assert people(1131, up=True) == "1,140"
    night = {"start": "2023-12-31T18:00:00+00:00", "end": "2024-01-01T06:00:00+00:00"}
    assert dates(night) == "31 Dec 2023 18:00 to 1 Jan 2024 06:00 UTC"
