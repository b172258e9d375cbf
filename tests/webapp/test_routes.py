"""Walks the URL table in every role, so that a new route cannot be forgotten.

A route is private, and closed to viewers' changes, unless it is listed here or in `walk`. The API's
operations have their own walk, in `api/`.
"""

import re
from contextlib import contextmanager
from itertools import product

import pytest
from django.apps import apps
from django.db import transaction
from django.db.models import Model
from django.http import QueryDict
from django.test import Client

from tests.conftest import ROOT
from tests.webapp.member import Member
from tests.webapp.walk import addresses_of, furnish, scripts_in
from webapp.campaigns.models import Campaign
from webapp.topics.models import Topic

OWN_ACCOUNT = {"account", "password-change", "token-new"}
OWNERS_ONLY = {
    "team-rename", "invitation-new", "invitation-withdraw", "member-role", "member-remove",
    "member-reset-link", "token-revoke", "team-mail",
}  # fmt: skip
FORMS = {
    "dataset-new", "dataset-delete", "draft", "topic-new", "topic-edit", "topic-delete",
    "campaign-new", "campaign-edit", "campaign-schedule", "campaign-delete", "run-score",
    "roster-import", "roster-preferences", "client-new", "client-edit", "client-delete",
    "dataset-prune",
    "campaign-duplicate",
}  # fmt: skip
REFUSED = (403, 404)


@pytest.fixture
def things(owner):
    return furnish(owner, "Secret")


@pytest.fixture
def addresses(things):
    return addresses_of(things)


def everything():
    models = (model for model in apps.get_models() if model.__module__.startswith("webapp"))
    return {model: list(model.objects.order_by("pk").values()) for model in models}


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def is_about_a_thing(address):
    return any(character.isdigit() for character in address)


def test_a_stranger_is_sent_to_sign_in(client, addresses):
    for address in addresses.values():
        for response in (client.get(address), client.post(address)):
            assert response.url.startswith("/sign-in/"), address


@pytest.mark.parametrize("role", ["owner", "analyst"])
@pytest.mark.postgres
def test_owners_and_analysts_are_let_in(owner, role, addresses):
    member = Member("member@example.com", owner.team, role)
    for name, address in addresses.items():
        with undone():
            response = member.get(address)
            response = member.post(address) if response.status_code == 405 else response
        closed = role == "analyst" and name in OWNERS_ONLY
        assert response.status_code in (REFUSED if closed else (200, 302)), address
        assert "default-src 'self';" in response["Content-Security-Policy"]
        assert "script-src" not in response["Content-Security-Policy"]
        if "html" in response["Content-Type"]:
            assert not scripts_in(response.text), address


def test_a_viewer_reads_everything_and_changes_nothing(owner, viewer, addresses):
    owner.get(addresses["card"])  # Whoever first opens a card starts the work on it.
    before = everything()
    for name, address in addresses.items():
        allowed = (
            (403,) if name in FORMS else (403, 405) if name in OWNERS_ONLY else (200, 302, 405)
        )
        assert viewer.get(address).status_code in allowed, address
        if name not in OWN_ACCOUNT:
            assert viewer.post(address).status_code in REFUSED, address
    assert everything() == before


def test_another_team_finds_nothing_and_changes_nothing(outsider, addresses):
    before = everything()
    for address in addresses.values():
        page = outsider.get(address)
        assert b"secret" not in page.content.lower(), address
        if is_about_a_thing(address):
            assert page.status_code in (404, 405), address
            assert outsider.post(address).status_code in (404, 405), address
    assert everything() == before


