"""What a list reaches, as a headline: in heads, with the recruits apart from those they reach."""

from dataclasses import dataclass

from engine.facade.basics import counted
from engine.facade.results import Estimate, HeadCount
from webapp.campaigns import forecasts
from webapp.campaigns.models import Run
from webapp.rounding import amount, estimate, interval, money, per_thousand, share


@dataclass(frozen=True)
class Listed:
    """The list that an answer is about."""

    whom: str
    """Such as "these 50 accounts"."""
    size: int
    topic: str
    cost: float | None
    currency: str


@dataclass(frozen=True, kw_only=True)
class Answer:
    sentence: str
    """The headline."""
    detail: str
    """The sentences that follow it: the total with the recruits, and the cost."""
    comparison: str = ""
    """How our list does, beside a scored one."""
    recruits: int
    reached: float | None
    """People under a forecast, and otherwise the audience's accounts that are not on the list.
    None for a topic's result from release 1.0.0, which did not count them."""
    figure: str
    """`reached`, rounded. It and the other figures are empty where they are not known."""
    unit: str
    range: str
    """The forecast's 80% range, or else the 95% interval."""
    share: str = ""
    """Of the audience's accounts that are not on the list."""
    cost: str = ""
    per_thousand: str = ""
    """The cost for each thousand people, under a forecast."""

    @property
    def text(self) -> str:
        return " ".join(filter(None, [self.sentence, self.detail, self.comparison]))


def foretold(
    listed: Listed, forecast: forecasts.Figures, expected: Estimate, past: bool = False
) -> Answer:
    people = expected["reach"]
    each = per_thousand(listed.cost, people, listed.currency)
    return Answer(
        sentence=forecasts.expectation(forecast, expected, listed.whom, listed.topic, past),
        detail=_costing(listed, f", which is about {each} per thousand people" if each else ""),
        recruits=listed.size,
        reached=people,
        figure=forecasts.people(people),
        unit="people",
        range=forecasts.span(expected),
        cost=_cost(listed),
        per_thousand=each,
    )


def in_heads(listed: Listed, count: HeadCount, audience: int, limit: str = "") -> Answer:
    """`limit` is a clause on the most that any list could reach, recruits included."""
    own, rest = count["recruits"], audience - count["recruits"]
    figure, portion = others(count, audience), share(count["others"], rest)
    interested = f" interested in “{listed.topic}”" if listed.topic else ""
    if not rest:
        reached = f"no other account{interested}, as the audience has no others"
    elif not count["others"]:
        reached = f"no other account{interested}"
    else:
        whole = f"the {rest:,} other accounts" if rest > 1 else "the 1 other account"
        reached = f"about {figure} of {whole}{interested} ({portion})"
    if not own:
        total = (
            "No recruit is in that audience" if listed.size > 1 else "It is not in that audience"
        )
    else:
        in_all = estimate(own + count["others"], (count["high"] - count["low"]) / 2, audience)
        if own == listed.size:
            added = "the recruits themselves" if own > 1 else "the recruit itself"
        else:
            added = f"the {counted(own, 'recruit')} in that audience"
        total = f"With {added} that makes {in_all.removesuffix('.0')}"
    return Answer(
        sentence=f"{_subject(listed)} {reached}.",
        detail=f"{total}{f', and {limit}' if limit else ''}. {_costing(listed)}".strip(),
        recruits=listed.size,
        reached=count["others"],
        figure=figure,
        unit="other accounts",
        range=interval(count["low"], count["high"], rest),
        share=portion,
        cost=_cost(listed),
    )


def others(count: HeadCount, audience: float) -> str:
    """The accounts that a list reaches beyond itself, rounded."""
    error = (count["high"] - count["low"]) / 2
    return estimate(count["others"], error, audience - count["recruits"]).removesuffix(".0")


def weight_explained(run: Run) -> str:
    """The words "audience weight", with what they mean for a run whose topic weighs accounts."""
    basis = "how often it posts about the topic" if run.keywords else "your file of weights"
    return f"audience weight, in which an account counts by {basis}"


def what_reach_counts(run: Run) -> str:
    """For pages that give reach, which unlike a headline has the recruits in it."""
    if run.forecasts:
        return ""
    if run.counts_accounts:
        return "Reach here counts accounts, with the recruits themselves included."
    return f"Reach here includes the recruits themselves, and is in {weight_explained(run)}."


def without_heads(
    listed: Listed, total: Estimate, audience: float, in_accounts: bool, limit: str = ""
) -> Answer:
    """For a result from release 1.0.0, which knows only its reach with the recruits in it."""
    portion = share(total["reach"], audience)
    if in_accounts:
        about = estimate(total["reach"], (total["high"] - total["low"]) / 2, audience)
        interested = f" interested in “{listed.topic}”" if listed.topic else ""
        reached = f"about {about} of the {amount(audience)} accounts{interested} ({portion})"
    else:
        portion = portion if portion.startswith("over") else f"about {portion}"
        reached = f"{portion} of the interest in “{listed.topic}”"
    said = [
        f"{limit[0].upper()}{limit[1:]}." if limit else "",
        _costing(listed),
        "This older result did not count the accounts reached beyond the recruits. "
        "Run the campaign again for that figure.",
    ]
    return Answer(
        sentence=f"{_subject(listed)} {reached}, counting the recruits themselves.",
        detail=" ".join(filter(None, said)),
        recruits=listed.size,
        reached=None,
        figure="",
        unit="other accounts",
        range="",
        cost=_cost(listed),
    )


def _subject(listed: Listed) -> str:
    return f"{listed.whom[0].upper()}{listed.whom[1:]} {'reach' if listed.size > 1 else 'reaches'}"


def _cost(listed: Listed) -> str:
    return "" if listed.cost is None else money(listed.cost, listed.currency)


def _costing(listed: Listed, more: str = "") -> str:
    if listed.cost is None:
        return ""
    return f"{'They cost' if listed.size > 1 else 'It costs'} {_cost(listed)}{more}."
