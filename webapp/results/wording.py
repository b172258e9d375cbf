"""A result in sentences."""

import math

from engine.request import ALGORITHMS, MODELS
from engine.result import Result
from webapp.campaigns.models import Run
from webapp.datasets.reading import describe_rule
from webapp.results.rounding import amount, margin, share
from webapp.results.table import row
from webapp.topics.models import Weighting
from webapp.topics.operations import keywords_in_brief


def headline(run: Run, result: Result) -> str:
    k = len(result.seeds)
    last, whole = row(result, k), amount(result.audience)
    subject = "This account reaches" if k == 1 else f"These {k:,} accounts reach"
    if not result.targeted:
        return f"{subject} about {last.reach} of the network's {whole} accounts ({last.share})."
    if run.keywords and run.weighting == Weighting.ACCOUNTS:
        return (
            f"{subject} about {last.reach} of the {whole} accounts interested in "
            f"“{run.topic_name}” ({last.share})."
        )
    part = last.share if last.share.startswith("over") else f"about {last.share}"
    return (
        f"{subject} {part} of the audience for “{run.topic_name}”: "
        f"a weight of {last.reach} out of {whole}."
    )


def explanation(run: Run, result: Result) -> str:
    last = row(result, len(result.seeds))
    narrow = margin(result.curve[-1]) < 0.005 * result.reach
    unseen = ", too narrow to stand out on the chart" * narrow
    sentences = [
        "Reach is an average over the ways the message could spread, and counts the recruits "
        f"themselves. Its 95% interval is {last.low} to {last.high}{unseen}."
    ]
    if result.targeted and not (run.keywords and run.weighting == Weighting.ACCOUNTS):
        count = run.summary["interested_accounts"]
        basis = "how often it mentions the keywords" if run.keywords else "your file of weights"
        sentences.append(
            f"The audience is {count:,} account{'s' * (count != 1)} in the network, "
            f"each weighted by {basis}."
        )
    return " ".join(sentences)


def early_returns(result: Result) -> str:
    """How short a list gets most of the way, if that is worth saying."""
    k = next(point.k for point in result.curve if point.reach >= 0.8 * result.reach)
    if k > 0.6 * len(result.seeds) or not result.reach:
        return ""
    subject = "The first account alone gives" if k == 1 else f"The first {k:,} accounts give"
    return f"{subject} {share(result.curve[k - 1].reach, result.reach)} of the full list's reach."


def method(run: Run, result: Result) -> dict[str, str]:
    samples, seconds = result.samples, result.seconds["total"]
    keywords = {"Keywords": keywords_in_brief(run.keywords, most=30)} if run.keywords else {}
    return keywords | {
        "Guarantee": (
            f"This list reaches at least {math.floor(100 * result.proven_share)}% of what the best "
            "possible list of its size could. That is the worst case, not an estimate. The risk "
            f"that it does not hold is at most 1 in {round(1 / result.delta):,}."
        ),
        "Spread model": MODELS[result.model],
        "Link probabilities": describe_rule(result.probabilities),
        "Algorithm": (
            f"{ALGORITHMS[str(result.algorithm)]}, with ε = {result.epsilon:g} (the slack in the "
            f"guarantee) and δ = {result.delta:.2g} (its risk)"
        ),
        "Samples": (
            f"{samples['selection']:,} chose the list, of {samples['total']:,} in all. A sample "
            "(an RR set) holds the accounts that could have reached one random account. Reach was "
            "measured on fresh samples, drawn after the list was final."
        ),
        "Time": "Under 0.1 seconds" if seconds < 0.1 else f"{seconds:,.1f} seconds",
        "Random seed": f"{result.random_seed}. Enter it under Advanced to repeat this result.",
    }
