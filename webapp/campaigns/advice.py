"""Whether to keep the list in hand or to switch, and how to say so."""

from typing import Any

from engine.facade.basics import Progress, counted, recognise
from engine.facade.data import Network
from engine.facade.questions import Request, Terms
from engine.facade.results import Result
from engine.facade.runs import advise
from webapp.campaigns.models import Run
from webapp.campaigns.snapshot import question_of

_SHORT_OF_GOAL = "The previous list now falls short of the goal, which the new one meets."
_KEPT_DESPITE_GOAL = {
    "unsure": "It is too near the goal to tell whether it meets it.",
    "short": "It falls short of the goal, but so does the new list.",
}


def advice_for(
    run: Run, network: Network, request: Request, terms: Terms, result: Result, progress: Progress
) -> dict[str, Any] | None:
    held = _held_before(run)
    if held is None or held.result is None:
        return None
    previous = held.result["seeds"]
    found = advise(network, request, terms, previous, result.seeds, run.switch_threshold, progress)
    short_of_goal = found["verdict"] == "keep" and found["previous_misses_goal"]
    if short_of_goal:
        # A goal binds as a budget does, however little the switch gains.
        found["verdict"], found["problem"] = "replace", _SHORT_OF_GOAL
    labels = held.result.get("labels") or {}
    return {
        **found,
        "short_of_goal": short_of_goal,
        "previous_run": held.pk,
        "previous_labels": {name: labels[name] for name in found["left"] if name in labels},
    }


def _held_before(run: Run) -> Run | None:
    """The run whose list the analyst was last told to hold, if it answers the same question.

    A kept list carries forward, so that small losses add up until they matter.
    """
    if not run.in_history:
        return None
    last = run.campaign.results().filter(pk__lt=run.pk).first()
    if last is None or question_of(last) != question_of(run):
        return None
    if last.advice and not last.advises_change:
        return Run.objects.get(pk=last.advice["previous_run"])
    return last


def _replaced_for_goal(advice: dict[str, Any]) -> bool:
    if "short_of_goal" in advice:
        return bool(advice["short_of_goal"])
    return recognise(advice["problem"])[0] == "short_of_goal"  # Release 1.0.0 stored it.


def sentence(run: Run) -> str:
    """The advice in a line, or nothing if the run has none."""
    if not (advice := run.advice):
        return ""
    if _replaced_for_goal(advice):
        return f"{_SHORT_OF_GOAL} Switch to the new one."
    if advice["verdict"] == "replace":
        return f"The previous list is no longer allowed. {advice['problem']} Switch to the new one."
    if advice["verdict"] == "switch":
        if advice["gain"] is None:
            return "The previous list no longer reaches anyone; switch to the new one."
        return f"{_change(advice)} adds {percent(advice['gain'])}; switch to the new list."
    goal = _KEPT_DESPITE_GOAL.get(advice.get("previous_goal"), "")  # Older runs lack it.
    return f"{_why_keep(advice)} {goal}".strip()


def _why_keep(advice: dict[str, Any]) -> str:
    if not advice["entered"] and not advice["left"]:
        return "The new list has the same accounts as the previous one; keep it."
    if advice["previous_reach"] >= advice["reach"]:
        return "The previous list still reaches as far as the new one; keep it."
    share = percent(advice["previous_reach"] / advice["reach"]).replace("100%", "over 99%")
    return f"The previous list still reaches {share} of the new one; keep it."


def percent(share: float) -> str:
    return f"{share:,.0%}" if abs(share) >= 0.0995 else f"{share:.1%}"


def signed_percent(share: float) -> str:
    text = percent(abs(share))
    return text if text == "0.0%" else ("+" if share > 0 else "−") + text


def _change(advice: dict[str, Any]) -> str:
    left, entered = len(advice["left"]), len(advice["entered"])
    if not left:
        return f"Recruiting another {counted(entered, 'account')}"
    others = "" if entered == left else f" with {entered:,}"
    return f"Replacing {counted(left, 'account')}{others}"
