"""What a share link shows and hides, and for how long. `test_routes.py` tries it in every role."""

import io
import logging
import re
import zipfile
from datetime import timedelta
from hashlib import sha256
from urllib.parse import urlsplit

import pytest
from django.contrib.sessions.models import Session
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from tests.webapp.api.script import Script
from tests.webapp.member import Member, duplicate, file, text, work
from tests.webapp.pictures import picture
from tests.webapp.rosters import mark
from tests.webapp.scheduling import stars, unexplained  # noqa: F401
from tests.webapp.walk import BY_LINK, tags_in
from webapp.campaigns.models import Campaign
from webapp.sharing.models import ShareLink

FEES = {"listed": 7319, "agreed": 6173, "total": 6173 + 7319, "budget": 91573, "own column": 4441}


@pytest.fixture
def campaign(owner):
    """It has not run."""
    return Campaign.objects.create(team=owner.team, network=owner.upload(), name="Spring", k=1)


def share(member, campaign, **choices):
    made = member.post(f"/campaigns/{campaign.pk}/share/", {"days": 30} | choices)
    assert "no-store" in made["Cache-Control"]
    return urlsplit(made.context["secret"]).path


def addresses_under(path):
    return [reverse(route.name, args=[path.split("/")[2]]) for route in BY_LINK]


def all_in(content):
    """A page, or every part of a deck or workbook, with the workbooks inside its charts."""
    if not content.startswith(b"PK"):
        return content.decode(errors="replace")
    parts = zipfile.ZipFile(io.BytesIO(content))
    return " ".join(all_in(parts.read(name)) for name in parts.namelist())


def has_sum(content, amount):
    return bool(re.search(rf"(?<![\w.]){amount // 1000},?{amount % 1000:03}(?!\w)", content))


@pytest.mark.postgres
def test_fees_and_notes_show_only_if_chosen_and_the_rest_of_the_team_never(owner, client):
    api = Script(owner)
    table = file("account,fee,rate card\nanabel,7319,4441\nevelyn,7319,4441\nzoltan,7319,4441\n")
    network = api.upload(stars(anabel=5, evelyn=4, zoltan=3), accounts=table)
    pk = api.define(network=network, k=3, budget=FEES["budget"], prove=0, name="Spring")
    api.define(network=network, name="Autumn")
    api.run(pk)
    campaign = Campaign.objects.get(pk=pk)
    links = {
        (fees, notes): share(owner, campaign, label="Dana", shows_fees=fees, shows_notes=notes)
        for fees, notes in [(False, False), (True, False), (False, True)]
    }
    entries = [
        {"account": "anabel", "status": "signed", "agreed_fee": FEES["agreed"], "note": "Haggles"},
        {"account": "zoltan", "status": "declined", "note": "Rude"},
    ]
    api("PATCH", f"campaigns/{pk}/roster/entries", {"entries": entries})
    api("PATCH", f"campaigns/{pk}/roster", {"columns": ["rate card"]})
    work()

    for (fees, notes), path in links.items():
        for address in addresses_under(path):
            content = all_in(client.get(address).content)
            assert all(name in content for name in ("Spring", "anabel", "evelyn")), address
            sums = {name for name, amount in FEES.items() if has_sum(content, amount)}
            assert sums == (set(FEES) if fees else set()), address
            assert ("Haggles" in content) == (notes and "deck" not in address), address
            private = ("zoltan", "Rude", "Autumn", "Dana", "example.com")
            assert not [word for word in private if word in content], address


def test_nothing_on_the_page_follows_from_a_hidden_fee(owner, client):
    campaign = owner.run(owner.upload(), k=2, default_fee="300", prove=0.0).campaign
    hidden, shown, pages = share(owner, campaign), share(owner, campaign, shows_fees=True), []

    for fee in (350, 9000):
        mark(campaign, "signed", "ana", fee=fee)
        pages.append((client.get(hidden).text, client.get(shown).text))

    assert [before == after for before, after in zip(*pages, strict=True)] == [True, False]


