"""A campaign's own page, which is its roster."""

from collections import Counter
from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django_htmx.http import HttpResponseClientRefresh

from engine.facade.basics import InputError, counted
from webapp.campaigns.models import Campaign, Run
from webapp.forms import submitted
from webapp.jobs.models import ACTIVE, Job
from webapp.navigation import post_only
from webapp.rosters import ledger, operations, page
from webapp.rosters.forms import EntryForm, PreferencesForm
from webapp.rosters.models import Entry, Roster, Status
from webapp.rosters.operations import Edit
from webapp.rosters.summary import Summary
from webapp.teams.access import for_editors, membership_of, owned_or_404

ROWS_A_PAGE = 50
WHAT_IFS_LISTED = 5


def detail(request: HttpRequest, pk: int) -> HttpResponse:
    campaign = owned_or_404(request, Campaign, pk)
    summary, newest = Summary.of(campaign), campaign.history().first()
    if not summary.roster.filled and not summary.entries:
        if newest:
            return redirect(newest)
        return render(request, "campaigns/unrun.html", {"campaign": campaign})

    status = request.GET.get("status", "")
    chosen = [
        each for each in summary.entries if status not in Status.values or each.status == status
    ]
    shown = Paginator(chosen, ROWS_A_PAGE).get_page(request.GET.get("page"))
    data = submitted(request)[0]
    if data is not None and _save(request, campaign, chosen):
        return redirect(request.get_full_path())
    counts = Counter(entry.status for entry in summary.entries)
    context = page.standing(summary) | {
        "campaign": campaign,
        "newest": newest,
        "job": _awaited(summary.roster),
        "what_ifs": campaign.what_ifs()[:WHAT_IFS_LISTED],
        "statuses": [(each.value, each.label, counts[each.value]) for each in Status],
        "status": status if status in Status.values else "",
        "page": shown,
        "rows": [page.row(summary, entry) | {"form": EntryForm(data, entry)} for entry in shown],
        "is_unsaved": data is not None,
    }
    return render(request, "rosters/detail.html", context)


def _save(request: HttpRequest, campaign: Campaign, listed: list[Entry]) -> bool:
    """Apply the table's form. `listed` are the entries on all of its pages."""
    sent = [
        EntryForm(request.POST, entry)
        for entry in campaign.entries.all()
        if f"initial-entry-{entry.pk}-status" in request.POST
    ]
    if wrong := [form for form in sent if not form.is_valid()]:
        problem = " ".join(map(str, next(iter(wrong[0].errors.values()))))
        messages.error(request, f"Nothing was saved. For {wrong[0].entry}: {problem}")
        return False
    mark_as, everyone = request.POST.get("mark", ""), "everyone" in request.POST
    if mark_as and not everyone and not any(form.cleaned_data["ticked"] for form in sent):
        messages.error(request, "Nothing was saved. First tick the accounts to mark.")
        return False
    edits = [edit for form in sent if (edit := form.edit(mark_as))]
    if mark_as and everyone:
        edits += [Edit(entry.account, mark_as) for entry in listed]
    try:
        changed = operations.change(campaign, edits, _actor(request))
    except InputError as error:
        messages.error(request, str(error))
        return False
    saved = f"Saved the changes to {counted(len(changed), 'account')}."
    messages.success(request, saved if changed else "Nothing was changed.")
    return True


@never_cache
def progress(request: HttpRequest, pk: int) -> HttpResponse:
    """The part of the page that is polled, until neither a run nor a review is awaited."""
    roster = ledger.roster_of(owned_or_404(request, Campaign, pk))
    if not (job := _awaited(roster)) and not roster.is_being_checked:
        return HttpResponseClientRefresh()
    return render(request, "rosters/progress.html", {"job": job})


def _awaited(roster: Roster) -> Job | None:
    if run := roster.campaign.history().filter(job__state__in=ACTIVE).first():
        return run.job
    return roster.job if roster.is_being_checked and roster.job and roster.job.active else None


def _decision(operation: Callable[[Campaign, str, str], Any], done: str) -> Callable[..., Any]:
    @post_only
    def view(request: HttpRequest, pk: int) -> HttpResponse:
        campaign = owned_or_404(request, Campaign, pk)
        try:
            operation(campaign, request.POST.get("proposal", ""), _actor(request))
            messages.success(request, done)
        except InputError as error:
            messages.error(request, str(error))
        return redirect(campaign)

    return view


adopt = _decision(operations.adopt, "The advice is adopted, and the roster has changed.")
dismiss = _decision(operations.dismiss, "The advice is dismissed. The roster stays as it is.")


@post_only
def adopt_what_if(request: HttpRequest, pk: int) -> HttpResponse:
    run = owned_or_404(request, Run, pk)
    try:
        operations.adopt_what_if(run, _actor(request))
    except InputError as error:
        messages.error(request, str(error))
        return redirect(run)
    messages.success(request, "The campaign has the new settings, and the roster their list.")
    return redirect(run.campaign)


@for_editors
def preferences(request: HttpRequest, pk: int) -> HttpResponse:
    campaign = owned_or_404(request, Campaign, pk)
    summary = Summary.of(campaign)
    now = {"columns": summary.columns, "adopts_automatically": summary.roster.adopts_automatically}
    form = PreferencesForm(submitted(request)[0], summary.offered_columns, now)
    if form.is_valid():
        changes = {name: form.cleaned_data[name] for name in form.changed_data}
        operations.set_preferences(campaign, _actor(request), **changes)
        messages.success(request, "The roster's options are saved.")
        return redirect(campaign)
    return render(request, "rosters/preferences.html", {"campaign": campaign, "form": form})


def log(request: HttpRequest, pk: int) -> HttpResponse:
    campaign = owned_or_404(request, Campaign, pk)
    events = Paginator(campaign.roster_events.select_related("entry"), 2 * ROWS_A_PAGE)
    context = {"campaign": campaign, "page": events.get_page(request.GET.get("page"))}
    return render(request, "rosters/log.html", context)


def _actor(request: HttpRequest) -> str:
    return membership_of(request).user.email
