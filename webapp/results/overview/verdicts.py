"""What a run advised when it ended. Only the roster says what stands now."""

from dataclasses import dataclass

from webapp.campaigns.advice import percent, sentence
from webapp.campaigns.models import Run
from webapp.rosters.wording import amount_of


@dataclass(frozen=True)
class Verdict:
    label: str
    tone: str
    text: str


def verdict_of(run: Run) -> Verdict | None:
    if predates_rosters(run):
        label, tone = ("Switch", "caution") if run.advises_change else ("Keep", "")
        return Verdict(label, tone, f"The advice at the time: {sentence(run)}")
    if not run.in_history or not (said := run.summary.get("roster")):
        return None
    if said["verdict"] == "filled":
        return Verdict("First list", "", "This result filled the roster.")
    amount = amount_of(run, said["reach"], said.get("heads"))
    reached = f"On this data, the roster reached about {amount}."
    if said["verdict"] == "keep":
        return Verdict("Keep", "", f"{reached} No change was called for.")
    label = "Switch" if said["verdict"] == "switch" else "Replacement"
    gain = f" that adds {percent(said['gain'])}" if (said["gain"] or 0) > 0 else ""
    fate, tone = ("adopted automatically", "done") if said["adopted"] else ("proposed", "caution")
    return Verdict(label, tone, f"{reached} A {label.lower()}{gain} was {fate}.")


def predates_rosters(run: Run) -> bool:
    """Whether its advice is of release 1.0.0. Later runs have such advice only for old scripts."""
    return run.advice is not None and "short_of_goal" not in run.advice
