from collections import deque
from collections.abc import Iterable
from datetime import datetime
from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.urls import reverse

from engine.facade.basics import InputError, Note, listed
from engine.facade.results import NAMES_SAID, Result, unknown_in, with_nearest
from webapp import rounding
from webapp.campaigns import forecasts
from webapp.campaigns.changes import out_of_date
from webapp.campaigns.models import Run
from webapp.results import chart, outlook, provenance, table, wording
from webapp.results.backtest import backtest_chart
from webapp.results.drawing import drawing
from webapp.results.exports import export, file_stem
from webapp.results.heads import in_heads
from webapp.teams.access import owned_or_404

ROWS_A_PAGE = 50
FIRST_ROWS = 8
SCORES_LISTED = 10
WARNINGS_SHOWN = 2
UNKNOWN_SHOWN = 500

_RUNS = Run.objects.select_related("job", "campaign", "network__dataset", "source__dataset")
# A long list's result is megabytes, too much to load at each move of the slider. It never changes.
_recent: deque[tuple[tuple[int, datetime, str], Result]] = deque(maxlen=3)


def detail(request: HttpRequest, pk: int, tab: str = "answer") -> HttpResponse:
    run = owned_or_404(request, _RUNS.all(), pk)
    campaign = run.campaign
    context: dict[str, Any] = {
        "run": run,
        "campaign": campaign,
        "newest": campaign.history().first(),
        "last_good": campaign.latest_result(),
    }
    if run.result is None:
        return render(request, "results/unfinished.html", context)

    result = _load(run)
    context |= _answer(request, run, result) | {"file_stem": file_stem(run)}
    context["out_of_date"] = out_of_date(run)
    context |= _TABS[tab](request, run, result, context["k"])
    return render(request, f"results/tabs/{tab}.html", context)


def selection(request: HttpRequest, pk: int) -> HttpResponse:
    """The parts of the page that follow the slider and the search, so that Python words them."""
    run = owned_or_404(request, Run.objects.select_related("campaign").defer("result"), pk)
    key = (run.pk, run.created_at, run.currency)
    result = next((result for known, result in list(_recent) if known == key), None) or _load(run)
    context: dict[str, Any] = {"run": run, **_answer(request, run, result)}
    k = context["k"]
    context |= _chosen(request, run, result, k) | _first(run, result, k)
    parts = {
        name: render_to_string(f"results/{name}.html", context)
        for name in ("answer", "claims", "first", "chosen")
    }
    shown, across = chart.plotted(result, context["measure"])[0]
    return JsonResponse({"k": k, "parts": parts, "marker": chart.marker_at(shown, across, k)})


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
    result, key = run.read_result(), (run.pk, run.created_at, run.currency)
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


def _charts(run: Run, result: Result, k: int) -> list[dict[str, Any]]:
    return chart.charts(result, wording.chosen_for(run, result), wording.title(run), k)


def _answer_tab(request: HttpRequest, run: Run, result: Result, k: int) -> dict[str, Any]:
    doubts = wording.doubts(result)
    unknown = unknown_in(result.notes)
    warnings = [note for note in wording.warnings(run, result) if note not in doubts + unknown]
    shown = max(WARNINGS_SHOWN - len(doubts + unknown), 0)
    return _first(run, result, k) | {
        "unknown": [_unknown(run, note) for note in unknown],
        "warnings": warnings[:shown],
        "more_warnings": warnings[shown:],
        "chart": _charts(run, result, k)[0],
        "track_record": result.backtest and result.backtest["summary"],
        "outcome": wording.outcome(run, result),
        "period": result.forecast and forecasts.dates(result.forecast),
        "may_forecast": not result.forecast and _may_forecast(run),
    }


