from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from webapp.campaigns.models import Campaign
from webapp.datasets.models import Dataset, Kind
from webapp.teams.access import owned_or_404, team_of


def home(request: HttpRequest) -> HttpResponse:
    team = team_of(request)
    latest = [campaign.history().first() for campaign in Campaign.objects.filter(team=team)]
    context = {
        "runs": [run for run in latest if run],
        "has_network": Dataset.objects.filter(team=team, kind=Kind.NETWORK).exists(),
    }
    return render(request, "overview/home.html", context)


def history(request: HttpRequest, pk: int) -> HttpResponse:
    return redirect(owned_or_404(request, Campaign, pk))


def compare_runs(request: HttpRequest) -> HttpResponse:
    return redirect("home")


def compare_campaigns(request: HttpRequest) -> HttpResponse:
    return redirect("home")
