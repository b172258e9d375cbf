from collections import deque
from datetime import datetime
from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string

from engine.facade.basics import InputError, listed
from engine.facade.results import Result
from webapp import rounding
from webapp.campaigns import forecasts
from webapp.campaigns.models import Run
from webapp.results import chart, outlook, table, wording
from webapp.results.backtest import backtest_chart
from webapp.results.drawing import drawing
from webapp.results.exports import export, file_stem
from webapp.teams.access import owned_or_404

ROWS_A_PAGE = 50
SCORES_LISTED = 10

_RUNS = Run.objects.select_related("job", "campaign", "network__dataset", "source__dataset")
# A long list's result is megabytes, too much to load at each move of the slider. It never changes.
_recent: deque[tuple[tuple[int, datetime], Result]] = deque(maxlen=3)


def detail(request: HttpRequest, pk: int) -> HttpResponse:
    run = owned_or_404(request, _RUNS.all(), pk)
    campaign = run.campaign
    context: dict[str, Any] = {
        "run": run,
        "campaign": campaign,
        "newest": campaign.history().first(),
        "last_good": campaign.latest_result(),
        "scores": campaign.scores()[:SCORES_LISTED],
    }
    if run.result is None:
        return render(request, "results/unfinished.html", context)

    result = _load(run)
    context |= _overview(request, run, result) | _selection(request, run, result)
    context |= _beside(run, result)
    unsaid = [note for note in result.notes if note not in context["warnings"]]
    context |= {
        "method": wording.limits(run, result) | wording.method(run, result),
        "notes": [note for note in unsaid if note.code != "goal_unmet"],  # The headline says it.
        "scenarios": outlook.scenarios(result),
        "drawing": drawing(result),
        "file_stem": file_stem(run),
        "ours": result.ours and _ranking(request, run, result.ours, "ours", len(result.ours.seeds)),
        "onward": result.forecast and result.forecast["onward"],
        "last_counted": result.forecast and not run.outcome and _last_counted(run),
        "may_forecast": not result.forecast and _may_forecast(run),
    }
    return render(request, "results/detail.html", context)


def selection(request: HttpRequest, pk: int) -> HttpResponse:
    """The parts of the page that follow the slider and the search, so that Python words them."""
    run = owned_or_404(request, Run.objects.defer("result"), pk)
    key = (run.pk, run.created_at)
    result = next((result for known, result in list(_recent) if known == key), None) or _load(run)
    context = _selection(request, run, result)
    parts = {
        name: render_to_string(f"results/{name}.html", context | {"run": run})
        for name in ("answer", "claims", "chosen")
    }
    plotted = chart.plotted(result, in_heads=not context["measure"])
    shapes = [chart.markers_at(shown, across, context["k"]) for shown, across in plotted]
    return JsonResponse({"k": context["k"], "parts": parts, "shapes": shapes})


def download(request: HttpRequest, pk: int, extension: str) -> HttpResponse:
    run = owned_or_404(request, _RUNS.all(), pk)
    try:
        return export(run, extension, _asked_k(request), ours=request.GET.get("list") == "ours")
    except InputError as error:
        if run.result is None:
            raise Http404 from error
        return render(request, "results/no_export.html", {"run": run, "error": error}, status=400)


def _load(run: Run) -> Result:
    if run.result is None:
        raise Http404
    result, key = Result.from_dict(run.result), (run.pk, run.created_at)
    if key not in dict(list(_recent)):
        _recent.append((key, result))
    return result


def _asked_k(request: HttpRequest) -> int | None:
    text = request.GET.get("k", "").strip()
    try:
        return int(text) if text else None
    except ValueError:
        raise InputError("k must be a whole number of accounts.", field="k") from None


def _shown_k(request: HttpRequest, result: Result) -> int:
    """A page says which k it shows, so it can take the nearest that exists."""
    size = len(result.seeds)
    try:
        asked = _asked_k(request)
    except InputError:
        return size
    return size if asked is None else min(max(asked, 1), size)


