"""A roster as a file. All of it comes from the database, so it needs none of the network's."""

from django.http import HttpResponse

from webapp.campaigns.models import Campaign
from webapp.downloads import attachment, stem_of
from webapp.rosters.exports.spreadsheets import as_csv, as_xlsx
from webapp.rosters.summary import Summary

WRITERS = {"csv": as_csv, "xlsx": as_xlsx}


def export(campaign: Campaign, extension: str) -> HttpResponse:
    content = WRITERS[extension](Summary.of(campaign))
    return attachment(content, f"{stem_of(campaign.name)}-roster", extension)
