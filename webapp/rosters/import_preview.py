"""What a sheet of statuses would change on a roster, worked out by the rules that change it."""

import hashlib
import json
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass

from engine.facade.basics import InputError
from engine.facade.data import StatusRow
from webapp.campaigns.models import Campaign
from webapp.rosters.models import Entry
from webapp.rosters.names import match
from webapp.rosters.operations.entries import Edit, apply, barred, check

MOST_CHANGES = 5000
"""The preview shows every one of them."""


@dataclass(frozen=True)
class Effect:
    row: StatusRow
    before: Entry | None
    """None if the account is not on the roster yet."""
    after: Entry

    @property
    def edit(self) -> Edit:
        return Edit(self.after.account, self.row.status, self.row.fee, self.row.note)

    @property
    def cells(self) -> list[tuple[str, str]]:
        """The status, the agreed fee and the note, each as it is and as it would be."""
        old, new = _shown(self.before), _shown(self.after)
        if self.after.is_signed and self.row.fee is None and not old[1]:
            if new[1] and self.after.fee == self.after.listed_fee:
                new[1] += ", as listed"
            elif not self.after.pk:  # Its listed fee is known only after the next review.
                new[1] = "Its listed fee, if any"
        return list(zip(old, new, strict=True))


def _shown(entry: Entry | None) -> list[str]:
    if entry is None:
        return ["", "", ""]
    fee = "" if entry.fee is None else f"{entry.fee:,.12g}"
    return [entry.get_status_display(), fee, entry.note]


@dataclass(frozen=True)
class Preview:
    effects: list[Effect]
    unchanged: int
    left_out: list[tuple[StatusRow, str]]
    """The rows that cannot be used, each with the reason."""

    @property
    def added(self) -> int:
        return sum(effect.before is None for effect in self.effects)

    @property
    def mark(self) -> str:
        """It differs if the preview does, so nobody confirms a change that they did not see."""
        shown = [
            entry and (entry.account, entry.status, entry.fee, entry.note)
            for effect in self.effects
            for entry in (effect.before, effect.after)
        ]
        return hashlib.sha256(json.dumps(shown).encode()).hexdigest()


def preview_of(campaign: Campaign, rows: Sequence[StatusRow]) -> Preview:
    found = match(campaign, [row.account for row in rows])
    reasons = dict.fromkeys(found.unknown, "It is neither on the roster nor in the network.")
    reasons |= dict.fromkeys(found.shared, "Several accounts go by this name. Give its id.")
    left_out = [(row, reasons[row.account]) for row in rows if row.account in reasons]

    # One row may give an account's id and another its label.
    merged: dict[str, StatusRow] = {}
    for row in rows:
        if entry := found.entries.get(row.account):
            merged[entry.account] = merged.get(entry.account, row).merged(row)

    effects, unchanged = [], 0
    for row in merged.values():
        entry = found.entries[row.account]
        effect = Effect(row, entry if entry.pk and not entry.removed else None, copy(entry))
        effect.after.removed = effect.before is None
        try:
            check(effect.edit)
        except InputError as error:
            left_out.append((row, str(error)))
            continue
        if apply(effect.edit, effect.after):
            effects.append(effect)
        else:
            unchanged += 1

    signed = {each.after.account for each in effects if each.before and each.before.is_signed}
    blocked = {each.account for each in barred(campaign, [e.after for e in effects], signed)}
    why = "It is on your team's do-not-contact list."
    left_out += [(each.row, why) for each in effects if each.after.account in blocked]
    effects = [each for each in effects if each.after.account not in blocked]
    if len(effects) > MOST_CHANGES:
        raise InputError(
            f"The sheet would change {len(effects):,} accounts. "
            f"Import up to {MOST_CHANGES:,} at a time."
        )
    return Preview(effects, unchanged, sorted(left_out, key=lambda each: each[0].line))
