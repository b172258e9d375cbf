"""Measuring a roster on a run's data, and storing what was found."""

from dataclasses import dataclass
from typing import Any

from engine.facade.basics import Progress
from engine.facade.results import Result
from engine.facade.rosters import Commitments, Held, Review
from engine.facade.runs import review
from webapp.campaigns.loading import Loaded
from webapp.campaigns.models import Run
from webapp.nul import text_without_nul
from webapp.rosters import advice, ledger
from webapp.rosters.advice import Proposal
from webapp.rosters.models import Entry, Roster
from webapp.rosters.operations.decisions import carry_out
from webapp.rosters.settings_mark import settings_mark

_FIGURES = ("planned", "signed", "audience", "heads", "has_fees", "goal", "coded_notes")


@dataclass(frozen=True)
class Seen:
    """A roster at one revision. It is read first, so a change meanwhile shows as a later one."""

    revision: int
    accounts: list[str]
    commitments: dict[str, Any]
    has_vacancy: bool
    proposed: list[str]

    @classmethod
    def of(cls, roster: Roster) -> "Seen":
        switch = advice.of_kind(advice.stored(roster), "switch")
        return cls(
            roster.revision,
            [entry.account for entry in ledger.held_in(roster.campaign)],
            roster.campaign.commitments(),
            roster.has_vacancy,
            switch.accounts if switch else [],
        )


def measure(seen: Seen, run: Run, loaded: Loaded, result: Result, progress: Progress) -> Review:
    held = Held(seen.accounts, Commitments(**seen.commitments), seen.has_vacancy, seen.proposed)
    return review(
        loaded.network,
        loaded.request,
        loaded.terms,
        held,
        run.switch_threshold,
        result,
        result_is_best=seen.commitments == run.commitments,
        progress=progress,
    )


def store(roster: Roster, run: Run, found: Review) -> list[Proposal]:
    """Keep a review of the roster as it is, and give the advice that it newly raises."""
    earlier = {each.kind for each in advice.stored(roster) if not each.dismissed}
    proposals = advice.renewed(roster, found, run.switch_threshold)
    roster.run, roster.reviewed_revision = run, roster.revision
    roster.figures = {name: dict(found)[name] for name in _FIGURES}
    roster.figures["added_heads"] = {m["account"]: m["added_heads"] for m in found["members"]}
    roster.advice = advice.as_stored(proposals)
    if not proposals:
        roster.settings_mark = settings_mark(run, roster.campaign)
    roster.save()
    _describe_entries(roster, found)
    return [each for each in proposals if not each.dismissed and each.kind not in earlier]


def adopt_automatically(roster: Roster, after_run: bool) -> Proposal | None:
    """A refusal is only mended. A full re-plan waits for the next run."""
    assert roster.run
    if not roster.adopts_automatically or roster.campaign.archived:
        return None
    if roster.settings_mark not in ("", settings_mark(roster.run, roster.campaign)):
        return None
    found = advice.standing(roster)
    mend, switch = advice.of_kind(found, "mend"), advice.of_kind(found, "switch")
    if proposal := (switch or mend) if after_run else mend if roster.has_vacancy else None:
        carry_out(roster, proposal, by="")
    return proposal


def _describe_entries(roster: Roster, found: Review) -> None:
    members, changed = {member["account"]: member for member in found["members"]}, []
    members = {text_without_nul(name): member for name, member in members.items()} | members
    fields = [*ledger.FROM_NETWORK, "fee"]
    for entry in ledger.held_in(roster.campaign):
        before = [getattr(entry, name) for name in fields]
        ledger.describe(entry, members[entry.account])
        if entry.is_signed and entry.fee is None:
            entry.fee = entry.listed_fee
        if before != [getattr(entry, name) for name in fields]:
            changed.append(entry)
    Entry.objects.bulk_update(changed, fields, batch_size=100)
