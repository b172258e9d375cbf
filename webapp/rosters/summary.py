"""A roster as it stands. The page, the exports and the API all read it here, and so agree."""

import math
from dataclasses import dataclass
from functools import cached_property

from engine.facade.basics import Note, counted, examples, load_notes
from engine.facade.results import (
    Estimate,
    doubts_in,
    few_others_notes,
    few_reactors_notes,
    unknown_in,
)
from engine.facade.rosters import RosterHeads
from webapp.campaigns.changes import out_of_date
from webapp.campaigns.models import Campaign
from webapp.rosters import advice, ledger
from webapp.rosters.advice import Proposal
from webapp.rosters.models import Entry, Roster
from webapp.rosters.names import blocked_among
from webapp.rounding import money

USUAL_COLUMNS = ("followers", "segment")
_SAID_HERE = ("signed_over_budget", "signed_over_k")
"""These need no review, so they are worked out afresh."""


@dataclass(frozen=True)
class Money:
    budget: float | None
    committed: float
    """The fees of the signed accounts."""
    planned: float
    """The fees of all held accounts, as agreed or else as listed."""

    @property
    def left(self) -> float | None:
        """Of the budget, after the signed accounts. It is negative if they are over it."""
        return None if self.budget is None else round(self.budget - self.committed, 9)

    @property
    def is_over(self) -> bool:
        return self.left is not None and self.left < 0


@dataclass(frozen=True)
class Summary:
    roster: Roster
    entries: list[Entry]
    """The held accounts in their order, and then those that declined or were ruled out."""

    @classmethod
    def of(cls, campaign: Campaign) -> "Summary":
        roster, entries = ledger.roster_of(campaign), campaign.entries.filter(removed=False)
        return cls(roster, sorted(entries, key=lambda entry: not entry.is_held))

    @property
    def campaign(self) -> Campaign:
        return self.roster.campaign

    @cached_property
    def held(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.is_held]

    @cached_property
    def signed(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.is_signed]

    @cached_property
    def money(self) -> Money | None:
        """None for a campaign that knows no fees."""
        budget = self.campaign.budget
        if budget is None and all(entry.price is None for entry in self.held):
            return None
        return Money(budget, _cost(self.signed), _cost(self.held))

    @property
    def reach_planned(self) -> Estimate | None:
        """None while a change to the roster has not been measured. So is `reach_signed`."""
        return self._figure("planned")

    @property
    def reach_signed(self) -> Estimate | None:
        return self._figure("signed")

    @property
    def heads(self) -> RosterHeads | None:
        """None under a forecast too, and if release 1.0.0 or an unmeasured change left none."""
        figures = self.roster.figures
        return figures.get("heads") if figures and self.roster.is_current else None

    @property
    def currency(self) -> str:
        return self.roster.currency

    def heads_added_by(self, entry: Entry) -> float | None:
        """Like `added_by`, but in accounts where that is in weight."""
        if (added := self.added_by(entry)) is None or not self.heads:
            return added
        assert self.roster.figures
        return self.roster.figures["added_heads"].get(entry.account)

    def added_by(self, entry: Entry) -> float | None:
        return entry.added if entry.is_held and self.roster.is_current else None

    @cached_property
    def proposals(self) -> list[Proposal]:
        return advice.proposals(self.roster)

    @cached_property
    def offered_columns(self) -> list[str]:
        """Those of the accounts table. The listed fee has a place of its own."""
        titles = (title for entry in self.entries for title, _ in entry.details if title != "fee")
        return list(dict.fromkeys([*titles, *(self.roster.columns or [])]))

    @cached_property
    def columns(self) -> list[str]:
        """Those to show and export."""
        if self.roster.columns is None:
            return [title for title in USUAL_COLUMNS if title in self.offered_columns]
        return list(self.roster.columns)

    def cells(self, entry: Entry) -> list[str]:
        """Its text under each of `columns`."""
        details = dict(entry.details)
        return [details.get(title, "") for title in self.columns]

    @cached_property
    def out_of_date(self) -> list[Note]:
        """What has changed since the result on which the figures and advice rest."""
        return out_of_date(self.roster.run, self.campaign) if self.roster.run else []

    @cached_property
    def doubts(self) -> list[Note]:
        """Those of its warnings that say that its figures mean little."""
        run, planned, size = self.roster.run, self.reach_planned, len(self.held)
        if not (run and planned and size):
            return []
        of_run = doubts_in(load_notes(run.summary, "warnings"))
        on_data = [note for note in of_run if note.code != "little_spread"]
        if heads := self.heads:
            has_links = bool(run.network.report.get("links", 1))
            return few_others_notes(size, heads["planned"], heads["audience"], has_links) + on_data
        return (few_reactors_notes(size, planned["reach"]) if run.forecasts else []) + on_data

    @cached_property
    def warnings(self) -> list[Note]:
        found, k = list(self.doubts), self.campaign.k
        if run := self.roster.run:
            found += unknown_in(load_notes(run.summary, "warnings"))
        if (sums := self.money) and sums.is_over and sums.budget is not None:
            signed, over, budget = (
                money(value, self.currency)
                for value in (sums.committed, sums.committed - sums.budget, sums.budget)
            )
            text = f"The signed fees come to {signed}, which is {over} over the budget of {budget}."
            found.append(Note("signed_over_budget", text, "warning"))
        if k and len(self.signed) > k:
            text = f"{counted(len(self.signed), 'account')} have signed, but the plan is for {k:,}."
            found.append(Note("signed_over_k", text, "warning"))
        names = self.campaign.team.do_not_contact.values_list("name", flat=True)
        if blocked := [str(entry) for entry in blocked_among(self.signed, names)]:
            text = f"Signed, but on your team's do-not-contact list: {examples(blocked)}."
            found.append(Note("signed_blocked", text, "warning"))
        if self.roster.is_current and self.roster.figures:
            notes = self.roster.figures["coded_notes"]
            found += [
                Note(each["code"], each["text"], "warning")
                for each in notes
                if each["code"] not in _SAID_HERE
            ]
        return found

    def _figure(self, name: str) -> Estimate | None:
        figures = self.roster.figures
        return figures[name] if figures and self.roster.is_current else None


def _cost(entries: list[Entry]) -> float:
    return round(math.fsum(entry.price or 0 for entry in entries), 9)
