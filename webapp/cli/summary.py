"""A result as lines of text for a terminal."""

import math
from collections.abc import Callable
from datetime import datetime
from typing import Any

from engine.facade.basics import counted
from engine.facade.questions import ALGORITHMS, MODELS, Horizon
from engine.facade.results import (
    MEANING,
    Backtest,
    Estimate,
    Explanation,
    Forecast,
    Result,
    is_dearer,
    our_list,
    proven_percent,
)
from webapp.cli.output import table
from webapp.rounding import money, per_thousand

Figure = Callable[[float], str]

ASSUMED = "The probabilities are assumed, so this figure compares lists and is not a head count."

_METHODS = ALGORITHMS | {
    "greedy-swap": "greedy with swaps",
    "goal-search": "a search for the goal",
    "exact-greedy": "greedy on the forecast's formula",
}
_WHY_SKIPPED = {
    "budget": "SSA and D-SSA do not apply to a budget.",
    "goal": "SSA and D-SSA do not apply to a goal.",
    "constraints": "SSA and D-SSA do not apply once an account must, or cannot, be chosen.",
    "viral": "SSA and D-SSA are left out where the message goes viral.",
    "memory": "The paper's algorithm did not fit in memory.",
}


def figures_for(scale: float) -> Figure:
    """One way to write every reach in an answer whose main figure is `scale`."""
    digits = max(3 - math.floor(math.log10(scale)), 0) if scale >= 100 or scale < 1 else 2
    return lambda value: f"{value:,.{digits}f}"


def summarise(result: Result) -> list[str]:
    figure = figures_for(result.reach or result.audience)
    return [
        *_answer(result, figure),
        "",
        *_accounts(result, figure),
        *(["", *backtest_table(result.backtest)] if result.backtest else []),
        *(_explanation(result, result.explanation, figure) if result.explanation else []),
        "",
        *_method(result),
        f"{MODELS[result.model]}, {result.samples['selection']:,} samples to choose and "
        f"{result.samples['total']:,} in all, random seed {result.random_seed}, "
        f"{result.seconds['total']:.1f} s.",
    ]


def _method(result: Result) -> list[str]:
    if result.ours or not result.chosen_by:
        return []
    chosen = f"Chosen by {_METHODS[result.chosen_by]}"
    if result.algorithm_skipped:
        return [f"{chosen}. {_WHY_SKIPPED[result.algorithm_skipped]}"]
    if result.algorithm and result.algorithm != result.chosen_by:
        return [f"{chosen}, after a first list from {ALGORITHMS[result.algorithm]}."]
    return [f"{chosen}."]


def _shown(result: Result, name: str) -> str:
    label = (result.labels or {}).get(name)
    return f"{label} ({name})" if label else name


def _rivals(result: Result) -> str:
    if result.goal:
        if result.goal["status"] != "met":
            return "within the limits"
        return "of this cost" if result.cost else "of this size"
    if result.budget is None:
        return "of this size"
    if is_dearer(result):
        return f"for {money(result.budget, result.currency)}"
    return "of this cost" if result.ours else "within the budget"


def _price(result: Result) -> str:
    return "" if result.cost is None else f" for {money(result.cost, result.currency)}"


def _reach(result: Result, figure: Figure) -> list[str]:
    heads, k = result.head_counts, len(result.seeds)
    assert heads
    subject = "This account reaches" if k == 1 else f"These {k:,} accounts reach"
    limit = "" if result.steps is None else f" within {counted(result.steps, 'step')}"
    count = heads["curve"][-1]
    rest = heads["audience"] - count["recruits"]
    whole = counted(rest, "other account") + (" of the audience" if result.targeted else "")
    reached = "no other account"
    if rest and count["others"]:
        others = figures_for(count["others"])(count["others"])
        reached = f"about {others} of the {whole} ({count['others'] / rest:.1%})"
    unit = " in topic weight" if heads["weighted"] else ""
    return [
        f"{subject} {reached}{limit}{_price(result)}.",
        f"With the recruits, the reach is {figure(result.reach)} of {result.audience:,.12g}{unit} "
        f"({result.reach / result.audience:.1%}). The figures below count it so.",
        ASSUMED,
    ]


def _forecast(result: Result, forecast: Forecast, figure: Figure) -> list[str]:
    k = len(result.seeds)
    accounts = "this account" if k == 1 else f"these {k:,} accounts"
    people = "people of the audience" if result.targeted else "people"
    lines = [
        f"About {forecast['reach']:,.0f} {people} are expected to react to {accounts} in the "
        f"{Horizon.parse(forecast['horizon']).words()} after {_time(forecast['start'])} UTC "
        f"(80% range: {_range(forecast)}).",
        MEANING,
    ]
    if forecast["per_post"] is not None:
        lines.append(f"That is about {forecast['per_post']:,.1f} for each of their posts.")
    if result.cost is not None:
        each = per_thousand(result.cost, forecast["reach"], result.currency or "")
        rate = f", which is about {each} per thousand people" if each else ""
        lines.append(f"The list costs {money(result.cost, result.currency)}{rate}.")
    if not math.isclose(result.reach, forecast["reach"]):
        unit = " in topic weight" if result.targeted else ""
        onward = f", within {counted(result.steps or 1, 'step')}" if forecast["onward"] else ""
        lines.append(f"Its reach in the model is {figure(result.reach)}{unit}{onward}.")
    return lines + ([result.backtest["summary"]] if result.backtest else [])


