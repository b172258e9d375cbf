"""What the roster's page shows, ready for its templates."""

from datetime import datetime
from functools import partial
from typing import Any

from engine.facade.results import unknown_in
from webapp.campaigns import forecasts
from webapp.campaigns.answers import others
from webapp.rosters import wording
from webapp.rosters.advice import Proposal
from webapp.rosters.models import Entry
from webapp.rosters.summary import Summary
from webapp.rounding import money

MOVERS_SHOWN = 100
_LONGEST_COUNT = 15


def standing(summary: Summary) -> dict[str, Any]:
    """All that is above the table."""
    run, answer = summary.roster.run, wording.answer(summary)
    said = [answer.detail if answer else "", wording.goal(summary)]
    return {
        "summary": summary,
        "roster": summary.roster,
        "headline": answer.sentence if answer else wording.headline(summary),
        "detail": " ".join(filter(None, said)),
        "track_record": run and run.summary.get("backtest"),
        "caveat": run and wording.caveat(run),
        "all_clear": wording.all_clear(summary),
        "out_of_date": summary.out_of_date,
        "unknown": unknown_in(summary.warnings),
        "reach": _reach(summary),
        "money": _money(summary),
        "proposals": [_proposal(summary, proposal) for proposal in summary.proposals],
    }


def row(summary: Summary, entry: Entry) -> dict[str, Any]:
    run = summary.roster.run
    cells = zip(summary.columns, summary.cells(entry), strict=True)
    return {
        "entry": entry,
        "added": wording.part(run, summary.heads_added_by(entry)) if run else "",
        "changer": entry.changed_by.partition("@")[0],
        "cells": [_cell(title, text) for title, text in cells],
        "fee": "" if entry.price is None else money(entry.price, summary.currency),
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
    if heads := summary.heads:
        both = heads["planned"], heads["signed"]
        figures = [others(each, heads["audience"]) for each in both]
        whole, part = (each["others"] for each in both)
        title = "Others they reach"
    else:
        figures = [wording.figure(run, planned), wording.figure(run, signed)]
        whole, part = planned["reach"], signed["reach"]
        title = "People they should draw" if run.forecasts else "Reach signed"
    return {
        "title": title,
        "planned": figures[0],
        "signed": figures[1],
        "share": f"{min(part / whole, 1) if whole else 0:.3f}",
        "range": forecasts.span(signed) if run.forecasts and signed["reach"] else "",
    }


def _money(summary: Summary) -> dict[str, Any] | None:
    if not (sums := summary.money):
        return None
    shown = partial(money, currency=summary.currency)
    whole = sums.planned if sums.budget is None else sums.budget
    return {
        "committed": shown(sums.committed),
        "planned": shown(sums.planned),
        "budget": "" if sums.budget is None else shown(sums.budget),
        "left": "" if sums.left is None else shown(abs(sums.left)),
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
                "added": wording.part(run, each.get("added_heads", each["added"])),
                "fee": "" if each["fee"] is None else money(each["fee"], summary.currency),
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
        "is_long": max(len(add), len(drop)) > 3,
        "is_cut": max(len(add), len(drop)) > MOVERS_SHOWN,
    }
