"""Clients, and the details of a campaign that no run depends on."""

from base64 import b64encode
from datetime import date
from io import BytesIO

import pytest
from PIL import Image, PngImagePlugin

from tests.webapp.api.script import Script
from tests.webapp.member import duplicate, file, text
from tests.webapp.pictures import picture
from webapp.backups import rows
from webapp.campaigns.models import Campaign
from webapp.campaigns.snapshot import freeze_unchecked, inputs_of
from webapp.clients import logos
from webapp.clients.logos import clean_logo
from webapp.clients.models import Client


@pytest.mark.postgres
def test_a_client_is_named_in_the_campaign_form_and_outlived_by_its_campaigns(owner):
    network = owner.upload()
    assert 'name="client"' not in owner.read("/campaigns/new/")
    assert owner.send_campaign(network, new_client="Lost", k=0).status_code == 200
    assert "Name the new client" in text(owner.send_campaign(network, client="new"))

    owner.send_campaign(network, new_client=" Écru  & Co ")
    ecru = Client.objects.get()
    owner.send_campaign(network, client="new", new_client="ÉCRU & co")
    owner.send_campaign(network, client=ecru.pk, new_client="Hidden by the page")
    owner.send_campaign(network, client="", new_client="Hidden by the page")

    assert [each.name for each in Client.objects.all()] == ["Écru & Co"]
    assert [each.client for each in Campaign.objects.order_by("pk")] == [ecru, ecru, ecru, None]
    assert f'value="{ecru.pk}" selected>Écru' in owner.read(f"/campaigns/new/?client={ecru.pk}")
    assert "Its 3 campaigns stay" in owner.read(f"/clients/{ecru.pk}/delete/")
    owner.post(f"/clients/{ecru.pk}/delete/")
    assert [each.client for each in Campaign.objects.all()] == [None] * 4


def test_trying_settings_saves_the_client_and_end_date_and_nothing_else(owner):
    campaign = owner.run(owner.upload(), prove=0.0).campaign
    changes = {"try": "", "k": 2, "new_client": "Acme", "ends_on": "2031-05-01"}

    owner.send_campaign(campaign.network, f"/campaigns/{campaign.pk}/edit/", **changes)

    campaign.refresh_from_db()
    assert (campaign.k, campaign.client.name, campaign.ends_on) == (1, "Acme", date(2031, 5, 1))


@pytest.mark.postgres
def test_its_page_sets_a_colour_and_a_logo_that_stays_until_it_is_removed(owner):
    owner.post("/clients/new/", {"name": "Acme", "colour": " F80", "logo": file(picture())})
    acme = Client.objects.get()
    page = f"/clients/{acme.pk}/edit/"
    assert acme.colour == "#ff8800"

    for wrong, said in [
        ({"colour": "red; x", "logo": file(picture())}, "choose it again"),
        ({"logo": file("<svg/>", "logo.png")}, "not a PNG or JPEG"),
    ]:
        assert said in text(owner.post(page, {"name": "Acme"} | wrong))
    assert "already has a client" in text(owner.post("/clients/new/", {"name": "ACME"}))
    owner.post(page, {"name": "ACME"})
    assert acme.logo_uri.startswith("data:image/png;base64,iVBOR")
    assert acme.logo_uri in owner.read(acme)
    owner.post(page, {"name": "ACME", "remove_logo": "on"})
    assert Client.objects.get().logo_uri == ""


@pytest.mark.parametrize(
    ("kind", "mode", "colour", "options", "pixel"),
    [
        ("PNG", "RGBA", (0, 0, 255, 128), {}, (0, 0, 255, 128)),
        ("PNG", "P", 0, {"transparency": 0}, (0, 0, 0, 0)),
        ("PNG", "I;16", 0x8000, {}, (128, 128, 128, 255)),
        ("JPEG", "CMYK", (0, 255, 255, 0), {}, (255, 0, 0)),
    ],
)
def test_a_logo_is_shrunk_and_keeps_its_look(kind, mode, colour, options, pixel):
    logo = Image.open(BytesIO(clean_logo(picture(kind, (1200, 100), mode, colour, **options))))

    assert (logo.format, logo.size) == (kind, (600, 50))
    assert logo.getpixel((5, 5)) == pytest.approx(pixel, abs=2)


def test_a_logo_is_turned_upright_and_keeps_only_its_pixels():
    exif, words = Image.Exif(), PngImagePlugin.PngInfo()
    exif.update({0x0112: 6, 0x013B: "private"})  # its orientation and its artist
    words.add_text("Author", "private")

    photo = clean_logo(picture("JPEG", exif=exif, comment="private") + b"private")

    assert Image.open(BytesIO(photo)).size == (20, 40)
    assert b"private" not in photo + clean_logo(picture(pnginfo=words) + b"private")


def test_the_rest_api(owner, monkeypatch):
    api, logo = Script(owner), b64encode(picture()).decode()
    acme = api("POST", "clients", {"name": "Acme", "colour": "#1A5FB4", "logo": logo})
    network, path = api.upload(), f"clients/{acme['id']}"
    theirs, other = api.define(network=network, client=acme["id"]), api.define(network=network)

    assert (acme["colour"], acme["has_logo"]) == ("#1a5fb4", True)
    assert [each["id"] for each in api("GET", f"campaigns?client={acme['id']}")["items"]] == [
        theirs
    ]
    assert api("PATCH", f"campaigns/{other}", {"client": acme["id"]})["client"] == acme["id"]
    assert api.refused("POST", f"campaigns/{other}/what-ifs", {"client": None}) == (422, "client")
    assert api.refused("POST", "clients", {"name": "acme"}) == (422, "name")
    monkeypatch.setattr(logos, "MOST_PIXELS", 1000)
    for wrong in (picture("GIF"), picture()[:60], picture(size=(40, 26)), b""):
        assert api.refused("PATCH", path, {"logo": b64encode(wrong).decode()}) == (422, "logo")
    assert api.refused("PATCH", path, {"logo": "é"}) == (422, "logo")
    assert api("PATCH", path, {"colour": None}) == acme | {"colour": None}
    assert not api("PATCH", path, {"logo": None})["has_logo"]
    api("DELETE", path)
    assert api("GET", f"campaigns/{theirs}")["client"] is None


def test_details_are_copied_and_outdate_no_result(owner):
    campaign = Campaign.objects.create(team=owner.team, network=owner.upload(), k=1)
    before = inputs_of(freeze_unchecked(campaign))
    acme = Client.objects.create(team=owner.team, name="Acme")
    campaign.client, campaign.ends_on, campaign.currency = acme, date(2031, 5, 1), "€"
    campaign.save()

    copy = duplicate(campaign)

    assert (copy.client, copy.ends_on, copy.currency) == (acme, date(2031, 5, 1), "€")
    assert inputs_of(freeze_unchecked(campaign)) == before


def test_a_backup_carries_the_logo(owner):
    logo, backup = clean_logo(picture()), BytesIO()
    Client.objects.create(team=owner.team, name="Acme", logo=logo)
    Client.objects.create(team=owner.team, name="Bare")

    rows.dump({"clients.client": Client}, backup)
    restored = rows._objects({"clients.client": Client}, BytesIO(backup.getvalue()))

    assert [bytes(each.logo) for each in restored] == [logo, b""]
