"""Adopting or dismissing advice, and adopting a what-if."""

from collections.abc import Sequence

from django.db import transaction

from engine.facade.basics import InputError
from webapp.campaigns import operations as campaigns
from webapp.campaigns.models import Campaign, Run
from webapp.campaigns.operations.runs import lock, refuse_archived
from webapp.rosters import advice, ledger
from webapp.rosters.advice import Proposal
from webapp.rosters.models import Event, Roster
from webapp.rosters.settings_mark import settings_mark

_NOUNS = {"mend": "replacement", "switch": "switch"}


@transaction.atomic
def adopt(campaign: Campaign, proposal_id: str, by: str) -> Proposal:
    roster = ledger.locked(campaign.pk)
    proposal = _wanted(roster, proposal_id)
    carry_out(roster, proposal, by)
    return proposal


@transaction.atomic
def dismiss(campaign: Campaign, proposal_id: str, by: str) -> Proposal:
    """It can still be adopted, but no longer asks for attention."""
    roster = ledger.locked(campaign.pk)
    proposal = _wanted(roster, proposal_id)
    if not proposal.dismissed:
        proposal = advice.dismissed(proposal, by)
        found = [proposal if each.id == proposal.id else each for each in advice.stored(roster)]
        roster.advice, roster.news = advice.as_stored(found), None
        _accept_settings(roster)
        roster.save()
        text = f"Dismissed a {_NOUNS[proposal.kind]}"
        Event.objects.create(campaign=roster.campaign, text=text, by=by)
    return proposal


def carry_out(roster: Roster, proposal: Proposal, by: str) -> None:
    """Hold the roster's lock. With nobody in `by`, it was adopted automatically."""
    how = f"an adopted {_NOUNS[proposal.kind]}" + ("" if by else ", automatically")
    leaving = [each["account"] for each in proposal.change["drop"]]
    ledger.take_off(roster.campaign, leaving, by, f"Taken off by {how}")
    ledger.put_on(roster.campaign, proposal.change["add"], by, f"Suggested by {how}")
    # A switch outlives a mend, to be judged again beside the mended list.
    switch = advice.of_kind(advice.stored(roster), "switch")
    roster.advice = advice.as_stored([switch] if switch and proposal.kind == "mend" else [])
    roster.has_vacancy, roster.news = False, None
    _accept_settings(roster)
    ledger.outdate(roster)


def adopt_what_if(run: Run, by: str) -> None:
    """Give the campaign the settings that the run tried, and the roster the run's list."""
    if not run.what_if:
        raise InputError("This run is no what-if, or it has been adopted already.", field="run")
    if not run.job.done or run.result is None:
        raise InputError("This what-if has no result to adopt. Try its settings again.")
    tried = campaigns.as_tried(run)
    refuse_archived(tried)
    with transaction.atomic():
        lock(tried)
        roster = ledger.locked(tried.pk)
        if not suits(run, roster.campaign):
            raise InputError(
                "Someone has signed, dropped out or agreed a fee since these settings were tried, "
                "so this list may no longer be possible. Try the settings again."
            )
        roster.campaign = campaign = campaigns.save_campaign(tried)
        _put_in_place(run, campaign, by)
        is_newest = not campaign.history().filter(pk__gt=run.pk).exists()
        if is_newest:
            Run.objects.filter(pk=run.pk).update(what_if=None)
        else:
            campaigns.start_run(campaign)
        roster.filled, roster.has_vacancy, roster.advice, roster.news = True, False, [], None
        roster.settings_mark = settings_mark(run, campaign)
        ledger.outdate(roster)


def _put_in_place(run: Run, campaign: Campaign, by: str) -> None:
    members, held = ledger.members_of(run), ledger.held_in(campaign)
    # A result has at least one account, even if signed ones that are gone have every place.
    if campaign.k and sum(entry.is_signed for entry in held) >= campaign.k:
        members = []
    leaving = {entry.account for entry in held} - {member["account"] for member in members}
    ledger.take_off(campaign, leaving, by, "Taken off by an adopted what-if")
    ledger.put_on(campaign, members, by, "Suggested by an adopted what-if")


def suits(run: Run, campaign: Campaign) -> bool:
    """Whether the run's list was chosen under the commitments that the campaign has now."""
    return bool(run.commitments == campaign.commitments())


@transaction.atomic
def set_preferences(
    campaign: Campaign,
    by: str,
    adopts_automatically: bool | None = None,
    columns: Sequence[str] | None = None,
) -> Roster:
    """None leaves a preference as it is."""
    roster = ledger.locked(campaign.pk)
    if adopts_automatically not in (None, roster.adopts_automatically):
        roster.adopts_automatically = bool(adopts_automatically)
        text = f"Turned automatic adoption {'on' if adopts_automatically else 'off'}"
        Event.objects.create(campaign=campaign, text=text, by=by)
    if columns is not None:
        roster.columns = list(dict.fromkeys(columns))
    roster.save()
    return roster


def _wanted(roster: Roster, proposal_id: str) -> Proposal:
    refuse_archived(roster.campaign)
    for proposal in advice.proposals(roster):
        if proposal.id == proposal_id:
            return proposal
    raise InputError(
        "This advice no longer stands, since the roster, the settings or the data have changed. "
        "Nothing was done. Look at the roster again."
    )


def _accept_settings(roster: Roster) -> None:
    if roster.run:
        roster.settings_mark = settings_mark(roster.run, roster.campaign)
