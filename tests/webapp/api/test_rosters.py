import pytest

from tests.webapp.member import file, work
from tests.webapp.scheduling import stars, unexplained  # noqa: F401
from webapp.campaigns.models import Campaign
from webapp.campaigns.operations import try_settings
from webapp.jobs.models import Job
from webapp.jobs.operations import cancel

USUAL = {"ana": 40, "ben": 30, "cam": 20, "dee": 10}


@pytest.fixture
def network(api):
    return api.upload(stars(**USUAL))


@pytest.fixture
def campaign(api, network):
    api.run(campaign := api.define(network=network, k=2))
    return campaign


@pytest.fixture
def path(campaign):
    return f"campaigns/{campaign}/roster"


def statuses(roster):
    return {entry["account"]: entry["status"] for entry in roster["entries"]}


def change(api, path, *entries):
    return api("PATCH", f"{path}/entries", {"entries": entries})


@pytest.mark.postgres
def test_a_switch_outlasts_later_runs_and_is_adopted_once(api, network, campaign, path):
    api.push(network, stars(**USUAL | {"cam": 66}))
    api.run(campaign)
    assert api.result(campaign)["advice"]["verdict"] == "keep"

    roster = api("GET", path)
    (switch,) = roster["proposals"]
    assert (list(statuses(roster)), roster["reach"]["planned"]["reach"]) == (["ana", "ben"], 72)
    assert switch["sentence"] == "A re-plan adds 50%: replace 1 account."
    assert (switch["kind"], switch["gain"]) == ("switch", pytest.approx(0.5))
    assert switch["drop"] == [{"account": "ben", "why": "replaced"}]
    assert [(each["account"], each["added_reach"]) for each in switch["add"]] == [("cam", 67)]

    choice = {"proposal": switch["id"]}
    assert api("POST", f"{path}/dismiss", choice)["proposals"][0]["dismissed"]
    adopted = api("POST", f"{path}/adopt", choice)
    assert list(statuses(adopted)) == ["ana", "cam"]
    assert (adopted["state"], adopted["reach"]) == ("queued", None)
    work()
    roster = api("GET", path)
    assert (roster["state"], roster["reach"]["planned"]["reach"]) == ("done", 108)
    for decision in ("adopt", "dismiss"):
        assert api.refused("POST", f"{path}/{decision}", choice) == (409, "proposal")
    assert b'"cam","","Suggested"' in api.send("GET", f"{path}/export").content
    assert api.send("GET", f"{path}/export?format=xlsx").content.startswith(b"PK")


def test_the_script_of_release_1_0_0_still_sets_up_keeps_and_switches(api, network):
    campaign = api.define(network=network, k=2)

    def night():
        run = api.run(campaign)
        advice = api("GET", f"runs/{run}/result")["advice"]
        if not advice or advice["verdict"] != "keep":
            return api.send("GET", f"runs/{run}/export?format=csv").content.decode()
        return advice["sentence"]

    assert '2,"ben"' in night()
    assert night().endswith("keep it.")
    api.push(network, stars(**USUAL | {"cam": 66}))
    assert '1,"cam"' in night()
    assert night().endswith("keep it.")  # It holds the new list, though nobody adopted it.


def test_many_accounts_change_at_once_and_only_as_given(api, network):
    fees = {"ana": 400, "ben": 300, "cam": 200, "dee": 150}
    api.run(campaign := api.define(network=network, k=None, budget=700, fees=fees))
    path = f"campaigns/{campaign}/roster"
    signing = {"account": "@ANA", "status": "signed", "agreed_fee": 750, "note": "By mail"}
    change(api, path, signing, {"account": "ben", "status": "declined"})
    work()

    roster = api("GET", path)
    assert statuses(roster) == {"ana": "signed", "ben": "declined"}
    assert roster["money"] == {
        "budget": 700,
        "committed": 750,
        "planned": 750,
        "left": -50,
        "currency": None,
    }
    assert [note["code"] for note in roster["warnings"]] == ["signed_over_budget"]
    assert roster["reach"]["signed"]["reach"] == 41

    ana = change(api, path, {"account": "ana"})["entries"][0]
    assert (ana["status"], ana["agreed_fee"], ana["note"]) == ("signed", 750, "By mail")
    ana = change(api, path, {"account": "ana", "agreed_fee": None, "note": ""})["entries"][0]
    assert (ana["agreed_fee"], ana["note"], ana["changed_by"]) == (400, "", "owner@example.com")
    log = [(e["account"], e["by"], e["text"]) for e in api("GET", f"{path}/log")["items"]]
    assert log[0] == ("ana", "owner@example.com", "Note cleared")
    assert log[-1][1:] == (None, "Suggested by the first result")


