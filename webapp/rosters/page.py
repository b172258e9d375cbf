"""What the roster's page shows, ready for its templates."""

from datetime import datetime
from typing import Any

from webapp.campaigns import forecasts
from webapp.rosters import wording
from webapp.rosters.advice import Proposal
from webapp.rosters.models import Entry
from webapp.rosters.summary import Summary
from webapp.rounding import money

MOVERS_SHOWN = 100
_LONGEST_COUNT = 15


def standing(summary: Summary) -> dict[str, Any]:
    """All that is above the table."""
    run = summary.roster.run
    return {
        "summary": summary,
        "roster": summary.roster,
        "headline": " ".join([wording.headline(summary), wording.goal(summary)]).strip(),
        "caveat": run and wording.caveat(run),
        "all_clear": wording.all_clear(summary),
        "behind": wording.behind(summary),
        "reach": _reach(summary),
        "money": _money(summary),
        "proposals": [_proposal(summary, proposal) for proposal in summary.proposals],
    }


def row(summary: Summary, entry: Entry) -> dict[str, Any]:
    run = summary.roster.run
    cells = zip(summary.columns, summary.cells(entry), strict=True)
    return {
        "entry": entry,
        "added": wording.part(run, summary.added_by(entry)) if run else "",
        "changer": entry.changed_by.partition("@")[0],
        "cells": [_cell(title, text) for title, text in cells],
        "fee": "" if entry.price is None else money(entry.price),
    }


def _cell(title: str, text: str) -> dict[str, Any]:
    is_count = title == "followers"
    if is_count and text.isdecimal() and len(text) <= _LONGEST_COUNT:
        text = f"{int(text):,}"
    return {"text": text, "is_count": is_count}


def _reach(summary: Summary) -> dict[str, Any] | None:
    run, planned, signed = summary.roster.run, summary.reach_planned, summary.reach_signed
    if not (run and planned and signed):
        return None
    return {
        "planned": wording.figure(run, planned),
        "signed": wording.figure(run, signed),
        "share": f"{min(signed['reach'] / planned['reach'], 1) if planned['reach'] else 0:.3f}",
        "unit": wording.unit(run),
        "range": forecasts.span(signed) if run.forecasts and signed["reach"] else "",
    }


def _money(summary: Summary) -> dict[str, Any] | None:
    if not (sums := summary.money):
        return None
    whole = sums.planned if sums.budget is None else sums.budget
    return {
        "committed": money(sums.committed),
        "planned": money(sums.planned),
        "budget": "" if sums.budget is None else money(sums.budget),
        "left": "" if sums.left is None else money(abs(sums.left)),
        "is_over": sums.is_over,
        "share": f"{min(sums.committed / whole, 1) if whole else 0:.3f}",
    }


def _proposal(summary: Summary, proposal: Proposal) -> dict[str, Any]:
    run, entries = summary.roster.run, {entry.account: entry for entry in summary.entries}
    assert run
    add, drop = proposal.change["add"], proposal.change["drop"]
    return {
        "id": proposal.id,
        "kind": proposal.kind,
        "sentence": wording.sentence(proposal),
        "grounds": wording.grounds(proposal, summary.roster, summary.proposals),
        "since": datetime.fromisoformat(proposal.since),
        "dismissed": proposal.dismissed
        and proposal.dismissed | {"at": datetime.fromisoformat(proposal.dismissed["at"])},
        "add": [
            each
            | {
                "added": wording.part(run, each["added"]),
                "fee": "" if each["fee"] is None else money(each["fee"]),
            }
            for each in add[:MOVERS_SHOWN]
        ],
        "drop": [
            {"entry": entries[each["account"]], "why": wording.WHY_LEAVING[each["why"]]}
            for each in drop[:MOVERS_SHOWN]
            if each["account"] in entries
        ],
        "entering": len(add),
        "leaving": len(drop),
        "is_long": max(len(add), len(drop)) > 6,
        "is_cut": max(len(add), len(drop)) > MOVERS_SHOWN,
    }
