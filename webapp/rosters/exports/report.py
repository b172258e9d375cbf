"""The printed report. It may go to a client, so it has no notes and nobody who was refused."""

from collections import Counter
from typing import Any

from webapp.rosters import wording
from webapp.rosters.exports import facts
from webapp.rosters.models import Entry
from webapp.rosters.summary import Summary
from webapp.rounding import money

_FIT_FOR_CLIENTS = ("signed_over_budget", "signed_over_k", "signed_gone", "signed_unpriced")
"""The other warnings name accounts that were refused or blocked."""


def report_of(summary: Summary) -> dict[str, Any]:
    """The context of its template."""
    run, sums = summary.roster.run, summary.money
    names = Counter(map(str, summary.held))
    return {
        "campaign": summary.campaign,
        "run": run,
        "generated": facts.is_on_generated_data(summary),
        "headline": wording.headline(summary),
        "goal": wording.goal(summary),
        "caveat": run and wording.caveat(run),
        "unmeasured": facts.why_unmeasured(summary),
        "warnings": [each for each in summary.warnings if each.code in _FIT_FOR_CLIENTS],
        "totals": _totals(summary),
        "budget": _budget(summary),
        "priced": sums is not None,
        "has_followers": "followers" in summary.columns,
        "rows": [
            {
                "entry": entry,
                "needs_id": names[str(entry)] > 1 and bool(entry.label),
                **_details(summary, entry),
                "fee": "" if entry.price is None else money(entry.price),
                "added": wording.part(run, summary.added_by(entry)) if run else "",
            }
            for entry in summary.held
        ],
        "proposed": facts.proposed(summary),
        "sources": facts.sources(summary),
    }


def _totals(summary: Summary) -> list[tuple[str, str, str]]:
    """Each measure's name, its figure for the signed accounts, and that for all."""
    run = summary.roster.run
    totals = [("Accounts", f"{len(summary.signed):,}", f"{len(summary.held):,}")]
    if run and (signed := summary.reach_signed) and (planned := summary.reach_planned):
        figures = wording.figure(run, signed), wording.figure(run, planned)
        totals.append((f"Reach, in {wording.unit(run)}", *figures))
    if sums := summary.money:
        totals.append(("Fees", money(sums.committed), money(sums.planned)))
    return totals


def _budget(summary: Summary) -> str:
    """A budget that is overspent has a warning instead."""
    sums = summary.money
    if sums is None or sums.budget is None or sums.left is None or sums.is_over:
        return ""
    return f"After the signed fees, {money(sums.left)} is left of {money(sums.budget)}."


def _details(summary: Summary, entry: Entry) -> dict[str, Any]:
    """Paper has room for one more column, so the rest go in a line under the account's name."""
    cells = dict(zip(summary.columns, summary.cells(entry), strict=True))
    followers = cells.pop("followers", "")
    is_count = followers.isdecimal() and len(followers) < 16
    return {
        "followers": f"{int(followers):,}" if is_count else followers,
        "details": [(facts.column_title(name), text) for name, text in cells.items() if text],
    }
