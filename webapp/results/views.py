from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from engine.notes import goal_note
from engine.result import Result
from webapp.campaigns.models import Run
from webapp.results import chart, outlook, rounding, table, wording
from webapp.results.exports import export, file_stem
from webapp.teams.access import owned_or_404

ROWS_A_PAGE = 50
RUNS_LISTED = 10


def detail(request: HttpRequest, pk: int) -> HttpResponse:
    runs = Run.objects.select_related("job", "campaign", "network__dataset", "source__dataset")
    run = owned_or_404(request, runs, pk)
    context = {
        "run": run,
        "history": run.campaign.history()[:RUNS_LISTED],
        "scores": run.campaign.scores()[:RUNS_LISTED],
    }
    if run.result is None:
        return render(request, "results/unfinished.html", context)

    result = Result.from_dict(run.result)
    warnings = run.summary.get("warnings", [])
    title = run.campaign.name + " (generated data)" * run.on_generated_data
    details = {
        "headline": wording.headline(run, result, len(result.seeds)),
        "proof": wording.proof(run, result, len(result.seeds)),
        "goal": wording.goal(result),
        "goal_met": result.goal and result.goal["status"] == "met",
        "warnings": warnings,
        "explanation": wording.explanation(run, result),
        "method": wording.limits(run, result) | wording.method(run, result),
        "notes": [note for note in result.notes if note not in (*warnings, goal_note(result))],
        "charts": chart.charts(result, title),
        "counts_accounts": wording.counts_accounts(run),
        "expect": outlook.expectation(result),
        "scenarios": outlook.scenarios(result),
        "file_stem": file_stem(run),
        "accounts": _ranking(request, result, "page"),
        "ours": result.ours and _ranking(request, result.ours, "ours"),
        "in_both": result.ours and len(set(result.seeds) & set(result.ours.seeds)),
    }
    return render(request, "results/detail.html", context | details)


def _ranking(request: HttpRequest, result: Result, parameter: str) -> dict[str, Any]:
    ranks = range(1, len(result.seeds) + 1)
    page = Paginator(ranks, ROWS_A_PAGE).get_page(request.GET.get(parameter))
    return {
        "page": page,
        "parameter": parameter,
        "rows": [table.row(result, rank) for rank in page],
        "cost": "" if result.cost is None else rounding.money(result.cost),
    }


def download(request: HttpRequest, pk: int) -> HttpResponse:
    run = owned_or_404(request, Run, pk)
    if run.result is None:
        raise Http404
    return export(run, "csv", ours=request.GET.get("list") == "ours")