def _last_counted(run: Run) -> dict[str, Any] | None:
    """The campaign's latest earlier forecast whose outcome is known."""
    earlier = run.campaign.results().filter(pk__lt=run.pk, outcome__isnull=False).first()
    if earlier is None or earlier.outcome is None:
        return None
    forecast, whom = earlier.summary["forecast"], "the list of that time"
    verdict = forecasts.verdict(forecast, earlier.outcome["observed"], whom)
    return {"run": earlier, "period": forecasts.dates(forecast), "verdict": verdict}


def _may_forecast(run: Run) -> bool:
    """Whether the campaign assumes its probabilities, though its network has history enough."""
    campaign = run.campaign
    version = campaign.network.good_version()
    if version is None or "forecast" in (campaign.probabilities or version.how.probabilities):
        return False
    return version.history is not None and not version.history.shortfall()


def _overview(request: HttpRequest, run: Run, result: Result) -> dict[str, Any]:
    title, k = wording.title(run), _shown_k(request, result)
    return {
        "warnings": [*run.summary.get("warnings", []), *wording.cautions(result)],
        "explanation": wording.explanation(run, result),
        "charts": chart.charts(result, wording.other_measure(run, result), title, k),
        "backtest": backtest_chart(result, title),
        "outcome": wording.outcome(run, result),
        "period": result.forecast and forecasts.dates(result.forecast),
        "expect": outlook.expectation(result),
    }


def _beside(run: Run, result: Result) -> dict[str, Any]:
    """What is said of the list that a scored one is compared with."""
    if not result.ours:
        return {}
    barred = wording.not_allowed(result)
    named = [table.shown(result, account) for account in barred[:ROWS_A_PAGE]]
    return {
        "not_allowed": set(barred),
        "not_allowed_names": listed(named, len(barred)),
        "our_outcome": wording.outcome(run, result.ours),
        "our_terms": wording.our_terms(run, result.ours),
        "in_both": len(set(result.seeds) & set(result.ours.seeds)),
    }


def _answer(request: HttpRequest, run: Run, result: Result) -> dict[str, Any]:
    k = _shown_k(request, result)
    return {
        "k": k,
        "size": len(result.seeds),
        "headline": wording.headline(run, result, k),
        "caveat": wording.caveat(result),
        "per_post": wording.per_post(result, k),
        "forecast": result.forecast and table.row(result, k),
        "measure": wording.other_measure(run, result),
        "proof": wording.proof(run, result, k),
        "shortfall": wording.shortfall(result, k),
        "goal": wording.goal(result),
        "goal_met": result.goal and result.goal["status"] == "met",
        "counts_accounts": run.counts_accounts,
    }


def _selection(request: HttpRequest, run: Run, result: Result) -> dict[str, Any]:
    answer, search = _answer(request, run, result), request.GET.get("q", "").strip()
    return answer | {"accounts": _ranking(request, run, result, "page", answer["k"], search)}


def _ranking(
    request: HttpRequest, run: Run, result: Result, parameter: str, k: int, search: str = ""
) -> dict[str, Any]:
    """A search looks past k too, since "not found" would read as "not on the list"."""
    ranks = table.matching(result, search) if search else range(1, k + 1)
    page = Paginator(ranks, ROWS_A_PAGE).get_page(request.GET.get(parameter))
    cost, others = result.curve[k - 1].cost, request.GET.copy()
    others.pop(parameter, None)
    outcome = wording.outcome_for(run, result)
    rows = [table.row(result, rank, outcome) for rank in page]
    return {
        "k": k,
        "search": search,
        "page": page,
        "link": f"?{others.urlencode()}{'&' if others else ''}{parameter}=",
        "rows": rows,
        "per_post": any(row.per_post for row in rows),
        "observed": bool(outcome),
        "cost": "" if cost is None else rounding.money(cost),
    }
