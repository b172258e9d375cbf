"""A roster as a file."""

from django.http import HttpRequest, HttpResponse

from webapp.campaigns.models import Campaign
from webapp.rosters.exports import export
from webapp.teams.access import owned_or_404


def download(request: HttpRequest, pk: int, extension: str) -> HttpResponse:
    return export(owned_or_404(request, Campaign, pk), extension)
