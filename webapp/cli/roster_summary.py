"""A mended roster as lines of text for a terminal."""

from typing import Any

from engine.facade.basics import counted
from engine.facade.questions import Rule
from engine.facade.results import MEANING
from webapp.cli.output import table
from webapp.cli.summary import ASSUMED, Figure, figures_for
from webapp.rounding import money

_WHY = {
    "gone": "not in the network",
    "not_allowed": "not allowed",
    "no_room": "no longer fits",
    "replaced": "",
}
_GOALS = {"met": "meets", "short": "falls short of", "unsure": "is too near to be sure of"}
_REASONS = {
    "reach": "A re-plan is worth it",
    "goal": "A re-plan meets the goal",
    "saving": "A re-plan meets the goal with less",
}


def summarise_roster(answer: dict[str, Any]) -> list[str]:
    figure, accounts = figures_for(answer["planned"]["reach"] or 1), answer["accounts"]
    signed = sum(each["status"] == "signed" for each in accounts)
    forecasts = Rule.parse(answer["probabilities"]).name == "forecast"

    def reach(estimate: dict[str, float]) -> str:
        ends = f"{figure(estimate['low'])} to {figure(estimate['high'])}"
        if forecasts:
            return f"about {figure(estimate['reach'])} people (80% range: {ends})"
        return f"about {figure(estimate['reach'])} of {answer['audience']:,.12g} ({ends})"

    lines = [
        f"Planned: {counted(len(accounts), 'account')}, reaching {reach(answer['planned'])}.",
        f"Signed: {counted(signed, 'account')}"
        + (f", reaching {reach(answer['signed'])}." if signed else "."),
        *_money(answer["money"]),
        *([f"The roster {_GOALS[answer['goal']]} the goal."] if answer["goal"] else []),
        MEANING if forecasts else ASSUMED,
    ]
    if accounts:
        lines += ["", *_table([(each["status"], each) for each in accounts], "Status", figure)]

    if mend := answer["mend"]:
        lines += ["", f"Mend: it would reach {reach(mend['planned'])}{_terms(mend)}."]
        lines += _moves(mend, figure)
    else:
        lines += ["", "There is nothing to mend, or nobody who is allowed and affordable to add."]
    if (replan := answer["replan"]) and replan["reason"]:
        lead = f"{_REASONS[replan['reason']]}: it would reach {reach(replan['planned'])}"
        lines += ["", f"{lead}{_terms(replan)}. {_beyond(replan, bool(mend))}".strip()]
        lines += _moves(replan, figure)
    else:
        change = _beyond(replan, bool(mend)) if replan else ""
        lines += ["", f"A re-plan would not gain enough to be worth it. {change}".strip()]
    return [*lines, "", f"Random seed {answer['random_seed']}."]


def _money(sums: dict[str, Any] | None) -> list[str]:
    if sums is None:
        return []
    line = f"Money: {money(sums['committed'])} committed and {money(sums['planned'])} planned"
    if sums["budget"] is None:
        return [f"{line}."]
    budget = f"the budget of {money(sums['budget'])}"
    if sums["left"] < 0:
        return [f"{line}. The signed fees are {money(-sums['left'])} over {budget}."]
    return [f"{line}. The signed fees leave {money(sums['left'])} of {budget}."]


def _terms(change: dict[str, Any]) -> str:
    cost = "" if change["cost"] is None else f" for {money(change['cost'])}"
    return cost + (f", which {_GOALS[change['goal']]} the goal" if change["goal"] else "")


def _beyond(replan: dict[str, Any], has_mend: bool) -> str:
    gain, other = replan["beyond_mend"], "the mended list" if has_mend else "the roster"
    if None in gain.values():
        return ""
    ends = f"{gain['low']:+.1%} to {gain['high']:+.1%}"
    return f"It changes the reach of {other} by {gain['share']:+.1%} ({ends})."


def _moves(change: dict[str, Any], figure: Figure) -> list[str]:
    leaving = [(f"drop ({_WHY[e['why']]})".removesuffix(" ()"), e) for e in change["drop"]]
    return _table(leaving + [("add", each) for each in change["add"]], "Change", figure)


def _table(rows: list[tuple[str, dict[str, Any]]], title: str, figure: Figure) -> list[str]:
    columns = {
        title: [word for word, _ in rows],
        "Account": [
            f"{each['label']} ({each['account']})" if each.get("label") else each["account"]
            for _, each in rows
        ],
        "Adds": [figure(each["added"]) if "added" in each else "" for _, each in rows],
    }
    fees = ["" if each.get("fee") is None else money(each["fee"]) for _, each in rows]
    columns |= {"Fee": fees} if any(fees) else {}
    return table(list(columns), list(zip(*columns.values(), strict=True)), left={0, 1})
