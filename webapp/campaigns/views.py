from collections.abc import Callable
from contextlib import suppress
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize

from engine.facade.basics import InputError
from webapp.campaigns import operations
from webapp.campaigns.forms import CampaignForm, ScoreForm
from webapp.campaigns.models import Campaign, Run
from webapp.campaigns.sample import run_sample
from webapp.campaigns.schedule_form import ScheduleForm
from webapp.deleting import confirm_delete
from webapp.forms import show_error, submitted
from webapp.navigation import post_only
from webapp.teams.access import for_editors, owned_or_404, team_of


def result(request: HttpRequest, pk: int) -> HttpResponse:
    campaign = owned_or_404(request, Campaign, pk)
    return redirect(campaign.latest_result() or campaign.history().first() or campaign)


@for_editors
def edit(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    if pk is None:
        campaign = Campaign(team=team_of(request))
        suggested = {name: request.GET.get(name) for name in ("network", "topic", "client")}
    else:
        campaign = _with_what_was_tried(request, owned_or_404(request, Campaign, pk))
        suggested = {"probabilities": "forecast"} if "forecast" in request.GET else {}
    return _settings_page(request, campaign, suggested)


@for_editors
def duplicate(request: HttpRequest, pk: int) -> HttpResponse:
    """The copy is made only when its form is sent."""
    original = owned_or_404(request, Campaign, pk)
    return _settings_page(request, operations.copy_of(original), {}, original)


def _settings_page(
    request: HttpRequest,
    campaign: Campaign,
    suggested: dict[str, Any],
    original: Campaign | None = None,
) -> HttpResponse:
    is_new = campaign.pk is None
    form = CampaignForm(*submitted(request), campaign=campaign, suggested=suggested)
    if form.is_valid():
        try:
            if "try" in request.POST and not is_new:
                tried = operations.try_settings(form.campaign())
                operations.save_details(campaign)  # There is nothing to try about these.
                return redirect(tried)
            if "only-save" not in request.POST:
                return redirect(operations.save_and_run(form.campaign()))
            operations.save_campaign(form.campaign())
            messages.success(request, "The settings are saved. The next run will use them.")
            return redirect(campaign)
        except InputError as error:
            form.refuse(error)
    context = {
        "form": form,
        "campaign": campaign,
        "is_new": is_new,
        "original": original,
        "has_result": not is_new and campaign.results().exists(),
    }
    return render(request, "campaigns/edit.html", context)


def _with_what_was_tried(request: HttpRequest, campaign: Campaign) -> Campaign:
    """The form starts from one of the campaign's what-ifs, if the address names one."""
    asked = request.GET.get("tried", "")
    if (
        asked.isdecimal()
        and len(asked) < 19
        and (run := campaign.what_ifs().filter(pk=asked).first())
    ):
        with suppress(InputError):
            return operations.as_tried(run)
    return campaign


@post_only
def run(request: HttpRequest, pk: int) -> HttpResponse:
    campaign = owned_or_404(request, Campaign, pk)
    try:
        started = operations.start_run(campaign)
    except InputError as error:
        return render(request, "campaigns/refused.html", {"campaign": campaign, "error": error})
    # Once there is a roster, what matters is what the run means for it.
    return redirect(campaign if campaign.results().exists() else started)


@post_only
def repeat(request: HttpRequest, pk: int) -> HttpResponse:
    original = owned_or_404(request, Run.objects.defer("result"), pk)
    try:
        return redirect(operations.repeat_run(original))
    except InputError as error:
        messages.error(request, str(error))
        return redirect(original)


@for_editors
def score(request: HttpRequest, pk: int) -> HttpResponse:
    basis = owned_or_404(request, Run.objects.defer("result"), pk)
    form = ScoreForm(*submitted(request), basis=basis)
    if form.is_valid():
        try:
            return redirect(operations.score_list(basis, form.cleaned_data["list"]))
        except InputError as error:
            show_error(form, error)
    return render(request, "campaigns/score.html", {"form": form, "run": basis})


@post_only
def sample(request: HttpRequest) -> HttpResponse:
    return redirect(run_sample(team_of(request)))


@for_editors
def schedule(request: HttpRequest, pk: int) -> HttpResponse:
    campaign = owned_or_404(request, Campaign, pk)
    form = ScheduleForm(submitted(request)[0], campaign)
    if form.is_valid():
        try:
            operations.set_schedule(campaign, form.schedule())
            messages.success(request, "The schedule is saved.")
            return redirect(campaign)
        except InputError as error:
            show_error(form, error)
    return render(request, "campaigns/schedule.html", {"form": form, "campaign": campaign})


def _button(operation: Callable[[Campaign], object], done: str) -> Callable[..., HttpResponse]:
    """The view of a button that does one thing to a campaign and leads back to it."""

    @post_only
    def view(request: HttpRequest, pk: int) -> HttpResponse:
        campaign = owned_or_404(request, Campaign, pk)
        try:
            operation(campaign)
            messages.success(request, done)
        except InputError as error:
            messages.error(request, str(error))
        return redirect(campaign)

    return view


pause = _button(operations.pause, "The schedule is paused.")
resume = _button(operations.resume, "The schedule is resumed.")
unschedule = _button(operations.remove_schedule, "The schedule is removed.")
archive = _button(operations.archive, "The campaign is archived. Its results are kept.")
restore = _button(operations.restore, "The campaign is restored.")


@for_editors
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    campaign = owned_or_404(request, Campaign, pk)
    goes = ["Its settings, with the fees and lists of accounts that only it uses"]
    if runs := campaign.runs.count():
        goes.append(f"Its {runs:,} run{pluralize(runs)}, and every result")
    if entries := campaign.entries.filter(removed=False).count():
        goes.append(f"Its roster of {entries:,}, with every status, fee and note")
    if campaign.under_way().exists():
        goes.append("The run that is under way, which is cancelled")
    if hasattr(campaign, "schedule"):
        goes.append(f"Its schedule: {campaign.schedule}")
    if links := campaign.share_links.count():
        goes.append(f"Its {links:,} share link{pluralize(links)}, which will no longer open")
    stays = "Its network and topic stay. To keep the results too, archive it instead."
    return confirm_delete(request, campaign, operations.delete_campaign, goes, "home", stays)
