"""Campaigns, their schedules and their runs."""

from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from tests.webapp.member import STARS, file, work
from webapp.campaigns import listings
from webapp.campaigns.models import Listing, Run
from webapp.jobs.models import Job


def test_a_campaign_has_the_defaults_of_the_form_and_does_not_run(api, owner):
    campaign = api("POST", "campaigns", {"network": api.upload(name="Stars"), "k": 2})

    initial = owner.get("/campaigns/new/").context["form"].initial
    for name in ("model", "prove", "algorithm", "epsilon", "delta", "random_seed", "ignore_fees"):
        assert campaign[name] == initial[name]
    assert (campaign["name"], campaign["switch_threshold"]) == ("Everyone in Stars", 0.03)
    assert (campaign["latest_result"], api("GET", "runs")["count"]) == (None, 0)


@pytest.mark.parametrize(
    ("asked", "seeds", "cost"),
    [
        ({"exclude": ["ana"]}, ["eve"], None),
        ({"k": 2, "include": ["fay"], "candidates": ["ben"]}, ["fay", "ben"], None),
        ({"k": None, "goal": 6}, ["ana", "eve"], None),
        ({"k": None, "goal": "50%"}, ["ana"], None),
        ({"k": None, "budget": 2, "fees": {"ana": 1000, "eve": 1.125}}, ["eve"], 1.125),
    ],
)
def test_the_settings_decide_the_list(api, asked, seeds, cost):
    result = api.result(api.define(**asked))

    assert (result["seeds"], result["cost"]) == (seeds, cost)


def test_names_and_fees_come_back_as_they_were_given(api):
    names = ["user", "Lee, Ana", 'say "hi"', "#tag", "=1+1", "007", "a;b|c", "Ωmega", "9" * 19]
    fees = dict(zip(["ana", *names], [1.125, 0, 1e-7, 1e15, 1000, 2.5, 3, 4, 5, 6], strict=True))

    campaign = api("GET", f"campaigns/{api.define(exclude=names, fees=fees)}")

    assert (campaign["exclude"], campaign["fees"], campaign["include"]) == (names, fees, None)


def test_names_that_pasting_would_tidy_stay_as_they_are_even_through_the_form(api, owner):
    names = ["- ana", "@ana @eve", "two\nlines", "a\r\nb", '"', "#N/A", "1.0", "1E+17", " 007 "]
    fees = dict.fromkeys(["ben", *names], 1) | {"Total": len(names) + 1}
    network = owner.upload()
    campaign = api.define(network=network.pk, exclude=names, fees=fees, default_fee=1)
    page = f"/campaigns/{campaign}/edit/"
    form = owner.get(page).context["form"]
    boxes = {name: "\r\n".join(form[name].value().splitlines()) for name in ("exclude", "fees")}
    boxes = {name: f"{text}\r\n" for name, text in boxes.items()}

    run = owner.run(network, url=page, default_fee=1, **boxes)

    shown = api("GET", f"campaigns/{campaign}")
    assert (shown["exclude"], list(shown["fees"].items())) == (names, list(fees.items()))
    assert run.result["seeds"] == ["ana"]  # who is not "- ana"
    owner.run(network, url=page, exclude="- eve")
    assert api("GET", f"campaigns/{campaign}")["exclude"] == ["eve"]


def test_a_blank_name_and_two_fees_for_one_account_are_refused(api):
    path = f"campaigns/{api.define()}"
    for name in (" ", "@"):
        assert api.refused("PATCH", path, {"exclude": ["ben", name]}) == (422, "exclude")
    assert api.refused("PATCH", path, {"fees": {"ana": 1, "@Ana": 2}}) == (422, "fees")


def test_lists_are_parsed_once_and_those_of_release_1_mean_the_same(api, owner, monkeypatch):
    fees = {"fees_file": file("account,fee\nana,9\neve,6\neve,6\n"), "fees": "ben, 2\n@Ana, 8"}
    lists = {"exclude": "ana, zed, zed", "exclude_file": file("handle\ncam\n")}
    campaign = owner.run(owner.upload(), **fees, **lists).campaign_id

    def meaning():
        result = Run.objects.get(pk=api.run(campaign)).result
        shown = api("GET", f"campaigns/{campaign}")
        return shown["fees"], shown["exclude"], result["seeds"], result["coded_notes"]

    with monkeypatch.context() as patch:
        patch.delattr(listings, "_read")
        parsed = meaning()
    Listing.objects.update(parsed=None)

    assert parsed == meaning()
    assert parsed[:3] == ({"ana": 9, "eve": 6, "ben": 2, "@Ana": 8}, ["cam", "ana", "zed"], ["eve"])
    assert "In the pasted accounts: Left out 1 repeated name." in [n["text"] for n in parsed[3]]


def test_a_list_from_the_browser_is_shown_unless_it_cannot_be_read(api, owner):
    run = owner.run(owner.upload(), exclude="ben", exclude_file=file("cam\ndee\n"))
    path = f"campaigns/{run.campaign_id}"

    assert api("GET", path)["exclude"] == ["cam", "dee", "ben"]
    Listing.objects.update(parsed=None, text='"unclosed')
    assert "exclude" not in api("GET", path)


