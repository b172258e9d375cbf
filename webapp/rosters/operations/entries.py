"""Changing the status, fee or note of accounts, and adding accounts by hand."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import isclose

from django.db import transaction

from engine.facade.basics import InputError, examples
from engine.facade.data import without_guard
from webapp.campaigns.models import Campaign
from webapp.campaigns.operations.runs import refuse_archived
from webapp.rosters import ledger
from webapp.rosters.models import HELD, Entry, Status
from webapp.rosters.names import blocked_among, by_key, keys_of, match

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
        check(edit)
    named = _named(campaign, [edit.account for edit in edits])
    with transaction.atomic():
        roster = ledger.locked(campaign.pk)
        refuse_archived(campaign := roster.campaign)
        entries, before = list(campaign.entries.all()), _standing_of(campaign)
        held = {entry.account for entry in entries if entry.is_held}
        signed = {entry.account for entry in entries if entry.is_signed}
        changes = []
        for edit, entry in zip(edits, _as_now(named, entries), strict=True):
            changes += [(entry, text) for text in apply(edit, entry)]
        changed = list({id(entry): entry for entry, _ in changes}.values())
        if found := barred(campaign, changed, signed):
            raise InputError(
                f"On your team's do-not-contact list: {examples([str(each) for each in found])}. "
                "Take them off that list first, or rule them out. Nothing was changed.",
                field="account",
            )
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


def check(edit: Edit) -> None:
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


def _named(campaign: Campaign, names: list[str]) -> list[Entry]:
    """It may read the network's file, so it is kept out of the transaction."""
    found = match(campaign, names)
    if found.unknown:
        raise InputError(
            f"Neither on the roster nor in the network: {examples(found.unknown)}. "
            "Name accounts as the network does, by handle or by id. Nothing was changed.",
            field="account",
        )
    if found.shared:
        raise InputError(
            f"Several accounts go by the same name: {examples(found.shared)}. "
            "Give the id of the one that you mean. Nothing was changed.",
            field="account",
        )
    return [found.entries[name] for name in names]


def _as_now(named: list[Entry], entries: list[Entry]) -> list[Entry]:
    """Each entry as it is under the lock. A new one takes the next position."""
    known, found = by_key(entries), []
    position = max((entry.position for entry in entries), default=0)
    for key, earlier in zip(keys_of(each.account for each in named), named, strict=True):
        entry = known.setdefault(key, earlier)
        if entry.position is None:
            entry.position = position = position + 1
            entry.removed = True  # `apply` puts it on.
        found.append(entry)
    return found


def apply(edit: Edit, entry: Entry) -> list[str]:
    """Change the entry without saving it, and say what changed, for the log."""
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
    if not _same_fee(entry.fee, fee):
        entry.fee = fee
        said.append("Agreed fee cleared" if fee is None else f"Fee agreed: {fee:,.12g}")
    if edit.note is not None and not _same_note(entry.note, edit.note.strip()):
        entry.note = edit.note.strip()
        said.append(f"Note: {entry.note}" if entry.note else "Note cleared")
    return said


def _same_fee(old: float | None, new: float | None) -> bool:
    """A workbook keeps fifteen digits."""
    return old == new or (old is not None and new is not None and isclose(old, new, rel_tol=1e-14))


def _same_note(old: str, new: str) -> bool:
    """A note that comes back from a sheet has other line breaks, and no guarding apostrophe."""
    lines = without_guard(old).splitlines()
    return new == old or new.splitlines() in (old.splitlines(), lines, [" ".join(lines)])


def barred(campaign: Campaign, changed: Sequence[Entry], signed: set[str]) -> list[Entry]:
    """Those of the changed entries that the do-not-contact list keeps out of play.

    One that had `signed` before it was blocked can still have its fee or note changed.
    """
    in_play = [
        entry
        for entry in changed
        if entry.status in HELD and not (entry.is_signed and entry.account in signed)
    ]
    return blocked_among(in_play, campaign.team.do_not_contact.values_list("name", flat=True))