def _unknown(run: Run, note: Note) -> dict[str, Any]:
    names = note.values.get("unknown", [])
    shown = names[:UNKNOWN_SHOWN] if len(names) > NAMES_SAID else []
    mend_at = reverse("campaign-edit", args=[run.campaign_id])
    if note.values.get("list") == "list":
        mend_at = reverse("run-score", args=[run.pk])
    return {
        "note": note,
        "count": len(names),
        "names": [with_nearest(name, note.values["nearest"]) for name in shown],
        "mend_at": "" if note.values.get("source") == "weights" else mend_at,
    }


def _accounts_tab(request: HttpRequest, run: Run, result: Result, k: int) -> dict[str, Any]:
    ours = result.ours and _ranking(request, run, result.ours, "ours", len(result.ours.seeds))
    return {
        **_chosen(request, run, result, k),
        **_beside(run, result),
        "ours": ours,
        "scores": run.campaign.scores()[:SCORES_LISTED],
        "drawing": drawing(result),
        "explanation": wording.explanation(run, result),
    }


def _evidence_tab(request: HttpRequest, run: Run, result: Result, k: int) -> dict[str, Any]:
    return {
        "backtest": backtest_chart(result, wording.title(run)),
        "last_counted": result.forecast and not run.outcome and _last_counted(run),
        "charts": _charts(run, result, k)[1:],
        "expect": outlook.expectation(result),
        "scenarios": outlook.scenarios(result),
        "onward": result.forecast and result.forecast["onward"],
    }


def _method_tab(request: HttpRequest, run: Run, result: Result, k: int) -> dict[str, Any]:
    warnings = wording.warnings(run, result)
    return {
        "method": provenance.limits(run, result) | provenance.method(run, result),
        # The answer's tab gives these.
        "notes": [n for n in result.notes if n not in warnings and n.code != "goal_unmet"],
    }


_TABS = {
    "answer": _answer_tab,
    "accounts": _accounts_tab,
    "evidence": _evidence_tab,
    "method": _method_tab,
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
        "answer": wording.answer(run, result, k),
        "doubts": wording.doubts(result),
        "weighting": wording.weighting(run) if result.heads or result.forecast else "",
        "caveat": wording.caveat(result),
        "per_post": wording.per_post(result, k),
        "forecast": result.forecast and table.row(result, k),
        "measure": wording.chosen_for(run, result),
        "proof": wording.proof(run, result, k),
        "shortfall": wording.shortfall(result, k),
        "goal": wording.goal(result),
        "goal_met": result.goal and result.goal["status"] == "met",
        "counts_accounts": run.counts_accounts,
        "in_weight": not (run.counts_accounts or result.heads or result.forecast),
        "is_scored": bool(result.ours),
    }


def _chosen(request: HttpRequest, run: Run, result: Result, k: int) -> dict[str, Any]:
    search = request.GET.get("q", "").strip()
    return {"accounts": _ranking(request, run, result, "page", k, search)}


def _first(run: Run, result: Result, k: int) -> dict[str, Any]:
    return {"first": _rows(run, result, range(1, min(k, FIRST_ROWS) + 1))}


def _rows(run: Run, result: Result, ranks: Iterable[int]) -> list[table.Row]:
    heads, outcome = in_heads(result), wording.outcome_for(run, result)
    return [table.row_in_heads(result, heads, rank, outcome) for rank in ranks]


def _ranking(
    request: HttpRequest, run: Run, result: Result, parameter: str, k: int, search: str = ""
) -> dict[str, Any]:
    """A search looks past k too, since "not found" would read as "not on the list"."""
    ranks = table.matching(result, search) if search else range(1, k + 1)
    page = Paginator(ranks, ROWS_A_PAGE).get_page(request.GET.get(parameter))
    cost, others = result.curve[k - 1].cost, request.GET.copy()
    others.pop(parameter, None)
    rows = _rows(run, result, page)
    return {
        "k": k,
        "search": search,
        "page": page,
        "link": f"?{others.urlencode()}{'&' if others else ''}{parameter}=",
        "rows": rows,
        "per_post": any(row.per_post for row in rows),
        "observed": bool(wording.outcome_for(run, result)),
        "cost": "" if cost is None else rounding.money(cost, result.currency),
    }
