"""Clients, and the details of a campaign that no run depends on."""

from datetime import date
from io import BytesIO

from PIL import Image

from webapp.backups import rows
from webapp.campaigns.models import Campaign
from webapp.campaigns.operations import duplicate
from webapp.campaigns.snapshot import freeze_unchecked, inputs_of
from webapp.clients.logos import clean_logo
from webapp.clients.models import Client


def picture(kind="PNG", size=(40, 20), mode="RGB", colour="red", **options):
    file = BytesIO()
    Image.new(mode, size, colour).save(file, kind, **options)
    return file.getvalue()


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
    logo, file = clean_logo(picture()), BytesIO()
    Client.objects.create(team=owner.team, name="Acme", logo=logo)
    Client.objects.create(team=owner.team, name="Bare")

    rows.dump({"clients.client": Client}, file)
    restored = rows._objects({"clients.client": Client}, BytesIO(file.getvalue()))

    assert [bytes(each.logo) for each in restored] == [logo, b""]
