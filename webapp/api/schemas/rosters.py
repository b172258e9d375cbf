"""A roster, its advice and its log, and the do-not-contact list."""

from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import Field, StringConstraints

from engine.facade.basics import dump_notes
from webapp.api.schemas.runs import HeadCount
from webapp.api.schemas.shared import CHANGES, Amount, Answer, Body, CodedNote, Figures, Id
from webapp.jobs.models import State
from webapp.rosters import advice, models, wording
from webapp.rosters.operations import Edit
from webapp.rosters.operations.entries import LONGEST_NOTE
from webapp.rosters.summary import Summary

Format = Literal["csv", "xlsx", "deck", "workbook"]
Status = Literal["suggested", "contacted", "signed", "declined", "ruled_out"]

_MOST_AT_ONCE = 10_000
_MOST_COLUMNS = 100
_Name = Annotated[str, StringConstraints(min_length=1, max_length=1000)]
_Note = Annotated[str, StringConstraints(max_length=LONGEST_NOTE)]
_ProposalId = Annotated[str, StringConstraints(min_length=1, max_length=64)]


class RosterChanges(Body):
    model_config = CHANGES

    adopts_automatically: bool = False
    columns: list[_Name] = Field([], max_length=_MOST_COLUMNS, fail_fast=True)
    """Those of the accounts table that the page shows and the exports hold."""


class EntryChanges(Body):
    """Only what is given changes. An account that is not on the roster is added to it."""

    model_config = CHANGES

    account: _Name
    """Its id or its label."""
    status: Status = "suggested"
    agreed_fee: Amount | None = None
    """Null clears it. A signed account without one has agreed to its listed fee."""
    note: _Note = ""

    def as_edit(self) -> Edit:
        given = self.given()
        clears_fee = "agreed_fee" in given and self.agreed_fee is None
        return Edit(
            self.account, given.get("status"), self.agreed_fee, given.get("note"), clears_fee
        )


class EntriesChanges(Body):
    entries: list[EntryChanges] = Field(max_length=_MOST_AT_ONCE, fail_fast=True)


class Adoption(Body):
    """Give one of the two."""

    proposal: _ProposalId | None = None
    run: Id | None = None
    """A what-if. The campaign takes its settings, and the roster its list."""


class Dismissal(Body):
    proposal: _ProposalId


class RosterEntry(Figures):
    account: str
    label: str | None
    status: Status
    """The accounts that are `suggested`, `contacted` or `signed` make up the list."""
    agreed_fee: float | None
    listed_fee: float | None
    note: str
    added_reach: float | None
    """What it adds to the accounts before it. Null unless it is on the list and was measured."""
    details: dict[str, str]
    """Its filled columns in the accounts table, by title."""
    changed_by: str | None
    """An email address, or null for Seedwise itself."""
    changed_at: datetime


class RosterMoney(Figures):
    budget: float | None
    committed: float
    """The fees of the signed accounts."""
    planned: float
    """The fees of the whole list, as agreed or else as listed."""
    left: float | None
    """The budget less what is committed, which can be negative."""
    currency: str | None


class ListReach(Figures):
    """With its 95% interval. Under a forecast it counts people, and the range is of 80%."""

    reach: float
    low: float
    high: float


class RosterHeads(Figures):
    audience: int
    signed: HeadCount
    planned: HeadCount


class RosterReach(Figures):
    signed: ListReach
    planned: ListReach
    audience: float
    heads: RosterHeads | None = None
    """The same in accounts, with the recruits apart. Null under a forecast."""
    goal: Literal["met", "short", "unsure"] | None
    """How the whole list stands to the campaign's goal, if it has one."""


class ProposedAddition(Figures):
    account: str
    label: str | None
    listed_fee: float | None
    added_reach: float


class ProposedDrop(Figures):
    account: str
    why: Literal["gone", "not_allowed", "no_room", "replaced"]


