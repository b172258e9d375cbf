"""Rosters, their advice and the do-not-contact list."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from ninja import Router
from ninja.pagination import paginate

from engine.facade.basics import InputError, examples
from webapp.api.access import Call, found, listed, named
from webapp.api.errors import Refusal, as_conflict
from webapp.api.paging import Pages
from webapp.api.schemas import rosters as schemas
from webapp.campaigns.models import Campaign, Run
from webapp.campaigns.operations.runs import refuse_archived
from webapp.downloads import CONTENT_TYPES
from webapp.packs import files
from webapp.packs.contents import roster_pack
from webapp.rosters import operations
from webapp.rosters.exports import WRITERS, export
from webapp.rosters.models import Blocked, Event
from webapp.rosters.names import accounts_at_hand
from webapp.rosters.summary import Summary

router = Router()

_ROSTER = "/campaigns/{int:id}/roster"
_FILES: dict[str, Any] = {
    CONTENT_TYPES[kind].partition(";")[0]: {"schema": {}}
    for kind in (*WRITERS, *files.FORMATS.values())
}


@router.get(_ROSTER, response=schemas.Roster)
def get_roster(request: Call, id: int) -> schemas.Roster:
    """The accounts that the team holds, and the advice on them. The first result fills it."""
    return schemas.Roster.of(Summary.of(_campaign(request, id)))


@router.patch(_ROSTER, response=schemas.Roster)
def update_roster(request: Call, id: int, body: schemas.RosterChanges) -> schemas.Roster:
    """Change only the fields that are given."""
    campaign = _campaign(request, id)
    if body.columns:
        _check_columns(campaign, body.columns)
    operations.set_preferences(campaign, _who(request), **body.given())
    return get_roster(request, id)


@router.patch(f"{_ROSTER}/entries", response=schemas.Roster)
def update_roster_entries(request: Call, id: int, body: schemas.EntriesChanges) -> schemas.Roster:
    """Change or add many accounts: all of them, or none if one is refused. The rest stay."""
    campaign = _campaign(request, id)
    with as_conflict():
        refuse_archived(campaign)
    try:
        operations.change(campaign, [each.as_edit() for each in body.entries], _who(request))
    except InputError as error:
        raise InputError(str(error), field="entries") from error
    return get_roster(request, id)


@router.post(f"{_ROSTER}/adopt", response=schemas.Roster)
def adopt_advice(request: Call, id: int, body: schemas.Adoption) -> schemas.Roster:
    """Adopt a proposal or a what-if. Answers 409, and changes nothing, if it no longer stands."""
    campaign = _campaign(request, id)
    if body.proposal and not body.run:
        with as_conflict("proposal"):
            operations.adopt(campaign, body.proposal, _who(request))
    elif body.run and not body.proposal:
        run = named(request.auth.team, Run.objects.all(), body.run, "run")
        if run.campaign_id != id:
            raise InputError(f"Run {run.pk} is of campaign {run.campaign_id}.", field="run")
        with as_conflict("run"):
            operations.adopt_what_if(run, _who(request))
    else:
        raise InputError("Give either a proposal's id or a what-if's run.", field="proposal")
    return get_roster(request, id)


@router.post(f"{_ROSTER}/dismiss", response=schemas.Roster)
def dismiss_advice(request: Call, id: int, body: schemas.Dismissal) -> schemas.Roster:
    """Answers 409 if the proposal no longer stands."""
    campaign = _campaign(request, id)
    with as_conflict("proposal"):
        operations.dismiss(campaign, body.proposal, _who(request))
    return get_roster(request, id)


@router.get(f"{_ROSTER}/export", openapi_extra={"responses": {200: {"content": _FILES}}})
def export_roster(request: Call, id: int, format: schemas.Format = "csv") -> HttpResponse:
    """The roster as a file, with the accounts that declined or were ruled out at its end.

    `deck` and `workbook` are the client pack, which leaves those accounts and all notes out.
    """
    campaign = _campaign(request, id)
    if format in files.FORMATS:
        return files.download(roster_pack(campaign), format)
    return export(campaign, format)


@router.get(f"{_ROSTER}/log", response=list[schemas.RosterEvent])
@paginate(Pages)
def list_roster_events(request: Call, id: int) -> QuerySet[Event]:
    """Who changed what, and when."""
    return _campaign(request, id).roster_events.select_related("entry")


@router.get("/do-not-contact", response=list[schemas.BlockedAccount])
@paginate(Pages)
def list_blocked_accounts(request: Call) -> QuerySet[Blocked]:
    """The accounts that none of the team's campaigns may offer."""
    return listed(request, Blocked.objects.all())


@router.post("/do-not-contact", response=list[schemas.BlockedAccount])
def block_accounts(request: Call, body: schemas.NewBlockedAccounts) -> list[Blocked]:
    """Rule them out wherever they have not signed. The answer has those that were new."""
    return operations.block(request.auth.team, body.accounts, body.reason, _who(request))


@router.delete("/do-not-contact/{int:id}", response={204: None})
def unblock_account(request: Call, id: int) -> None:
    """On rosters where it was ruled out, it stays so until its status is changed."""
    if not (blocked := listed(request, Blocked.objects.all(), pk=id).first()):
        raise Refusal(404, f"The do-not-contact list has no entry {id}.", "id")
    operations.unblock(blocked)


def _campaign(request: Call, id: int) -> Campaign:
    return found(request, Campaign.objects.all(), id)


def _who(request: Call) -> str:
    return request.auth.user.email


def _check_columns(campaign: Campaign, titles: list[str]) -> None:
    """Without the network's file at hand they are taken on trust, and may stay empty."""
    if (accounts := accounts_at_hand(campaign)) is None:
        return
    offered = [each for each in accounts.table.column_names if each not in ("name", "label", "fee")]
    known = {*offered, *Summary.of(campaign).offered_columns}
    if unknown := [title for title in titles if title not in known]:
        mend = f"Choose from {examples(offered)}." if offered else "The network has none to show."
        raise InputError(
            f"Not among the columns of the accounts table: {examples(unknown)}. {mend}",
            field="columns",
        )
