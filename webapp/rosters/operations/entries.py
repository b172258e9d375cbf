"""Changing the status, fee or note of accounts, and adding accounts by hand."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db import transaction

from engine.facade.basics import InputError, examples
from webapp.campaigns.models import Campaign
from webapp.campaigns.operations.runs import refuse_archived
from webapp.rosters import ledger
from webapp.rosters.models import HELD, Entry, Status
from webapp.rosters.names import accounts_at_hand, blocked_among, entries_named

MOST_FEE = 1e15
LONGEST_NOTE = 2000


@dataclass(frozen=True)
class Edit:
    """None leaves a value as it is. An account that is not on the roster is added to it."""

    account: str
    status: str | None = None
    fee: float | None = None
    note: str | None = None
    clears_fee: bool = False


def change(campaign: Campaign, edits: Sequence[Edit], by: str) -> list[Entry]:
    """Make all of the edits or none, and give the entries that they changed."""
    for edit in edits:
        _check(edit)
    newcomers = _newcomers(campaign, [edit.account for edit in edits])
    with transaction.atomic():
        roster = ledger.locked(campaign.pk)
        refuse_archived(campaign := roster.campaign)
        entries, before = list(campaign.entries.all()), _standing_of(campaign)
        held = {entry.account for entry in entries if entry.is_held}
        changes = []
        for edit, entry in zip(edits, _entries_for(edits, entries, newcomers), strict=True):
            changes += [(entry, text) for text in _apply(edit, entry)]
        changed = list({id(entry): entry for entry, _ in changes}.values())
        _refuse_blocked(campaign, changed, held)
        ledger.record(changes, by)
        if _standing_of(campaign) != before:
            joined = sum(entry.is_held and entry.account not in held for entry in changed)
            left = sum(not entry.is_held and entry.account in held for entry in changed)
            roster.has_vacancy = left > joined or (roster.has_vacancy and left == joined)
            ledger.outdate(roster)
    return changed


def _standing_of(campaign: Campaign) -> object:
    """All that a review depends on."""
    return campaign.commitments(), [entry.account for entry in ledger.held_in(campaign)]


def _check(edit: Edit) -> None:
    who = examples([edit.account])
    if not edit.account.strip():
        raise InputError("An account's name is empty.", field="account")
    if edit.status is not None and edit.status not in Status.values:
        raise InputError(
            f"The status of {who} must be one of {', '.join(Status.values)}.", field="status"
        )
    if edit.fee is not None and not 0 <= edit.fee <= MOST_FEE:
        raise InputError(f"The fee of {who} must be a number, 0 or more.", field="fee")
    if len(edit.note or "") > LONGEST_NOTE:
        raise InputError(
            f"The note on {who} is too long. Keep it to {LONGEST_NOTE:,} characters.", field="note"
        )


def _newcomers(campaign: Campaign, names: list[str]) -> dict[str, Entry]:
    """An unsaved entry for each name that the roster does not know. It reads the network's file.

    Where that is not at hand, the name is taken as typed, and the next review says if it is wrong.
    """
    known = entries_named(list(campaign.entries.all()), names)
    new = list(dict.fromkeys(n for n, entry in zip(names, known, strict=True) if entry is None))
    if not new or (accounts := accounts_at_hand(campaign)) is None:
        return {name: Entry(campaign=campaign, account=name.strip()) for name in new}
    ids = accounts.find_each(new)
    if unknown := [name for name, account in zip(new, ids, strict=True) if account < 0]:
        raise InputError(
            f"Neither on the roster nor in the network: {examples(unknown)}. "
            "Name accounts as the network does, by handle or by id. Nothing was changed.",
            field="account",
        )
    rows = zip(new, accounts.names(ids), accounts.labels(ids), accounts.details(ids), strict=True)
    return {
        name: Entry(
            campaign=campaign,
            account=account,
            label=label if label and label != account else "",
            details=details,
        )
        for name, account, label, details in rows
    }


def _entries_for(
    edits: Sequence[Edit], entries: list[Entry], newcomers: dict[str, Entry]
) -> list[Entry]:
    by_account, found = {entry.account: entry for entry in entries}, []
    position = max((entry.position for entry in entries), default=0)
    for edit, entry in zip(edits, entries_named(entries, [e.account for e in edits]), strict=True):
        if entry is None:
            newcomer = newcomers[edit.account]
            entry = by_account.setdefault(newcomer.account, newcomer)
        if entry.position is None:
            position += 1
            entry.position, entry.removed = position, True  # `_apply` puts it on.
        found.append(entry)
    return found


def _apply(edit: Edit, entry: Entry) -> list[str]:
    """Say what changed, for the log."""
    said, status = [], edit.status or entry.status
    if entry.removed:
        entry.removed, entry.status = False, status
        said.append(f"Added by hand as {Status(status).label.lower()}")
    elif status != entry.status:
        said.append(f"{Status(status).label}, from {Status(entry.status).label.lower()}")
        entry.status = status
    fee = None if edit.clears_fee else entry.fee if edit.fee is None else edit.fee
    if fee is None and entry.is_signed:
        fee = entry.listed_fee
    if fee != entry.fee:
        entry.fee = fee
        said.append("Agreed fee cleared" if fee is None else f"Fee agreed: {fee:,.12g}")
    if edit.note is not None and edit.note.strip() != entry.note:
        entry.note = edit.note.strip()
        said.append(f"Note: {entry.note}" if entry.note else "Note cleared")
    return said


def _refuse_blocked(campaign: Campaign, changed: list[Entry], held: set[str]) -> None:
    """One that signed before it was blocked can still have its fee or note changed."""
    joining = [
        entry
        for entry in changed
        if entry.status in HELD and not (entry.is_signed and entry.account in held)
    ]
    names = campaign.team.do_not_contact.values_list("name", flat=True)
    if found := blocked_among(joining, names):
        raise InputError(
            f"On your team's do-not-contact list: {examples([str(each) for each in found])}. "
            "Take them off that list first, or rule them out. Nothing was changed.",
            field="account",
        )