def test_the_page_has_the_clients_look_and_leads_nowhere(owner, client):
    campaign = owner.run(owner.upload(), new_client="Acme", prove=0.0).campaign
    look = {"name": "Acme", "colour": "#1a5fb4", "logo": file(picture())}
    owner.post(f"/clients/{campaign.client_id}/edit/", look)
    mark(campaign, "signed", "ana")
    path = share(owner, campaign)

    page = client.get(path)

    assert all(part in text(page) for part in ("For Acme", "#1a5fb4", "Signed"))
    assert Campaign.objects.get().client.logo_uri in page.text
    tags = tags_in(page.text)
    assert not {"form", "input"} & {tag for tag, _ in tags}
    targets = {each[name] for _, each in tags for name in ("href", "src") if name in each}
    elsewhere = {each for each in targets if not each.startswith(("/static/", "data:"))}
    assert {path + each for each in elsewhere} == set(addresses_under(path)) - {path}


def test_it_is_shown_once_and_kept_out_of_caches_referrers_and_searches(owner, client, campaign):
    path = share(owner, campaign)
    token = path.split("/")[2]
    listing = f"/campaigns/{campaign.pk}/share/"

    assert ShareLink.objects.get().token_hash == sha256(token.encode()).hexdigest()
    stored = [*ShareLink.objects.values(), *(each.get_decoded() for each in Session.objects.all())]
    assert token not in str(stored) + owner.read(listing)
    assert "never opened" in owner.read(listing)
    for address in [*addresses_under(path), "/shared/mistyped/"]:
        response = client.get(address)
        assert response.status_code == (200 if token in address else 404)
        assert "no-store" in response["Cache-Control"]
        assert response["Referrer-Policy"] == "no-referrer"
        assert "noindex" in response["X-Robots-Tag"]
        assert not response.cookies
    assert "last opened" in owner.read(listing)
    assert not duplicate(campaign).share_links.exists()


def test_a_fault_does_not_put_it_in_the_log(owner, campaign, monkeypatch):
    path, log = share(owner, campaign), io.StringIO()
    handler = next(each for each in logging.root.handlers if each.name == "stderr")
    monkeypatch.setattr(handler, "stream", log)
    monkeypatch.setattr("webapp.sharing.public_views.report_of", lambda pack: 1 / 0)

    assert Client(raise_request_exception=False).get(path).status_code == 500

    assert "Internal Server Error: /shared/[hidden]/" in log.getvalue()
    assert path.split("/")[2] not in log.getvalue()


@pytest.mark.parametrize("end", ["expiry", "revoking", "its maker's leaving", "deletion"])
def test_it_ends_without_saying_why(owner, client, campaign, end, monkeypatch):
    analyst = Member("analyst@example.com", owner.team, "analyst")
    path, link = share(analyst, campaign, days=2), ShareLink.objects.get()
    nearly = timezone.now() + timedelta(hours=47, minutes=59)
    monkeypatch.setattr(timezone, "now", lambda: nearly)
    assert client.get(path).status_code == 200

    if end == "expiry":
        nearly += timedelta(minutes=1)
        assert "Expired" in owner.read(f"/campaigns/{campaign.pk}/share/")
    else:
        presses = {
            "revoking": f"/share-links/{link.pk}/revoke/",
            "its maker's leaving": f"/members/{analyst.membership.pk}/remove/",
            "deletion": f"/campaigns/{campaign.pk}/delete/",
        }
        owner.post(presses[end])

    unknown = client.get("/shared/unknown/").text
    for response in map(client.get, addresses_under(path)):
        assert (response.status_code, response.text) == (404, unknown)


def test_the_rest_api(owner, client, campaign, settings):
    settings.PUBLIC_URL = "https://seedwise.example.com"
    api, links = Script(owner), f"campaigns/{campaign.pk}/share-links"
    for days in (0, 366):
        assert api.refused("POST", links, {"days": days}) == (422, "days")

    made = api("POST", links, {})
    url = made.pop("url")

    assert re.fullmatch(r"https://seedwise\.example\.com/shared/[0-9a-f]{40}/", url)
    assert (made["shows_fees"], made["shows_notes"]) == (False, False)
    assert api("GET", links)["items"] == [made]
    assert client.get(urlsplit(url).path).status_code == 200
    api("DELETE", f"share-links/{made['id']}")
    assert client.get(urlsplit(url).path).status_code == 404
