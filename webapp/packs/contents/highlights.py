"""The few figures that stand beside the answer."""

from engine.facade.results import Estimate
from webapp.campaigns.forecasts import span
from webapp.packs.contents.source import Source
from webapp.packs.pack import Figure, Highlight


def size(count: int, remark: str = "") -> Highlight:
    return Highlight("Accounts to recruit", Figure(count, f"{count:,}"), remark)


def in_range(forecast: Estimate) -> str:
    return f"80% range: {span(forecast)}"


def costs(source: Source, cost: float | None, remark: str, people: float | None) -> list[Highlight]:
    """`people` is the forecast, if there is one."""
    if not (fees := source.fee(cost)):
        return []
    found = [Highlight("Fees", fees, remark)]
    if fees.value and people:
        each = 1000 * fees.value / people
        figure = Figure(each, source.price(float(f"{each:.3g}")).text, "money")
        found.append(Highlight("Cost per thousand people", figure))
    return found
