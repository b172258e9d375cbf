import json
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django_htmx.http import HttpResponseClientRefresh

from engine.facade.basics import InputError
from webapp.campaigns.advice import sentence
from webapp.campaigns.models import Campaign, Run
from webapp.clients.models import Client
from webapp.datasets.models import Dataset, Kind
from webapp.jobs.models import State
from webapp.results.overview import charts, comparison, members
from webapp.results.overview.board import board_of, run_in
from webapp.results.overview.differences import differences
from webapp.results.overview.history import entries, page_buttons, page_of
from webapp.results.overview.query_params import NotFoundError, picked, ticked
from webapp.results.overview.run_figures import all_in_heads, figures_of
from webapp.results.overview.verdicts import predates_rosters
from webapp.teams.access import owned_or_404, team_of

_RUNS = Run.objects.select_related("campaign", "network__dataset", "source__dataset")


def home(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    """The team's campaigns, or those of one client."""
    team = team_of(request)
    client = None if pk is None else owned_or_404(request, Client, pk)
    query, whole = request.GET.get("q", "").strip()[:200], "all" in request.GET
    board = board_of(team, client, query, whole)
    if "HX-Request" in request.headers and not board.count:  # Its last campaign was deleted.
        return HttpResponseClientRefresh()
    context = {
        "board": board,
        "client": client,
        "has_clients": Client.objects.filter(team=team).exists(),
        "query": query,
        "asked": json.dumps({"q": query} | ({"all": ""} if whole else {})),
        "most": charts.MOST_LINES,
        "has_network": Dataset.objects.filter(team=team, kind=Kind.NETWORK).exists(),
    }
    return render(request, "overview/home.html", context)


def history(request: HttpRequest, pk: int) -> HttpResponse:
    campaign = owned_or_404(request, Campaign, pk)
    trend, page = figures_of(campaign.results()), page_of(campaign, request.GET.get("page"))
    listed, ticks = entries(page, trend), ticked(request, "run")
    elsewhere = set(ticks) - {entry.run.pk for entry in listed}
    generated = any(entry.run.on_generated_data for entry in listed)
    context = {
        "campaign": campaign,
        "generated": generated,
        "chart": charts.over_time(all_in_heads(trend), _title(campaign.name, generated)),
        "comparable": len(trend) > 1 or sum(bool(entry.figures) for entry in listed) > 1,
        "page": page,
        "page_buttons": page_buttons(page),
        "entries": listed,
        "ticked": ticks,
        "ticked_elsewhere": figures_of(campaign.runs.filter(pk__in=elsewhere)),
    }
    return render(request, "overview/history.html", context)


def compare_runs(request: HttpRequest) -> HttpResponse:
    try:
        first, second = runs = picked(request, _RUNS, 2, 2)
        pair = comparison.compare(runs, [f"Earlier (run {first.pk})", f"Later (run {second.pk})"])
    except InputError as error:
        among = Campaign.objects.filter(team=team_of(request), pk__in=ticked(request, "campaign"))
        return _refuse(request, error, among.first())
    unlike = pair[0].figures.scope != pair[1].figures.scope
    generated = any(run.on_generated_data for run in runs)
    names = " and ".join(dict.fromkeys(run.campaign.name for run in runs))
    rivals = (
        second.advice and predates_rosters(second) and second.advice["previous_run"] == first.pk
    )
    context = {
        "first": first,
        "second": second,
        "generated": generated,
        "warning": comparison.warning(pair, unlike),
        "headline": comparison.pair_headline(pair[0].figures, pair[1].figures),
        "counting": comparison.counting(pair),
        "turnover": comparison.turnover(*pair),
        "advice": rivals and sentence(second),
        "figure_rows": comparison.figure_rows(*pair),
        "differences": differences(first, second),
        "chart": charts.curves(
            pair, unlike and not comparison.any_forecast(pair), _title(names, generated)
        ),
        "groups": members.groups(pair[0].result, pair[1].result, request.GET),
    }
    return render(request, "overview/compare_runs.html", context)


def compare_campaigns(request: HttpRequest) -> HttpResponse:
    among: QuerySet[Any] = Campaign.objects.annotate(latest=run_in(State.DONE))
    try:
        campaigns = picked(request, among, 2, charts.MOST_LINES)
        runs = list(
            _RUNS.filter(pk__in=[each.latest for each in campaigns]).order_by("campaign_id")
        )
        left_out = [f"“{each}”" for each in campaigns if each.latest is None]
        if len(runs) < 2:
            raise InputError(
                f"There is no result yet for {' or '.join(left_out)}. Tick at least two "
                "campaigns that have run."
            )
        compared_runs = comparison.compare(runs, [run.campaign.name for run in runs])
    except InputError as error:
        return _refuse(request, error)
    unlike, generated = (
        not comparison.same_audience(compared_runs),
        any(r.on_generated_data for r in runs),
    )
    forecasts = comparison.any_forecast(compared_runs)
    context = {
        "compared_runs": compared_runs,
        "left_out": left_out,
        "generated": generated,
        "warning": comparison.warning(compared_runs, unlike),
        "headline": comparison.leader(compared_runs),
        "counting": comparison.counting(compared_runs),
        "priced": any(compared.cost for compared in compared_runs),
        "forecasts": forecasts,
        "chart": charts.curves(
            compared_runs, unlike and not forecasts, _title("Campaigns compared", generated)
        ),
    }
    return render(request, "overview/compare_campaigns.html", context)


def _title(name: str, generated: bool) -> str:
    return f"{name} (generated data)" if generated else name


def _refuse(
    request: HttpRequest, error: InputError, campaign: Campaign | None = None
) -> HttpResponse:
    # Like a form that comes back with an error, a wrong count of ticks is an ordinary page.
    status = 404 if isinstance(error, NotFoundError) else 200
    context = {"error": error, "campaign": campaign}
    return render(request, "overview/refused.html", context, status=status)
