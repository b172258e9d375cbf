"""How a run's list stands to its campaign's roster, for the run's page."""

from typing import Any

from django import template

from webapp.campaigns.models import Run
from webapp.rosters import advice, ledger, wording
from webapp.rosters.operations.decisions import suits

register = template.Library()

_NAMES_SHOWN = 12


@register.simple_tag
def beside_roster(run: Run) -> dict[str, Any]:
    held = {entry.account: str(entry) for entry in ledger.held_in(run.campaign)}
    listed = {each["account"]: each["label"] or each["account"] for each in ledger.members_of(run)}
    standing = advice.standing(ledger.roster_of(run.campaign))
    measured = run.summary.get("roster")
    return {
        "entering": _side([listed[account] for account in listed if account not in held]),
        "leaving": _side([held[account] for account in held if account not in listed]),
        "advice": wording.sentence(standing[0]) if standing else "",
        "reach": measured and wording.amount_of(run, measured["reach"], measured.get("heads")),
        "suits": bool(run.what_if) and suits(run, run.campaign),
    }


def _side(names: list[str]) -> dict[str, Any]:
    more = max(len(names) - _NAMES_SHOWN, 0)
    return {"count": len(names), "names": names[:_NAMES_SHOWN], "more": more}
