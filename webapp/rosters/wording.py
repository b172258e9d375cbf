"""A roster and its advice in sentences."""

import math

from engine.facade.basics import counted, quoted
from engine.facade.results import MEANING, Estimate, HeadCount
from engine.facade.rosters import Gain
from webapp.campaigns import forecasts
from webapp.campaigns.advice import percent, signed_percent
from webapp.campaigns.answers import Answer, Listed, foretold, in_heads, others, without_heads
from webapp.campaigns.models import Run
from webapp.rosters.advice import Proposal, of_kind
from webapp.rosters.models import Roster
from webapp.rosters.summary import Summary
from webapp.rounding import amount, estimate, money

WHY_LEAVING = {
    "gone": "no longer in the network",
    "not_allowed": "no longer allowed by the campaign",
    "no_room": "no longer fits",
    "replaced": "",
}


def figure(run: Run, reach: Estimate) -> str:
    """With no more digits than it can bear."""
    if not reach["reach"]:
        return "0"
    if run.forecasts:
        return forecasts.people(reach["reach"])
    error = (reach["high"] - reach["low"]) / 2
    return estimate(reach["reach"], error) if error else amount(reach["reach"])


def part(run: Run, value: float | None) -> str:
    """What one account adds, which is known less well than a whole list's reach."""
    if value is None:
        return ""
    return forecasts.people(value) if run.forecasts else estimate(value, value / 20)


def unit(run: Run) -> str:
    return "people" if run.forecasts else "accounts" if run.counts_accounts else "weight"


def amount_of(run: Run, reach: Estimate, heads: HeadCount | None = None) -> str:
    """In heads beyond the list, where they were counted."""
    if heads:
        count = others(heads, math.inf)
        return f"{count} other account{'' if count == '1' else 's'}"
    return f"{figure(run, reach)} {'in weight' if unit(run) == 'weight' else unit(run)}"


def answer(summary: Summary) -> Answer | None:
    """What the roster reaches, in sentences and in figures. None while it is not measured."""
    size, run, reach = len(summary.held), summary.roster.run, summary.reach_planned
    if not size or run is None or reach is None:
        return None
    whom = f"the {size:,} accounts on the roster" if size > 1 else "the account on the roster"
    priced = summary.money and any(entry.price is not None for entry in summary.held)
    cost = summary.money.planned if summary.money and priced else None
    held = Listed(whom, size, run.topic_name, cost, summary.currency)
    if run.forecasts:
        return foretold(held, run.summary["forecast"], reach)
    if heads := summary.heads:
        return in_heads(held, heads["planned"], heads["audience"])
    assert summary.roster.figures
    return without_heads(held, reach, summary.roster.figures["audience"], run.counts_accounts)


def headline(summary: Summary) -> str:
    """The answer as one paragraph, or the roster's size while there is none."""
    if found := answer(summary):
        return found.text
    if size := len(summary.held):
        return f"The roster has {counted(size, 'account')}."
    return "The roster has no accounts in play."


def caveat(run: Run) -> str:
    return MEANING if run.forecasts else forecasts.NO_HEAD_COUNT


def goal(summary: Summary) -> str:
    roster = summary.roster
    if not (roster.is_current and roster.run and roster.figures and roster.figures["goal"]):
        return ""
    verdicts = {
        "met": "It meets the goal of {}.",
        "short": "It falls short of the goal of {}.",
        "unsure": "It is too near the goal of {} to tell whether it meets it.",
    }
    return verdicts[roster.figures["goal"]].format(roster.run.request["goal"])


def all_clear(summary: Summary) -> str:
    """What to say where no advice stands."""
    roster = summary.roster
    if not roster.is_current or any(not each.dismissed for each in summary.proposals):
        return ""
    if summary.proposals or summary.out_of_date:
        return ""
    if roster.has_vacancy and roster.figures and not roster.figures["goal"]:
        return "Nobody else is allowed and affordable, so there is no replacement to propose."
    return "Keep this list. On the latest data, no change would gain enough to be worth it."


def sentence(proposal: Proposal) -> str:
    """A proposal in a line."""
    change = proposal.change
    doing = _doing(len(change["drop"]), len(change["add"]))
    if proposal.kind == "mend":
        if len(change["add"]) == 1 and not change["drop"]:
            doing = f"add {quoted(change['add'][0]['label'] or change['add'][0]['account'])}"
        lead = "To make the roster whole" if change["add"] else "To keep to the campaign's limits"
        return f"{lead}, {doing}."
    if change["reason"] == "goal":
        return f"A re-plan meets the goal, which the roster falls short of: {doing}."
    if change["saving"] > 0:
        fewer = "less" if change["cost"] else "fewer accounts"
        return f"A re-plan meets the goal with {percent(change['saving'])} {fewer}: {doing}."
    if (gain := change["gain"]["share"]) is None:
        return f"The roster reaches nobody, and a re-plan does: {doing}."
    if gain <= 0:
        return f"A re-plan keeps more of the reach within the limits: {doing}."
    return f"A re-plan adds {percent(gain)}: {doing}."


def grounds(proposal: Proposal, roster: Roster, beside: list[Proposal]) -> str:
    """The figures behind a proposal. `beside` are all of the roster's proposals."""
    change, run = proposal.change, roster.run
    assert run
    amounts = amount_of(run, change["reach"], change.get("heads"))
    said = [f"The list would reach about {amounts}{_against(change['gain'], run)}."]
    if proposal.kind == "switch" and of_kind(beside, "mend"):
        more = change["beyond_mend"]["share"]
        if more is not None and more > 0:
            said.append(f"That is {percent(more)} more than the smaller change gives.")
    if change["cost"] is not None:
        said.append(f"It would cost {money(change['cost'], roster.currency)} in all.")
    if change["goal"] and change.get("reason") != "goal":
        meets = {"met": "meet", "short": "fall short of", "unsure": "only just reach"}
        said.append(f"It would {meets[change['goal']]} the goal.")
    if proposal.kind == "switch" and roster.figures and roster.figures["signed"]["reach"]:
        said.append("Everyone who has signed stays.")
    return " ".join(said)


def _against(gain: Gain, run: Run) -> str:
    if gain["share"] is None or gain["low"] is None or gain["high"] is None:
        return ""
    change, ends = (
        signed_percent(gain["share"]),
        [*map(signed_percent, (gain["low"], gain["high"]))],
    )
    measure = "" if run.forecasts else " in total reach"
    if not run.counts_accounts:
        measure = " when each counts by its interest"
    if run.forecasts or ends[0] == ends[1]:
        return f", a change of {change}{measure}"
    return f", a change of {change}{measure} (95% interval: {ends[0]} to {ends[1]})"


def _doing(leaving: int, entering: int) -> str:
    if not leaving:
        return f"add {counted(entering, 'account')}"
    if not entering:
        return f"drop {counted(leaving, 'account')}"
    others = "" if entering == leaving else f" with {entering:,}"
    return f"replace {counted(leaving, 'account')}{others}"
