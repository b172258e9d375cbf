"""A roster as a file or a printed report."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from webapp.campaigns.models import Campaign
from webapp.rosters.exports import export
from webapp.rosters.exports.report import report_of
from webapp.rosters.summary import Summary
from webapp.teams.access import owned_or_404


def download(request: HttpRequest, pk: int, extension: str) -> HttpResponse:
    return export(owned_or_404(request, Campaign, pk), extension)


def report(request: HttpRequest, pk: int) -> HttpResponse:
    summary = Summary.of(owned_or_404(request, Campaign, pk))
    return render(request, "rosters/report.html", report_of(summary))
