"""Proposals to change a roster, which stand until they are adopted or dismissed."""

import hashlib
import json
from dataclasses import asdict, dataclass, replace
from typing import Any, Literal

from django.utils import timezone

from engine.facade.rosters import Gain, Replan, Review, is_above
from webapp.campaigns.changes import limits_changed
from webapp.rosters.models import Roster

Kind = Literal["mend", "switch"]


@dataclass(frozen=True)
class Proposal:
    kind: Kind
    """To mend is the least change that makes the roster whole. To switch is a full re-plan."""
    id: str
    """It changes with the accounts and with the roster, so nobody adopts what they did not see."""
    change: Any
    """The engine's `Change` or, for a switch, its `Replan`."""
    accounts: list[str]
    """The whole list that it would leave."""
    since: str
    """When advice of this kind was first given, in ISO 8601."""
    dismissed: dict[str, Any] | None = None
    """`by` whom and `at` what time, and the `grounds` that it had then."""


def proposals(roster: Roster) -> list[Proposal]:
    """Those that can be adopted now, the mend first. Some may have been dismissed."""
    return stored(roster) if roster.is_current and not awaits_run(roster) else []


def standing(roster: Roster) -> list[Proposal]:
    """Those that wait for a decision."""
    return [proposal for proposal in proposals(roster) if not proposal.dismissed]


def awaits_run(roster: Roster) -> bool:
    """Whether the campaign's budget, size, fees or lists have changed since its last result."""
    return roster.run is not None and limits_changed(roster.run, roster.campaign)


def stored(roster: Roster) -> list[Proposal]:
    return [Proposal(**fields) for fields in roster.advice]


def as_stored(found: list[Proposal]) -> list[dict[str, Any]]:
    return [asdict(proposal) for proposal in found]


def of_kind(found: list[Proposal], kind: Kind) -> Proposal | None:
    return next((proposal for proposal in found if proposal.kind == kind), None)


def dismissed(proposal: Proposal, by: str) -> Proposal:
    record = {"by": by, "at": timezone.now().isoformat(), "grounds": _grounds(proposal)}
    return replace(proposal, dismissed=record)


def renewed(roster: Roster, review: Review, threshold: float) -> list[Proposal]:
    """The advice after a new review. What stood or was dismissed before carries over."""
    earlier, found = stored(roster), []
    if review["mend"]:
        found.append(_proposal("mend", review["mend"], review, roster))
    replan = review["replan"]
    if replan and (replan["reason"] or (of_kind(earlier, "switch") and _still_gains(replan))):
        found.append(_proposal("switch", replan, review, roster))
    return [_following(of_kind(earlier, new.kind), new, threshold) for new in found]


def _still_gains(replan: Replan) -> bool:
    """A switch does not lapse just because its gain has dipped under the threshold."""
    if replan["goal"] in ("met", "unsure"):
        return replan["saving"] > 0
    return is_above(replan["beyond_mend"], 0)


def _proposal(kind: Kind, change: Any, review: Review, roster: Roster) -> Proposal:
    leaving = {each["account"] for each in change["drop"]}
    staying = [each["account"] for each in review["members"] if each["account"] not in leaving]
    accounts = staying + [each["account"] for each in change["add"]]
    content = json.dumps([kind, roster.pk, roster.revision, sorted(accounts)]).encode()
    mark = hashlib.sha256(content).hexdigest()[:16]
    return Proposal(kind, mark, change, accounts, timezone.now().isoformat())


def _following(old: Proposal | None, new: Proposal, threshold: float) -> Proposal:
    if old is None or (old.dismissed and _is_news(new, old.dismissed["grounds"], threshold)):
        return new
    return replace(new, since=old.since, dismissed=old.dismissed)


def _grounds(proposal: Proposal) -> dict[str, Any]:
    change = proposal.change
    if proposal.kind == "switch":
        gain = change["beyond_mend"]["share"]
        return {"reason": change["reason"], "gain": gain, "saving": change["saving"]}
    staying = set(proposal.accounts) - {each["account"] for each in change["add"]}
    return {"keep": sorted(staying), "drop": sorted(each["account"] for each in change["drop"])}


def _is_news(proposal: Proposal, then: dict[str, Any], threshold: float) -> bool:
    """Whether advice that was dismissed on the grounds of `then` deserves another hearing."""
    if proposal.kind == "mend":
        return _grounds(proposal) != then
    replan: Replan = proposal.change
    if replan["reason"] == "goal":
        return bool(then["reason"] != "goal")
    if replan["reason"] == "saving":
        return bool(replan["saving"] > then["saving"] + max(threshold, 0.1))
    is_another = replan["beyond_proposed"] and is_above(replan["beyond_proposed"], threshold)
    has_grown = then["gain"] is not None and is_above(
        _beyond(replan["beyond_mend"], then["gain"]), threshold
    )
    return bool(replan["reason"] and (is_another or has_grown))


def _beyond(gain: Gain, earlier: float) -> Gain:
    share, low, high = (
        None if value is None else (1 + value) / (1 + earlier) - 1
        for value in (gain["share"], gain["low"], gain["high"])
    )
    return {"share": share, "low": low, "high": high}