class Proposal(Figures):
    """A difference from the roster. It stands until it is adopted or dismissed."""

    id: str
    """It changes with the roster and with the accounts that are proposed."""
    kind: advice.Kind
    """A `mend` is the least change that makes the list whole. A `switch` is a full re-plan."""
    sentence: str
    add: list[ProposedAddition]
    drop: list[ProposedDrop]
    gain: float | None
    """What it adds, as a share of the roster's reach; null if that is 0."""
    gain_low: float | None
    gain_high: float | None
    dismissed: bool
    """A dismissed proposal can still be adopted."""


class Roster(Figures):
    state: Literal["queued", "running", "done", "failed"]
    """A change is measured by a worker. Poll until it is neither `queued` nor `running`."""
    error: str | None
    """Why it could not be measured."""
    run: int | None
    """The run on whose data and settings it was last measured."""
    needs_run: bool
    """No proposal is made while the campaign has no result under its present limits."""
    out_of_date: list[CodedNote]
    """What has changed since that run, in the campaign, its topic or its data."""
    adopts_automatically: bool
    columns: list[str]
    entries: list[RosterEntry]
    """The list in its order, and then the accounts that declined or were ruled out."""
    money: RosterMoney | None
    """Null if the campaign knows no fees."""
    reach: RosterReach | None
    """Null until the roster as it is now has been measured."""
    warnings: list[CodedNote]
    proposals: list[Proposal]
    """At most one of each kind, the mend first. They are alternatives."""

    @classmethod
    def of(cls, summary: Summary) -> "Roster":
        roster, sums = summary.roster, summary.money
        return cls.model_validate(
            {
                "state": _state(roster),
                "error": roster.problem or None,
                "run": roster.run_id,
                "needs_run": not roster.filled or advice.awaits_run(roster),
                "out_of_date": dump_notes(summary.out_of_date)["coded_notes"],
                "adopts_automatically": roster.adopts_automatically,
                "columns": summary.columns,
                "entries": [_entry(entry, summary) for entry in summary.entries],
                "money": sums
                and {**vars(sums), "left": sums.left, "currency": summary.currency or None},
                "reach": roster.figures if summary.reach_planned else None,
                "warnings": dump_notes(summary.warnings)["coded_notes"],
                "proposals": list(map(_proposal, summary.proposals)),
            }
        )


class RosterEvent(Answer):
    at: datetime
    by: str | None
    """An email address, or null for Seedwise itself."""
    account: str | None
    """Null if it concerns the whole roster."""
    text: str

    @staticmethod
    def resolve_by(event: models.Event) -> str | None:
        return event.by or None

    @staticmethod
    def resolve_account(event: models.Event) -> str | None:
        return event.entry.account if event.entry else None


class NewBlockedAccounts(Body):
    accounts: list[_Name] = Field(max_length=_MOST_AT_ONCE, fail_fast=True)
    """Ids or labels."""
    reason: _Note = ""


class BlockedAccount(Answer):
    id: int
    account: str = Field(validation_alias="name")
    reason: str
    added_by: str
    created_at: datetime


def _state(roster: models.Roster) -> str:
    if not roster.is_being_checked:
        return "failed" if roster.problem else "done"
    return "running" if roster.job and roster.job.state == State.RUNNING else "queued"


def _entry(entry: models.Entry, summary: Summary) -> dict[str, Any]:
    return {
        "account": entry.account,
        "label": entry.label or None,
        "status": entry.status,
        "agreed_fee": entry.fee,
        "listed_fee": entry.listed_fee,
        "note": entry.note,
        "added_reach": summary.added_by(entry),
        "details": dict(entry.details),
        "changed_by": entry.changed_by or None,
        "changed_at": entry.changed_at,
    }


def _proposal(proposal: advice.Proposal) -> dict[str, Any]:
    change = proposal.change
    return {
        "id": proposal.id,
        "kind": proposal.kind,
        "sentence": wording.sentence(proposal),
        "add": [
            {
                "account": member["account"],
                "label": member["label"] or None,
                "listed_fee": member["fee"],
                "added_reach": member["added"],
            }
            for member in change["add"]
        ],
        "drop": change["drop"],
        "gain": change["gain"]["share"],
        "gain_low": change["gain"]["low"],
        "gain_high": change["gain"]["high"],
        "dismissed": proposal.dismissed is not None,
    }