def test_a_patch_changes_only_what_it_names(api):
    path = f"campaigns/{api.define(model='lt', exclude=['ben'], include=['eve'])}"
    before = api("GET", path)

    assert api.refused("PATCH", path, {"k": 99, "archived": True}) == (422, "k")
    changes = {"k": 2, "include": None, "switch_threshold": 0.1}
    assert api("PATCH", path, changes) == api("GET", path) == before | changes


def test_a_schedule_is_set_paused_and_removed(api):
    path = f"campaigns/{api.define()}/schedule"
    timing = {"every": "weekly", "weekday": "sunday", "time": "06:30", "time_zone": "Asia/Tokyo"}

    schedule = api("PUT", path, timing)

    due = datetime.fromisoformat(schedule["next_run_at"]).astimezone(ZoneInfo("Asia/Tokyo"))
    assert f"{due:%A %H:%M}" == "Sunday 06:30"
    assert api("GET", path) == api("GET", "campaigns")["items"][0]["schedule"] == schedule | timing
    assert api("PUT", path, timing | {"paused": True})["next_run_at"] is None
    for field, value in {"time_zone": "Mars/Base", "time": "24:00", "day": 32}.items():
        assert api.refused("PUT", path, timing | {field: value}) == (422, field)
    api("DELETE", path)
    assert api.refused("GET", path) == (404, None)


def test_an_archived_campaign_does_not_run(api):
    campaign = api.define()
    api("PUT", f"campaigns/{campaign}/schedule", {"every": "daily"})

    archived = api("PATCH", f"campaigns/{campaign}", {"archived": True})

    assert archived["schedule"]["next_run_at"] is None
    assert api("GET", "campaigns?archived=false")["count"] == 0
    assert api.refused("POST", "runs", {"campaign": campaign}) == (409, None)
    assert api("PATCH", f"campaigns/{campaign}", {"archived": False})["schedule"]["next_run_at"]


def test_a_run_is_started_once_polled_and_cancelled(api):
    body = {"campaign": api.define()}
    run = api("POST", "runs", body)
    path = f"runs/{run['id']}"

    assert (run["state"], api("POST", "runs", body)["id"]) == ("queued", run["id"])
    Job.objects.filter(kind="run").update(state="running", stage="Sampling", share_done=0.25)
    assert api("GET", path) == run | {"state": "running", "stage": "Sampling", "progress": 0.25}
    assert api("POST", f"{path}/cancel")["state"] == "cancelled"
    for method, action in (("GET", "result"), ("GET", "export"), ("POST", "repeat")):
        assert api.refused(method, f"{path}/{action}") == (409, None)
    assert [api("GET", f"runs?state={s}")["count"] for s in ("cancelled", "done")] == [1, 0]


def test_a_failed_run_says_why(api):
    run = api("GET", f"runs/{api.run(api.define(probabilities='file'))}")

    assert run["state"] == "failed"
    assert "probability rule" in run["error"]


def test_new_data_brings_advice_and_pruning_ends_repeats_but_not_results(api):
    network = api.upload()
    campaign = api.define(network=network)
    first = api.run(campaign)
    api.push(network, STARS + "".join(f"eve,fan{i}\n" for i in range(6)))

    result = api.result(campaign)
    repeat = api("POST", f"runs/{first}/repeat")
    work()

    assert (result["seeds"], result["reach"], result["audience"]) == (["eve"], 8, 12)
    advice = result["advice"]
    assert (advice["verdict"], advice["previous_run"]) == ("switch", first)
    assert (advice["entered"], advice["left"]) == (["eve"], ["ana"])
    assert advice["sentence"].startswith("Replacing 1 account adds")
    latest = api("GET", f"runs/{api('GET', f'campaigns/{campaign}')['latest_result']}")
    assert (latest["verdict"], latest["reach"]) == ("switch", 8)
    assert (repeat["repeat_of"], repeat["versions"]) == (first, [{"dataset": network, "number": 1}])

    assert api("POST", f"datasets/{network}/prune", {"keep": 1}) == {"pruned": 1}
    assert [v["kept"] for v in api("GET", f"datasets/{network}/versions")["items"]] == [True, False]
    assert api.refused("POST", f"runs/{first}/repeat") == (409, None)
    assert api("GET", f"runs/{repeat['id']}/result") == api("GET", f"runs/{first}/result")


def test_exports(api):
    path = f"runs/{api.run(api.define(k=2))}/export"

    rows = api.send("GET", f"{path}?k=1").content.decode("utf-8-sig").splitlines()

    assert [row.split(",")[1].strip('"') for row in rows] == ["account", "ana"]
    assert api("GET", f"{path}?format=json")["settings"]["request"]["random_seed"] == 1
    assert api.send("GET", f"{path}?format=xlsx").content.startswith(b"PK")
    assert b"<gexf" in api.send("GET", f"{path}?format=gexf").content
    assert api.refused("GET", f"{path}?k=3") == (422, "k")
    assert api.refused("GET", f"{path}?format=pdf") == (422, "format")
