"""The answer, and the few figures that stand beside it."""

from webapp.campaigns.answers import Answer
from webapp.packs.contents.measures import Measure
from webapp.packs.contents.source import Source
from webapp.packs.pack import Figure, Highlight


def detail(source: Source, answer: Answer) -> str:
    """What follows the headline. An older result's is advice for the analyst, so it is left out."""
    is_fit = answer.reached is not None and (source.shows_fees or not answer.cost)
    return " ".join(filter(None, [answer.detail if is_fit else "", answer.comparison]))


def size(count: int, remark: str = "") -> Highlight:
    return Highlight("Accounts to recruit", Figure(count, f"{count:,}"), remark)


def reach(answer: Answer, measure: Measure, total: Figure, signed: str = "") -> Highlight:
    """`signed` is the same figure for the accounts that have signed."""
    more = f"; {signed} from those who have signed" if signed else ""
    if answer.reached is None:
        return Highlight(measure.title, total, f"counting the recruits{more}")
    figure = Figure(answer.reached, answer.figure)
    if measure.unit == "people":
        return Highlight(measure.title, figure, f"80% range: {answer.range}{more}")
    return Highlight(f"Other {measure.title.lower()}", figure, f"beyond the recruits{more}")


def costs(source: Source, answer: Answer | None, cost: float | None, on: str) -> list[Highlight]:
    """`on` is a remark on the fees."""
    if not (fees := source.fee(cost)):
        return []
    found = [Highlight("Fees", fees, on)]
    if answer and answer.per_thousand and answer.reached:
        each = Figure(1000 * fees.value / answer.reached, answer.per_thousand, "money")
        found.append(Highlight("Cost per thousand people", each))
    return found
