from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from engine.errors import InputError
from webapp.campaigns import operations
from webapp.campaigns.forms import CampaignForm, ScoreForm
from webapp.campaigns.models import Campaign, Run
from webapp.campaigns.sample import run_sample
from webapp.datasets.models import Dataset, Kind
from webapp.forms import show_error, submitted
from webapp.teams.access import owned_or_404, team_of


def index(request: HttpRequest) -> HttpResponse:
    team = team_of(request)
    context = {
        "runs": [campaign.history()[0] for campaign in Campaign.objects.filter(team=team)],
        "has_network": Dataset.objects.filter(team=team, kind=Kind.NETWORK).exists(),
    }
    return render(request, "campaigns/index.html", context)


def detail(request: HttpRequest, pk: int) -> HttpResponse:
    return redirect(owned_or_404(request, Campaign, pk).history()[0])


def edit(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    if pk is None:
        campaign = Campaign(team=team_of(request))
        suggested = {name: request.GET.get(name) for name in ("network", "topic")}
    else:
        campaign, suggested = owned_or_404(request, Campaign, pk), {}
    form = CampaignForm(*submitted(request), campaign=campaign, suggested=suggested)
    if form.is_valid():
        try:
            return redirect(operations.save_and_run(form.campaign()))
        except InputError as error:
            form.refuse(error)
    return render(request, "campaigns/edit.html", {"form": form, "is_new": pk is None})


@require_POST
def run(request: HttpRequest, pk: int) -> HttpResponse:
    campaign = owned_or_404(request, Campaign, pk)
    try:
        return redirect(operations.start_run(campaign))
    except InputError as error:
        return render(request, "campaigns/refused.html", {"campaign": campaign, "error": error})


def score(request: HttpRequest, pk: int) -> HttpResponse:
    basis = owned_or_404(request, Run.objects.defer("result"), pk)
    form = ScoreForm(*submitted(request), basis=basis)
    if form.is_valid():
        try:
            return redirect(operations.score_list(basis, form.cleaned_data["list"]))
        except InputError as error:
            show_error(form, error)
    return render(request, "campaigns/score.html", {"form": form, "run": basis})


@require_POST
def sample(request: HttpRequest) -> HttpResponse:
    return redirect(run_sample(team_of(request)))
