from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from webapp.campaigns.models import Campaign, Run
from webapp.packs.contents import roster_pack, run_pack
from webapp.packs.files import download
from webapp.packs.report import report_of
from webapp.teams.access import owned_or_404

_RUNS = Run.objects.select_related("campaign__client", "network__dataset", "source__dataset")


def roster_report(request: HttpRequest, pk: int) -> HttpResponse:
    campaign = owned_or_404(request, Campaign, pk)
    back = {"back": campaign.get_absolute_url(), "back_to": "roster"}
    return render(request, "packs/report.html", report_of(roster_pack(campaign)) | back)


def run_report(request: HttpRequest, pk: int) -> HttpResponse:
    run = _finished(request, pk)
    k = _nearest_k(request, run)
    back = {"back": f"{run.get_absolute_url()}?k={k}", "back_to": "result"}
    return render(request, "packs/report.html", report_of(run_pack(run, k)) | back)


def roster_file(request: HttpRequest, pk: int, format: str) -> HttpResponse:
    return download(roster_pack(owned_or_404(request, Campaign, pk)), format)


def run_file(request: HttpRequest, pk: int, format: str) -> HttpResponse:
    run = _finished(request, pk)
    return download(run_pack(run, _nearest_k(request, run)), format)


def _finished(request: HttpRequest, pk: int) -> Run:
    run = owned_or_404(request, _RUNS.all(), pk)
    if run.result is None:
        raise Http404
    return run


def _nearest_k(request: HttpRequest, run: Run) -> int:
    """A pack says which k it is for, so it can take the nearest that exists."""
    assert run.result
    size = len(run.result["seeds"])
    try:
        return min(max(int(request.GET.get("k", "")), 1), size)
    except ValueError:
        return size
