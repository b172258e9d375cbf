"""What a result was made from, and how: its data, its limits and its method."""

from django.utils.text import Truncator

from engine.facade.basics import counted
from engine.facade.questions import ALGORITHMS, EFFORTS, MODELS, Filter
from engine.facade.results import (
    Result,
    proven_percent,
)
from webapp.campaigns import forecasts
from webapp.campaigns.forms import CampaignForm
from webapp.campaigns.models import Listing, Run
from webapp.datasets.reading import describe_rule
from webapp.rounding import money
from webapp.topics.operations import keywords_in_brief

_MEASURED = "Reach was measured on fresh samples, drawn after the list was final."
_MEASURED_FOR_A_GOAL = (
    "Reach was measured on other samples. Those also decided where the list ends, so the figure "
    "may be slightly high."
)


def data(run: Run) -> dict[str, str]:
    versions = {"Network": run.network, "Topic": run.source}
    return {name: f"{version}: {version.contents}" for name, version in versions.items() if version}


def window(run: Run) -> str:
    end = f"{run.window_end:%Y-%m-%d %H:%M %Z}" if run.window_end else "the newest post"
    return f"{counted(run.window_days or 0, 'day')} up to {end}"


def method(run: Run, result: Result) -> dict[str, str]:
    samples, seconds = result.samples, result.seconds["total"]
    keywords = {"Keywords": keywords_in_brief(run.keywords, most=30)} if run.keywords else {}
    if run.window_days:
        keywords["Posts"] = f"The {window(run)}"
    return keywords | {
        "Spread model": MODELS[result.model],
        "Link probabilities": describe_rule(result.probabilities),
        **_timing(run, result),
        "Effort": _effort(result),
        "Algorithm": _algorithm(result.ours or result),
        "Samples": (
            f"{samples['selection']:,} chose {'our' if result.ours else 'the'} list, of "
            f"{samples['total']:,} in all. A sample "
            "(an RR set) holds the accounts that could have reached one random account. "
            f"{_MEASURED_FOR_A_GOAL if result.goal else _MEASURED}"
        ),
        "Time": "Under 0.1 seconds" if seconds < 0.1 else f"{seconds:,.1f} seconds",
        "Random seed": f"{result.random_seed}."
        + ("" if run.scored_id else " Enter it under Advanced to repeat this result."),
    }


def _timing(run: Run, result: Result) -> dict[str, str]:
    facts = {}
    if forecast := result.forecast:
        facts["Horizon"] = f"{forecasts.ahead(forecast)} from the last reaction in the data"
        facts["Calibration"] = (
            "The figure and its range are set by how this method did in "
            f"{counted(forecast['windows'], 'earlier window')}."
            if forecast["windows"]
            else "The history has no earlier window to check the figure on, so it is a rough guess."
        )
    if steps := run.request.get("steps"):
        facts["Deadline"] = f"The message crosses at most {counted(steps, 'link')}."
    return facts


def _effort(result: Result) -> str:
    name = EFFORTS.get(result.prove, "Custom")
    aim = (
        f"aims to prove {proven_percent(result.prove)}" if result.prove else "has no share to prove"
    )
    return f"{name}, which {aim}. δ = {result.delta:.2g} is the risk that the proof fails."


def _algorithm(result: Result) -> str:
    if result.algorithm is None:
        reasons = [note for note in result.notes if note.code in ("viral", "cut_short")]
        why = " ".join(reasons) or "SSA and D-SSA serve only a plain number of accounts."
        return f"Greedy choice and swaps. {why}"
    name = f"{ALGORITHMS[result.algorithm]} with ε = {result.epsilon:g} (its slack)"
    if result.guarantee is None:
        return f"{name} made a first list, which was then chosen again on more samples."
    return f"{name}, which by itself guarantees {proven_percent(result.guarantee)} of the best."


def limits(run: Run, result: Result) -> dict[str, str]:
    """The fees, lists and filters that the run was given."""
    facts = {}
    if (result.ours or result).cost is not None:
        sources = [_origin(run.fees) if run.fees else "The network's own, where it has any"]
        if run.fees and run.fees.keeps_network_fees:
            sources.append("otherwise the network's own, where it has any")
        if run.default_fee is not None:
            sources.append(f"otherwise {money(run.default_fee, result.currency)}")
        facts["Fees"] = "; ".join(sources)
    for name in Run.LIMITS:
        if listing := getattr(run, name):
            facts[CampaignForm.LISTINGS[name][0]] = _origin(listing)
    if run.filters:
        facts["Filters"] = filters(run)
    if commitments := _commitments(run):
        facts["Commitments"] = commitments
    return facts


def filters(run: Run) -> str:
    return "; ".join(str(Filter(**each)) for each in run.filters)


def _commitments(run: Run) -> str:
    words = {
        "signed": "signed",
        "refused": "declined or ruled out",
        "blocked": "on the do-not-contact list",
        "fees": "with an agreed fee",
    }
    given = run.commitments
    return "; ".join(f"{len(given[name]):,} {words[name]}" for name in words if name in given)


def _origin(listing: Listing) -> str:
    pasted = Truncator("; ".join(listing.text[:1000].strip().splitlines())).chars(200)
    return " and ".join(filter(None, [f"The file {listing}" if listing.upload else "", pasted]))
