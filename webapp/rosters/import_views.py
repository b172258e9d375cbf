"""Statuses, fees and notes from a sheet: the form, its preview, and the change itself."""

from collections.abc import Sequence
from dataclasses import astuple

from django.contrib import messages
from django.core import signing
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from engine.facade.basics import InputError, counted
from engine.facade.data import StatusRow
from webapp.campaigns.models import Campaign
from webapp.campaigns.operations.runs import refuse_archived
from webapp.forms import submitted
from webapp.rosters import operations
from webapp.rosters.import_preview import preview_of
from webapp.rosters.sheet_forms import SheetForm
from webapp.teams.access import for_editors, membership_of, owned_or_404

_MOST_LEFT_OUT_SHOWN = 200


@for_editors
def import_sheet(request: HttpRequest, pk: int) -> HttpResponse:
    campaign = owned_or_404(request, Campaign, pk)
    try:
        refuse_archived(campaign)
        if "previewed" in request.POST:
            return _confirm(request, campaign)
    except InputError as error:
        messages.error(request, str(error))
        return redirect(campaign) if campaign.archived else redirect("roster-import", pk)
    form = SheetForm(*submitted(request))
    if form.is_valid():
        sheet = form.cleaned_data["content"]
        try:
            return _preview(request, campaign, sheet.rows, sheet.notes)
        except InputError as error:
            form.add_error("file" if form.cleaned_data["file"] else "text", str(error))
    return render(request, "rosters/import.html", {"campaign": campaign, "form": form})


def _preview(
    request: HttpRequest, campaign: Campaign, rows: Sequence[StatusRow], notes: Sequence[str]
) -> HttpResponse:
    preview = preview_of(campaign, rows)
    # The page carries the rows, so that an import that is abandoned leaves nothing behind.
    carried = {"rows": [astuple(row) for row in rows], "mark": preview.mark}
    context = {
        "campaign": campaign,
        "preview": preview,
        "left_out": preview.left_out[:_MOST_LEFT_OUT_SHOWN],
        "more_left_out": len(preview.left_out[_MOST_LEFT_OUT_SHOWN:]),
        "notes": notes,
        "previewed": signing.dumps(carried, salt=_salt(campaign), compress=True),
    }
    return render(request, "rosters/import_preview.html", context)


def _confirm(request: HttpRequest, campaign: Campaign) -> HttpResponse:
    try:
        carried = signing.loads(request.POST["previewed"], salt=_salt(campaign))
    except signing.BadSignature:
        raise InputError("That preview is no longer valid. Give the sheet again.") from None
    rows = [StatusRow(*row) for row in carried["rows"]]
    preview = preview_of(campaign, rows)
    if preview.mark != carried["mark"]:
        messages.warning(
            request,
            "The roster has changed since the preview, so nothing was imported just now. "
            "This is the preview as it stands.",
        )
        return _preview(request, campaign, rows, [])
    edits = [effect.edit for effect in preview.effects]
    changed = operations.change(campaign, edits, membership_of(request).user.email)
    said = f"The sheet changed {counted(len(changed), 'account')}"
    if preview.left_out:
        said += f", leaving out {counted(len(preview.left_out), 'row')}"
    messages.success(request, f"{said}.")
    return redirect(campaign)


def _salt(campaign: Campaign) -> str:
    return f"roster import {campaign.pk}"
