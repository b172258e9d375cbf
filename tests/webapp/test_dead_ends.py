"""Every route, as a stale tab, a reload or an expired sign-in meets it. Each has a way on."""

import re
from html import unescape

import pytest
from django.contrib.sessions.models import Session
from django.test import Client

from tests.webapp.member import STARS, file, text
from tests.webapp.test_routes import addresses, everything, things, undone  # noqa: F401
from webapp.campaigns.models import Campaign
from webapp.campaigns.operations import delete_campaign
from webapp.rosters import operations as rosters

# ruff: noqa: F811

POLL = {"HX-Request": "true"}


def way_on(response):
    """The first link below the page's heading."""
    return unescape(re.search(r'<h1>.*?href="([^"]+)"', response.text, re.DOTALL)[1])


class Pages(dict):
    """Whether an address leads to a page. Many lead to the same, so each is asked for once."""

    def __init__(self, member):
        self.member = member

    def __missing__(self, address):
        page = self.member.get(address, follow=True)
        self[address] = page.status_code == 200 and "Content-Disposition" not in page
        return self[address]


@pytest.mark.slow
def test_a_wrong_method_has_a_way_on_and_signing_in_always_leads_to_a_page(
    owner, things, addresses
):
    is_page, refused = Pages(owner), 0
    for address in [*addresses.values(), "/sign-out/"]:
        assert is_page[owner.get("/sign-in/", {"next": address}).url], address
        if address.endswith("/") and (page := owner.get(address)).status_code == 405:
            assert page["Allow"] == "POST"
            assert is_page[way_on(page)], address
            refused += 1
    assert refused > 20
    assert is_page[way_on(owner.post(things["shared"][0]))]
    assert owner.get("/sign-in/", {"next": addresses["roster-adopt"]}).url == addresses["campaign"]
    assert way_on(owner.get(addresses["member-reset-link"])) == "/team/"


def test_what_is_sent_after_the_sign_in_has_ended_leads_back_to_its_page(owner, addresses):
    Session.objects.all().delete()
    before, referrer = everything(), {"Referer": "http://testserver/team/?a=1"}
    for browser in (owner, Client(enforce_csrf_checks=True)):  # The second has lost every cookie.
        for address in addresses.values():
            back = browser.post(address, headers=referrer).url
            assert back == "/sign-in/?next=%2Fteam%2F%3Fa%3D1&unsaved=1", address
            assert browser.get(address, headers=POLL).status_code == 401, address
        assert browser.post("/sign-out/").url == "/sign-in/"
    assert everything() == before

    page = owner.post(addresses["campaign-run"], headers={"Referer": "http://other/"}, follow=True)
    assert "Your sign-in had ended, so nothing was changed" in text(page)
    assert page.context["next"] == addresses["campaign"]


def test_whatever_has_been_deleted_is_said_to_be_gone(owner, things, addresses):
    """In an order in which nothing is still needed by something else."""
    delete_campaign(Campaign.objects.exclude(pk=things["campaigns"].pk).get())
    for name in ("share-link-revoke", "token-revoke", "invitation-withdraw", "member-remove",
                 "do-not-contact-remove", "draft-discard", "campaign-delete", "client-delete",
                 "topic-delete", "dataset-delete"):  # fmt: skip
        assert owner.post(addresses[name]).status_code == 302, name
    owner.post(f"/datasets/{things['posts'].pk}/delete/")

    is_page = Pages(owner)
    for address in filter(re.compile(r"/\d+/").search, addresses.values()):
        for page in (owner.post(address), owner.get(address, headers=POLL)):
            if page.status_code != 405:
                assert (page.status_code, "is not here" in page.text) == (404, True), address
                assert is_page[way_on(page)], address
    assert way_on(owner.get(addresses["draft"])) == "/datasets/"
    assert owner.get("/", headers=POLL)["HX-Refresh"]


def test_a_missing_part_is_not_taken_for_the_whole(owner):
    draft = owner.draft(file(STARS))
    page = owner.post(f"/drafts/{draft.pk}/files/", {"remove": 0})
    assert "is not here" not in page.text
    assert way_on(page) == draft.get_absolute_url()


def test_any_button_can_be_pressed_again_in_another_tab(owner, addresses):
    for address in (each for each in addresses.values() if each.endswith("/")):
        with undone():
            owner.post(address)
            assert owner.post(address).status_code in (200, 302, 404, 409), address


def test_a_refusal_that_no_view_expects_is_no_crash(owner, monkeypatch):
    campaign = owner.run(owner.upload()).campaign

    def overtaken(*arguments, save=rosters.set_preferences, **options):
        delete_campaign(Campaign.objects.get())
        save(*arguments, **options)

    monkeypatch.setattr(rosters, "set_preferences", overtaken)
    page = owner.post(f"/campaigns/{campaign.pk}/roster/options/")
    assert (page.status_code, "deleted" in page.text) == (409, True)


def test_the_other_errors_have_a_way_on(owner, viewer):
    stale = Client(enforce_csrf_checks=True)
    stale.cookies = owner.cookies
    pages = [
        owner.get("/", headers={"Host": "unknown.example"}),
        viewer.post("/team/rename/"),
        stale.post("/team/rename/"),
        owner.get("/nothing/"),
    ]
    assert [page.status_code for page in pages] == [400, 403, 403, 404]
    assert [way_on(page) for page in pages] == ["/", "/", "/team/rename/", "/"]
