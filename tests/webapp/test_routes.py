"""Walks the URL table in every role, so that a new route cannot be forgotten.

A route is private, and closed to viewers' changes, unless it is listed here. The API's operations
have their own walk, in `api/`.
"""

from contextlib import contextmanager

import pytest
from django.apps import apps
from django.db import transaction
from django.test import Client
from django.urls import reverse

from tests.webapp.member import POSTS, STARS, Member, file
from webapp.campaigns.models import Campaign
from webapp.teams.models import ApiToken, Invitation
from webapp.teams.tokens import create_token
from webapp.topics.models import Topic
from webapp.urls import urlpatterns

PUBLIC = {"health", "sign-in", "sign-out", "join", "password-forgot", "password-reset", "api"}
OWN_ACCOUNT = {"account", "password-change", "token-new"}
OWNERS_ONLY = {
    "team-rename", "invitation-new", "invitation-withdraw", "member-role", "member-remove",
    "member-reset-link", "token-revoke",
}  # fmt: skip
FORMS = {
    "dataset-new", "dataset-delete", "draft", "topic-new", "topic-edit", "topic-delete",
    "campaign-new", "campaign-edit", "campaign-schedule", "campaign-delete", "run-score",
}  # fmt: skip
REFUSED = (403, 404)


@pytest.fixture
def things(owner):
    topic = owner.define_topic(owner.upload(POSTS, "posts", name="Secret"), name="Secret")
    network = owner.upload(name="Secret")
    runs = [owner.run(network, topic=topic.pk, name="Secret", prove=0.0) for _ in range(2)]
    colleague = Member("secret@example.com", owner.team, "analyst")
    create_token(colleague.membership, "Secret")
    owner.post(reverse("invitation-new"), {"role": "viewer"})
    return {
        "jobs": runs[0].job,
        "datasets": network,
        "posts": topic.source,
        "topics": topic,
        "drafts": owner.draft(file(STARS, "Secret.csv")),
        "campaigns": runs[0].campaign,
        "runs": runs[0],
        "members": colleague.membership,
        "tokens": ApiToken.objects.get(),
        "invitations": Invitation.objects.get(),
        "compare-runs": f"?run={runs[0].pk}&run={runs[1].pk}",
        "compare-campaigns": f"?campaign={runs[0].campaign_id}&campaign={runs[1].campaign_id}",
    }


@pytest.fixture
def addresses(things):
    """An address of each private route, among the owner's things, by the route's name."""

    def address(route):
        values = {"kind": "network"}
        if "pk" in route.pattern.converters:
            noun = "posts" if route.name == "dataset-network" else str(route.pattern).split("/")[0]
            values["pk"] = things[noun].pk
        path = reverse(route.name, kwargs={key: values[key] for key in route.pattern.converters})
        return path + things[route.name] if route.name.startswith("compare-") else path

    return {route.name: address(route) for route in urlpatterns if route.name not in PUBLIC}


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
def test_owners_and_analysts_are_let_in(owner, role, addresses):
    member = Member("member@example.com", owner.team, role)
    for name, address in addresses.items():
        with undone():
            response = member.get(address)
            response = member.post(address) if response.status_code == 405 else response
        closed = role == "analyst" and name in OWNERS_ONLY
        assert response.status_code in (REFUSED if closed else (200, 302)), address
        assert "default-src 'self'" in response["Content-Security-Policy"]


def test_a_viewer_reads_everything_and_changes_nothing(viewer, addresses):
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


def test_another_teams_ids_are_refused_in_forms(outsider, things):
    own, theirs = outsider.upload(), {noun: things[noun].pk for noun in ("datasets", "topics")}
    answers = [
        outsider.send_campaign(things["datasets"]),
        outsider.send_campaign(own, topic=theirs["topics"]),
        outsider.post("/topics/new/", {"source": things["posts"].pk, "keywords": "running"}),
        outsider.get(f"/campaigns/new/?network={theirs['datasets']}&topic={theirs['topics']}"),
        outsider.get(f"/topics/new/?source={things['posts'].pk}"),
    ]

    assert [(each.status_code, b"Secret" in each.content) for each in answers] == [(200, False)] * 5
    assert not Campaign.objects.filter(team=outsider.team).exists()
    assert not Topic.objects.filter(team=outsider.team).exists()


def test_no_change_is_taken_without_a_csrf_token(owner, addresses):
    forger, before = Client(enforce_csrf_checks=True), everything()
    forger.cookies = owner.cookies
    for address in addresses.values():
        assert forger.post(address).status_code == 403, address
    assert everything() == before


def test_health_says_what_is_down(client, db):
    response = client.get("/healthz")

    assert response.status_code == 503
    assert response.json() == {"database": True, "broker": False, "worker": False}
