"""Figures with no more digits than the samples support."""

import math

from engine.facade.basics import currency_sign
from engine.facade.results import Point, Result


def estimate(value: float, error: float, most: float = math.inf, up: bool = False) -> str:
    """Round to the first digit that `error` can change, without passing `most`."""
    if value <= 0:
        return "0"
    magnitude = math.floor(math.log10(value))
    uncertain = math.floor(math.log10(error)) if error > 0 else magnitude - 5
    # Keep at least one digit. However small the error, more decimals than these are clutter.
    most_decimals = 0 if magnitude >= 2 else max(1, 1 - magnitude)
    decimals = min(-min(uncertain, magnitude), most_decimals)
    rounded = round(value, decimals)
    if up and rounded < value * (1 - 1e-12):
        rounded += 10.0**-decimals
    return amount(most) if rounded >= most else f"{rounded:,.{max(decimals, 0)}f}"


def interval(low: float, high: float, most: float) -> str:
    """Both ends, with the further decimals that tell them apart, or else the one figure."""
    ends = [estimate(end, (high - low) / 2, most) for end in (low, high)]
    if ends[0] != ends[1]:
        return " to ".join(ends)
    shown = len(ends[0].partition(".")[2])
    for decimals in range(shown, shown + 4):
        first, last = (f"{end:,.{decimals}f}" for end in (low, min(high, most)))
        if first != last:
            return f"{first} to {last}"
    return ends[0]


def amount(value: float) -> str:
    """A figure that is known exactly, such as a total weight."""
    magnitude = math.floor(math.log10(value)) if value > 0 else 0
    text = f"{value:,.{max(3 - magnitude, 0)}f}"
    return text.rstrip("0").removesuffix(".") if "." in text else text


def money(value: float, currency: str | None = "") -> str:
    figure = amount(value) if 0 < value < 0.01 else f"{value:,.2f}".removesuffix(".00")
    return f"{currency_sign(currency or '')}{figure}"


def price(value: float, error: float, currency: str | None) -> str:
    """A sum that rests on an estimate, such as the cost of reaching one account."""
    figure = estimate(value, error)
    cents = "0" if figure[-2:-1] == "." else ""
    return f"{currency_sign(currency or '')}{figure}{cents if currency else ''}"


def per_thousand(cost: float | None, people: float, currency: str) -> str:
    """Empty where nothing is spent or nobody is expected."""
    return price(1000 * cost / people, 50 * cost / people, currency) if cost and people else ""


def share(part: float, whole: float) -> str:
    percent = 100 * (part / whole) if whole else 0
    if 99.5 <= percent < 100:
        return "over 99%"
    return f"{percent:.0f}%" if percent >= 9.95 else f"{estimate(percent, percent / 10)}%"


def margin(point: Point) -> float:
    return (point.high - point.low) / 2


def error_of(result: Result, value: float) -> float:
    """Any reach is a count of samples, so its error goes with its square root."""
    ends = [point for point in (result.curve[0], result.curve[-1]) if point.reach]
    return max((margin(p) * math.sqrt(max(value, 0) / p.reach) for p in ends), default=0)


def reach(result: Result, value: float) -> str:
    """A reach, or a part of one, that comes without an interval of its own."""
    return estimate(value, error_of(result, value), result.audience)


def ceiling(result: Result, value: float, k: int | None = None) -> str:
    """Rounded up, so as not to claim more than was proven, and as finely as the reach of k."""
    return estimate(value, margin(result.curve[k - 1 if k else -1]), result.audience, up=True)
