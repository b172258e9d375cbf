from tests.webapp.member import work
from webapp.campaigns.models import Campaign


def test_a_score_has_both_lists_and_is_no_run(api):
    campaign = api.define(exclude=["ana"])
    run = api.run(campaign)
    score = api("POST", f"campaigns/{campaign}/scores", {"accounts": ["@Ana", "zed"]})
    assert (score["state"], score["yours"], score["ours"]) == ("queued", None, None)
    work()

    score = api("GET", f"scores/{score['id']}")
    assert (score["yours"]["seeds"], round(score["yours"]["reach"])) == (["ana"], 4)
    assert (score["ours"]["seeds"], round(score["ours"]["reach"])) == (["eve"], 2)
    notes = {note["code"]: note["values"] for note in score["coded_notes"]}
    assert notes["list_not_allowed"] == {"accounts": ["ana"]}
    assert "unknown_listed_accounts" in notes
    assert [each["id"] for each in api("GET", "runs")["items"]] == [run]
    assert api.refused("GET", f"runs/{score['id']}") == (404, "id")
    assert api.refused("GET", f"scores/{run}") == (404, "id")


def test_a_score_needs_a_result_and_a_known_account(api):
    campaign = api.define()
    path = f"campaigns/{campaign}/scores"

    assert api.refused("POST", path, {"accounts": ["ana"]}) == (409, None)
    api.run(campaign)
    assert api.refused("POST", path, {"accounts": ["zed"]}) == (422, "accounts")


def test_a_what_if_leaves_the_campaign_alone_and_is_read_by_its_id(api):
    campaign = api.define()
    run = api.run(campaign)
    before = api("GET", f"campaigns/{campaign}")
    tried = api("POST", f"campaigns/{campaign}/what-ifs", {"exclude": ["ana"]})
    work()
    api("POST", f"runs/{tried['id']}/repeat")

    assert tried.keys() == api("GET", f"runs/{run}").keys()
    assert api("GET", f"runs/{tried['id']}")["what_if"]
    assert api("GET", f"runs/{tried['id']}/result")["seeds"] == ["eve"]
    assert api("GET", f"campaigns/{campaign}") == before
    assert [(e["id"], e["what_if"]) for e in api("GET", "runs")["items"]] == [(run, False)]
    assert [entry.account for entry in Campaign.objects.get().entries.all()] == ["ana"]


def test_a_what_if_is_refused_as_a_change_would_be(api):
    campaign = api.define()
    path = f"campaigns/{campaign}/what-ifs"

    assert api.refused("POST", path, {"k": 99}) == (422, "k")
    assert api.refused("POST", path, {"archived": True}) == (422, "archived")
    api("PATCH", f"campaigns/{campaign}", {"archived": True})
    assert api.refused("POST", path, {"k": 2}) == (409, None)