def backtest_table(backtest: Backtest) -> list[str]:
    counts = ("observed", "most_ever", "most_lately", "in_degree", "hindsight")
    header = ["From (UTC)", "Forecast", "80% range", "Ours drew"]
    header += ("Most ever", "Most lately", "In-degree", "Hindsight")
    windows: list[Any] = backtest["windows"]
    rows = [
        (
            _time(window["start"]),
            f"{window['forecast']['reach']:,.0f}",
            _range(window["forecast"]),
            *(f"{window[name]:,}" for name in counts),
        )
        for window in windows
    ]
    totals = (f"{sum(window[name] for window in windows):,}" for name in counts)
    return table(header, [*rows, ("In all", "", "", *totals)], left={0})


def _range(estimate: Estimate) -> str:
    return f"{estimate['low']:,.0f} to {estimate['high']:,.0f}"


def _time(time: str) -> str:
    return f"{datetime.fromisoformat(time):%Y-%m-%d %H:%M}"


def _answer(result: Result, figure: Figure) -> list[str]:
    lines = [
        *(
            _forecast(result, result.forecast, figure)
            if result.forecast
            else _reach(result, figure)
        ),
        f"Proven: at least {proven_percent(result.proven_share)} of what the best allowed list "
        f"{_rivals(result)} reaches, which is at most {figure(result.ceiling or result.audience)}. "
        f"The proof fails with a chance of at most {result.delta:.2g}, and is about the model, "
        "not the world.",
    ]
    if result.goal:
        lines.append(f"The goal of {figure(result.goal['reach'])} is {result.goal['status']}.")
    if ours := result.ours:
        names = ", ".join(_shown(ours, name) for name in ours.seeds)
        lines.append(f"{our_list(result)} reaches about {figure(ours.reach)}: {names}.")
    return lines


def _accounts(result: Result, figure: Figure) -> list[str]:
    columns = {
        "k": [f"{point.k:,}" for point in result.curve],
        "Account": [_shown(result, name) for name in result.seeds],
        "Adds": [figure(gain) for gain in result.gains],
        "Reach": [figure(point.reach) for point in result.curve],
        "95% interval": [f"{figure(point.low)} to {figure(point.high)}" for point in result.curve],
    }
    if result.forecast:
        del columns["95% interval"]
        if not math.isclose(result.reach, result.forecast["reach"]):
            columns["People"] = [f"{point['reach']:,.0f}" for point in result.forecast["curve"]]
        columns["80% range"] = [_range(point) for point in result.forecast["curve"]]
    if fees := result.fees:
        columns["Fee"] = [money(fee, result.currency) for fee in fees]
        columns["Fee per added"] = [
            money(fee / gain, result.currency) if gain else ""
            for fee, gain in zip(fees, result.gains, strict=True)
        ]
    return table(list(columns), list(zip(*columns.values(), strict=True)), left={1})


def _explanation(result: Result, explanation: Explanation, figure: Figure) -> list[str]:
    rows = [
        (
            _shown(result, name),
            figure(role["alone"]),
            figure(role["lost"]),
            f"{_shown(result, role['overlaps'])} ({figure(role['shared'])})"
            if role["overlaps"]
            else "",
            ", ".join(
                f"{_shown(result, other['account'])} (+{figure(other['recovers'])})"
                for other in role["substitutes"]
            ),
        )
        for name, role in zip(result.seeds, explanation["roles"], strict=True)
    ]
    header = ("Account", "Alone", "Lost if it declines", "Overlaps most", "Best substitutes")
    lines = ["", *table(header, rows, left={0, 3, 4}), ""]

    expected = explanation["expectation"]
    if not result.forecast:  # Its own range allows for more than chance within the model.
        lines.append(
            f"Eight single campaigns in ten reach {figure(expected['reach']['low'])} to "
            f"{figure(expected['reach']['high'])} ({expected['trials']:,} simulations)."
        )
    if interested := expected["interested"]:
        lines.append(
            f"On average they reach {figure(interested['mean'])} of "
            f"{expected['interested_accounts']:,} interested accounts."
        )
    lines.append(f"Step by step: {' → '.join(map(figure, expected['steps'][:8]))}")
    lines += [
        f"Segment {segment['name']}: {figure(segment['reach'])} of {segment['audience']:,.12g}."
        for segment in expected["segments"]
    ]
    lines += [
        f"Baseline, {baseline['name']}: {figure(baseline['curve'][-1]['reach'])}."
        for baseline in explanation["baselines"]
    ]
    lines += [
        f"Scenario, {scenario['name']} ({scenario['model'].upper()}): {figure(scenario['reach'])}, "
        f"against {figure(scenario['tailored_reach'])} for a list chosen for it."
        for scenario in explanation["scenarios"]
    ]
    return lines
