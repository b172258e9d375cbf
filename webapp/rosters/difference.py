"""A proposal as the accounts that would leave the roster and enter it."""

from collections.abc import Iterable
from dataclasses import dataclass

from webapp.rosters.advice import Proposal
from webapp.rosters.models import Entry
from webapp.rosters.wording import WHY_LEAVING


@dataclass(frozen=True)
class Move:
    account: str
    label: str
    fee: float | None
    """As agreed, or else as listed."""
    added: float | None = None
    """The reach that an account that enters would add."""
    why: str = ""
    """Why an account leaves, unless it is only that another does better."""

    def __str__(self) -> str:
        return self.label or self.account


def leaving(proposal: Proposal, entries: Iterable[Entry]) -> list[Move]:
    known, moves = {entry.account: entry for entry in entries}, []
    for leaver in proposal.change["drop"]:
        entry = known.get(leaver["account"]) or Entry(account=leaver["account"])
        moves.append(Move(entry.account, entry.label, entry.price, why=WHY_LEAVING[leaver["why"]]))
    return moves


def entering(proposal: Proposal) -> list[Move]:
    return [
        Move(member["account"], member["label"], member["fee"], member["added"])
        for member in proposal.change["add"]
    ]
