"""Walks the URL table, so that a new route cannot be forgotten."""

import pytest
from django.urls import reverse

from tests.webapp.member import POSTS, STARS, file
from webapp.urls import urlpatterns

PUBLIC = {"health", "sign-in", "sign-out", "join"}


@pytest.fixture
def addresses(owner):
    """Each private route's name and an address of it, among the owner's things."""
    topic = owner.define_topic(owner.upload(POSTS, "posts", name="Secret"), name="Secret")
    network = owner.upload(name="Secret")
    run = owner.run(network, topic=topic.pk, name="Secret")
    things = {
        "jobs": run.job,
        "datasets": network,
        "topics": topic,
        "drafts": owner.draft(file(STARS, "Secret.csv")),
        "campaigns": run.campaign,
        "runs": run,
    }

    def address(route):
        values = {"kind": "network"}
        if "pk" in route.pattern.converters:
            thing = things[str(route.pattern).split("/")[0]]
            values["pk"] = (topic.source if route.name == "dataset-network" else thing).pk
        return reverse(route.name, kwargs={key: values[key] for key in route.pattern.converters})

    return {route: address(route) for route in urlpatterns if route.name not in PUBLIC}


def test_a_stranger_is_sent_to_sign_in(client, addresses):
    for address in addresses.values():
        for response in (client.get(address), client.post(address)):
            assert response.url.startswith("/sign-in/"), address


def test_the_owner_is_let_in(owner, addresses):
    for address in addresses.values():
        response = owner.get(address)
        response = owner.post(address) if response.status_code == 405 else response
        assert response.status_code in (200, 302), address
        assert "default-src 'self'" in response["Content-Security-Policy"]


def test_another_team_finds_nothing(outsider, addresses):
    for route, address in addresses.items():
        page = outsider.get(address)
        assert b"Secret" not in page.content, address
        if "pk" in route.pattern.converters:
            assert page.status_code in (404, 405), address
            assert outsider.post(address).status_code == 404, address


def test_health_says_what_is_down(client, db):
    response = client.get("/healthz")

    assert response.status_code == 503
    assert response.json() == {"database": True, "broker": False, "worker": False}