def test_a_share_link_is_the_same_in_every_role_and_opens_nothing_else(
    owner, viewer, outsider, client, things, addresses
):
    analyst = Member("member@example.com", owner.team, "analyst")
    page = client.get(things["shared"][0])
    before = everything()
    for visitor in (client, outsider, viewer, analyst, owner):
        assert visitor.get(things["shared"][0]).text == page.text
        for address in things["shared"]:
            assert visitor.get(address).status_code == 200, address
            assert visitor.post(address).status_code == 405, address
    assert everything() == before

    token = things["shared"][0].split("/")[2]
    assert client.get("/api/v1/runs", HTTP_AUTHORIZATION=f"Bearer {token}").status_code == 401
    assert client.get(f"/join/{token}/").status_code != 200
    for address in addresses.values():
        assert client.get(address).url.startswith("/sign-in/"), address


def test_another_teams_ids_are_refused_in_forms(outsider, things):
    own, theirs = outsider.upload(), {noun: things[noun].pk for noun in ("datasets", "topics")}
    answers = [
        outsider.send_campaign(things["datasets"]),
        outsider.send_campaign(own, topic=theirs["topics"]),
        outsider.send_campaign(own, client=things["clients"].pk),
        outsider.post("/topics/new/", {"source": things["posts"].pk, "keywords": "running"}),
        outsider.get(f"/campaigns/new/?network={theirs['datasets']}&topic={theirs['topics']}"),
        outsider.get(f"/topics/new/?source={things['posts'].pk}"),
    ]

    assert [(each.status_code, b"Secret" in each.content) for each in answers] == [(200, False)] * 6
    assert not Campaign.objects.filter(team=outsider.team).exists()
    assert not Topic.objects.filter(team=outsider.team).exists()


@pytest.mark.slow
def test_no_parameter_of_any_route_reaches_another_teams_things(things, monkeypatch):
    """Whatever name a view looks up in its query or form, it is given another team's id."""
    before = everything()
    theirs = {(model, row["id"]) for model, rows in before.items() for row in rows}
    prober = Member("prober@example.com")
    addresses, asked, loaded = addresses_of(furnish(prober, "Own")), set(), set()

    def load(model, *row, from_db=Model.from_db.__func__):
        thing = from_db(model, *row)
        loaded.add((model, thing.pk))
        return thing

    def answer(query, name):
        asked.add(name)
        return str(pk)

    monkeypatch.setattr(Model, "from_db", classmethod(load))
    monkeypatch.setattr(QueryDict, "__getitem__", answer)
    monkeypatch.setattr(QueryDict, "getlist", lambda query, name, *_: [answer(query, name)])
    every_name = set()
    for address, method in product(addresses.values(), ("GET", "POST")):
        asked.clear()
        for pk in sorted({pk for _, pk in theirs}):
            with undone():
                page = prober.generic(method, address)
                assert loaded & theirs == set(), (method, address, pk)
                assert b"Secret" not in page.content, (method, address, pk)
                if method == "POST" and page.status_code == 302:
                    now = everything()
                    assert all(row in now[model] for model in before for row in before[model])
            if not asked:
                break
        every_name |= asked
    assert loaded
    assert {"network", "topic", "source", "fees_kept", "remove", "run", "version"} <= every_name


def test_no_template_has_inline_script():
    templates = list((ROOT / "templates").rglob("*.html"))
    assert templates
    for template in templates:
        markup = re.sub(r"{%.*?%}|{#.*?#}", " ", template.read_text())
        assert not scripts_in(markup), template
        assert not re.search(r"\|\s*safe|autoescape off", template.read_text()), template


@pytest.mark.parametrize(
    "markup",
    ["<script>x</script>", "<a onclick=x>", "<a href=' JavaScript:x'>", "<a hx-on:click=x>"],
)
def test_inline_script_is_recognised(markup):
    assert scripts_in(markup)


def test_no_change_is_taken_without_a_csrf_token(owner, addresses):
    forger, before = Client(enforce_csrf_checks=True), everything()
    forger.cookies = owner.cookies
    for address in addresses.values():
        assert forger.post(address).status_code == 403, address
    assert everything() == before


@pytest.mark.postgres
def test_health_says_what_is_down(client, db):
    response = client.get("/healthz")

    assert response.status_code == 503
    assert response.json() == {"database": True, "broker": False, "worker": False, "disk": True}