def test_a_refused_change_changes_nothing(api, campaign, path):
    for entry, field in [
        ({"account": "zed"}, "entries"),
        ({"account": " "}, "entries"),
        ({"account": "ben", "status": "hired"}, "entries.1.status"),
        ({"account": "ben", "agreed_fee": -1}, "entries.1.agreed_fee"),
    ]:
        body = {"entries": [{"account": "ana", "status": "signed"}, entry]}
        assert api.refused("PATCH", f"{path}/entries", body) == (422, field)
    api("PATCH", f"campaigns/{campaign}", {"archived": True})
    assert api.refused("PATCH", f"{path}/entries", {"entries": body["entries"][:1]})[0] == 409
    assert set(statuses(api("GET", path)).values()) == {"suggested"}


def test_polling_ends_also_without_a_measurement(api, network, campaign, path):
    unrun = api("GET", f"campaigns/{api.define(network=network)}/roster")
    assert (unrun["state"], unrun["needs_run"], unrun["entries"]) == ("done", True, [])

    assert not change(api, path, {"account": "ana", "status": "declined"})["needs_run"]
    cancel(Job.objects.latest("pk"))
    api("PATCH", f"campaigns/{campaign}", {"k": 3})
    roster = api("GET", path)
    assert (roster["state"], roster["needs_run"]) == ("failed", True)
    assert "cancelled" in roster["error"]


def test_preferences_change_one_at_a_time(api, owner, network, campaign, path):
    owner.post(f"/datasets/{network}/", {"accounts": file("name,country\nana,PT\nben,FR\n")})
    work()
    api.run(campaign)
    assert api.refused("PATCH", path, {"columns": ["contry"]}) == (422, "columns")

    api("PATCH", path, {"adopts_automatically": True})
    roster = api("PATCH", path, {"columns": ["country"]})
    assert (roster["adopts_automatically"], roster["columns"]) == (True, ["country"])
    assert roster["entries"][0]["details"] == {"country": "PT"}
    assert api("PATCH", path, {"adopts_automatically": False})["columns"] == ["country"]


def test_a_what_if_is_adopted_by_its_run(api, network, campaign, path):
    changed = Campaign.objects.get(pk=campaign)
    changed.k = 3
    tried = {"run": try_settings(changed).pk}
    assert api.refused("POST", f"{path}/adopt", tried) == (409, "run")
    work()

    other = f"campaigns/{api.define(network=network)}/roster/adopt"
    assert api.refused("POST", other, tried) == (422, "run")
    for body in ({}, tried | {"proposal": "1"}):
        assert api.refused("POST", f"{path}/adopt", body) == (422, "proposal")
    assert list(statuses(api("POST", f"{path}/adopt", tried))) == ["ana", "ben", "cam"]
    assert api("GET", f"campaigns/{campaign}")["k"] == 3
    assert api.refused("POST", f"{path}/adopt", tried) == (409, "run")


def test_the_do_not_contact_list_rules_accounts_out(api, path):
    (blocked,) = api("POST", "do-not-contact", {"accounts": ["ana", "@ANA"], "reason": "Rival"})
    assert api("POST", "do-not-contact", {"accounts": ["ana"]}) == []
    assert api("GET", "do-not-contact")["items"] == [blocked]
    assert (blocked["account"], blocked["reason"]) == ("ana", "Rival")
    assert statuses(api("GET", path))["ana"] == "ruled_out"

    back = {"entries": [{"account": "ana", "status": "contacted"}]}
    assert api.refused("PATCH", f"{path}/entries", back) == (422, "entries")
    api("DELETE", f"do-not-contact/{blocked['id']}")
    assert statuses(api("PATCH", f"{path}/entries", back))["ana"] == "contacted"
