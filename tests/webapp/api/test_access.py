"""Walks the OpenAPI schema, so that a new operation cannot be forgotten."""

import pytest
from django.db import transaction

from tests.webapp.api.script import Script, refusal
from tests.webapp.member import POSTS, STARS, Member, file
from webapp.api.routes import schema
from webapp.api.validation import ROOT

OPERATIONS = [
    (method.upper(), path.removeprefix(ROOT), operation)
    for path, methods in schema()["paths"].items()
    for method, operation in methods.items()
]


def walk(script, things, slash=""):
    """Each operation's name, method, path and response. Each is undone before the next."""
    bodies = {
        "create_network_from_posts": {},
        "prune_dataset": {"keep": 1},
        "create_topic": {"source": things["posts"], "keywords": ["bread"]},
        "update_topic": {"name": "New"},
        "create_client": {"name": "New"},
        "update_client": {"colour": "#123456"},
        "create_campaign": {"network": things["network"], "k": 1},
        "update_campaign": {"k": 2},
        "set_safety_words": {"words": ["hoax"]},
        "start_what_if": {"k": 2},
        "score_list": {"accounts": ["eve"]},
        "set_schedule": {"every": "weekly"},
        "start_run": {"campaign": things["campaigns"]},
        "update_roster": {"adopts_automatically": True},
        "update_roster_entries": {"entries": [{"account": "eve", "status": "signed"}]},
        "adopt_advice": {"proposal": things["proposal"]},
        "dismiss_advice": {"proposal": things["proposal"]},
        "create_share_link": {},
        "block_accounts": {"accounts": ["eve"]},
    }
    for method, path, operation in OPERATIONS:
        name = operation["operationId"]
        forms = {
            "create_dataset": {"file": file(STARS), "kind": "network"},
            "create_version": {"file": file(POSTS)},
        }
        address = path.format(id=things[path.split("/")[0]], number=1) + slash
        address += "?account=ana" if name == "get_card" else ""
        with transaction.atomic():
            response = script.send(method, address, bodies.get(name), forms.get(name))
            transaction.set_rollback(True)
        assert response.status_code in operation["responses"], name
        yield name, method, path, response


@pytest.mark.parametrize(("role", "slash"), [("owner", ""), ("analyst", "/")])
@pytest.mark.postgres
def test_owners_and_analysts_may_do_everything(owner, things, role, slash):
    script = Script(Member("teammate@example.com", owner.team, role))

    statuses = {name: response.status_code for name, _, _, response in walk(script, things, slash)}

    assert statuses.pop("accept_version") == 409  # Version 1 was not held back.
    assert set(statuses.values()) == {200, 201, 204}, statuses


def test_a_viewer_only_reads(viewer, things):
    for name, method, _, response in walk(Script(viewer), things):
        if method == "GET":
            assert response.status_code == 200, name
        else:
            assert refusal(response) == (403, None), name


def test_another_team_finds_nothing(outsider, things):
    script = Script(outsider)
    in_bodies = {"create_topic": "source", "create_campaign": "network", "start_run": "campaign"}
    for name, method, path, response in walk(script, things):
        assert b"Secret" not in response.content, name
        if "{id}" in path:
            assert refusal(response) == (404, "id"), name
        elif method == "GET":
            assert response.json() == {"items": [], "count": 0, "next": None}, name
        elif name not in ("create_dataset", "create_client", "block_accounts"):
            assert refusal(response) == (422, in_bodies[name])


def test_another_teams_ids_are_refused_as_absent_ones_are(outsider, things):
    script = Script(outsider)
    campaign = script.define()
    topic = script("POST", "topics", {"source": script.upload(POSTS, "posts"), "keywords": ["a"]})
    for path, field, theirs in [
        (f"campaigns/{campaign}", "network", things["network"]),
        (f"campaigns/{campaign}", "topic", things["topics"]),
        (f"campaigns/{campaign}", "client", things["clients"]),
        (f"topics/{topic['id']}", "source", things["posts"]),
    ]:
        absent, foreign = (script.send("PATCH", path, {field: pk}) for pk in (987, theirs))
        assert refusal(foreign) == (422, field)
        assert foreign.text == absent.text.replace("987", str(theirs))
    assert script.refused("GET", f"runs?campaign={things['campaigns']}") == (422, "campaign")


def test_a_stranger_gets_only_the_schema(things):
    stranger = Script()
    for name, _, _, response in walk(stranger, things):
        assert refusal(response) == (401, None), name
        assert response["WWW-Authenticate"] == "Bearer"
    for method in ("GET", "POST", "PUT", "DELETE", "OPTIONS", "TRACE"):
        for path in ("", "nowhere", "docs", "runs", "runs/x/y\n"):
            assert stranger.refused(method, path, "{not JSON") == (401, None)
    assert stranger("GET", "openapi.json")["openapi"].startswith("3.1")


def test_a_session_or_a_bad_token_lets_nobody_in(owner, api):
    assert refusal(owner.get("/api/v1/runs")) == (401, None)
    for header in ("Bearer", "Bearer é\0", f"Basic {api.token}", f"Bearer {api.token}x"):
        assert refusal(owner.get("/api/v1/runs", headers={"Authorization": header})) == (401, None)


def test_a_token_stops_with_its_membership(owner, api):
    assert api("GET", "runs")["count"] == 0
    owner.membership.delete()

    assert api.refused("GET", "runs") == (401, None)
