"""A mended roster as lines of text for a terminal."""

from functools import partial
from typing import Any

from engine.facade.basics import counted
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
    heads, currency = answer["heads"] or {}, (answer["money"] or {}).get("currency")

    def reach(estimate: dict[str, float], count: dict[str, float] | None) -> str:
        if count:
            rest = counted(heads["audience"] - count["recruits"], "other account")
            ends = f"{figure(count['low'])} to {figure(count['high'])}"
            return f"about {figure(count['others'])} of the {rest} ({ends})"
        ends = f"{figure(estimate['low'])} to {figure(estimate['high'])}"
        return f"about {figure(estimate['reach'])} people (80% range: {ends})"

    planned, of_signed = (reach(answer[name], heads.get(name)) for name in ("planned", "signed"))

    lines = [
        f"Planned: {counted(len(accounts), 'account')}, reaching {planned}.",
        f"Signed: {counted(signed, 'account')}" + (f", reaching {of_signed}." if signed else "."),
        *_money(answer["money"]),
        *([f"The roster {_GOALS[answer['goal']]} the goal."] if answer["goal"] else []),
        ASSUMED if heads else MEANING,
    ]
    if accounts:
        lines += [
            "",
            *_table([(each["status"], each) for each in accounts], "Status", figure, currency),
        ]

    if mend := answer["mend"]:
        reached = reach(mend["planned"], mend["heads"])
        lines += ["", f"Mend: it would reach {reached}{_terms(mend, currency)}."]
        lines += _moves(mend, figure, currency)
    else:
        lines += ["", "There is nothing to mend, or nobody who is allowed and affordable to add."]
    if (replan := answer["replan"]) and replan["reason"]:
        reached = reach(replan["planned"], replan["heads"]) + _terms(replan, currency)
        lead = f"{_REASONS[replan['reason']]}: it would reach {reached}"
        lines += ["", f"{lead}. {_beyond(replan, bool(mend))}".strip()]
        lines += _moves(replan, figure, currency)
    else:
        change = _beyond(replan, bool(mend)) if replan else ""
        lines += ["", f"A re-plan would not gain enough to be worth it. {change}".strip()]
    return [*lines, "", f"Random seed {answer['random_seed']}."]


def _money(sums: dict[str, Any] | None) -> list[str]:
    if sums is None:
        return []
    shown = partial(money, currency=sums.get("currency"))
    line = f"Money: {shown(sums['committed'])} committed and {shown(sums['planned'])} planned"
    if sums["budget"] is None:
        return [f"{line}."]
    budget = f"the budget of {shown(sums['budget'])}"
    if sums["left"] < 0:
        return [f"{line}. The signed fees are {shown(-sums['left'])} over {budget}."]
    return [f"{line}. The signed fees leave {shown(sums['left'])} of {budget}."]


def _terms(change: dict[str, Any], currency: str | None) -> str:
    cost = "" if change["cost"] is None else f" for {money(change['cost'], currency)}"
    return cost + (f", which {_GOALS[change['goal']]} the goal" if change["goal"] else "")


def _beyond(replan: dict[str, Any], has_mend: bool) -> str:
    gain, other = replan["beyond_mend"], "the mended list" if has_mend else "the roster"
    if None in gain.values():
        return ""
    ends = f"{gain['low']:+.1%} to {gain['high']:+.1%}"
    return f"It changes the reach of {other} by {gain['share']:+.1%} ({ends})."


def _moves(change: dict[str, Any], figure: Figure, currency: str | None) -> list[str]:
    leaving = [(f"drop ({_WHY[e['why']]})".removesuffix(" ()"), e) for e in change["drop"]]
    return _table(leaving + [("add", each) for each in change["add"]], "Change", figure, currency)


def _table(
    rows: list[tuple[str, dict[str, Any]]], title: str, figure: Figure, currency: str | None
) -> list[str]:
    columns = {
        title: [word for word, _ in rows],
        "Account": [
            f"{each['label']} ({each['account']})" if each.get("label") else each["account"]
            for _, each in rows
        ],
        "Adds": [figure(each["added_heads"]) if "added" in each else "" for _, each in rows],
    }
    fees = ["" if each.get("fee") is None else money(each["fee"], currency) for _, each in rows]
    columns |= {"Fee": fees} if any(fees) else {}
    return table(list(columns), list(zip(*columns.values(), strict=True)), left={0, 1})
