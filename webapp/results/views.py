from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from engine.result import Result
from webapp.campaigns.models import Run
from webapp.results import chart, table, wording
from webapp.teams.access import owned_or_404

ROWS_A_PAGE = 100
RUNS_LISTED = 10


def detail(request: HttpRequest, pk: int) -> HttpResponse:
    runs = Run.objects.select_related("job", "campaign", "network__dataset", "source__dataset")
    run = owned_or_404(request, runs, pk)
    context = {"run": run, "history": run.campaign.history()[:RUNS_LISTED]}
    if run.result is None:
        return render(request, "results/unfinished.html", context)

    result = Result.from_dict(run.result)
    ranks = range(1, len(result.seeds) + 1)
    page = Paginator(ranks, ROWS_A_PAGE).get_page(request.GET.get("page"))
    title = run.campaign.name + " (generated data)" * run.on_generated_data
    details = {
        "headline": wording.headline(run, result),
        "explanation": wording.explanation(run, result),
        "early_returns": wording.early_returns(result),
        "method": wording.method(run, result),
        "notes": result.notes,
        "figure": chart.figure(result, title),
        "file_stem": _file_stem(run),
        "page": page,
        "rows": [table.row(result, rank) for rank in page],
    }
    return render(request, "results/detail.html", context | details)


def download(request: HttpRequest, pk: int) -> HttpResponse:
    run = owned_or_404(request, Run, pk)
    if run.result is None:
        raise Http404
    disposition = content_disposition_header(True, f"{_file_stem(run)}.csv")
    return HttpResponse(
        table.as_csv(Result.from_dict(run.result)),
        content_type="text/csv; charset=utf-8",
        headers={"Content-Disposition": disposition},
    )


def _file_stem(run: Run) -> str:
    return slugify(run.campaign.name, allow_unicode=True)[:60] or "campaign"
