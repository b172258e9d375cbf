"""Figures with no more digits than the samples support."""

import math

from engine.result import Point


def estimate(value: float, error: float, most: float = math.inf) -> str:
    """Round to the first digit that `error` can change, without passing `most`."""
    if value <= 0:
        return "0"
    magnitude = math.floor(math.log10(value))
    uncertain = math.floor(math.log10(error)) if error > 0 else magnitude - 5
    # Keep at least one digit. However small the error, more decimals than these are clutter.
    most_decimals = 0 if magnitude >= 2 else max(1, 1 - magnitude)
    decimals = min(-min(uncertain, magnitude), most_decimals)
    rounded = round(value, decimals)
    return amount(most) if rounded >= most else f"{rounded:,.{max(decimals, 0)}f}"


def amount(value: float) -> str:
    """A figure that is known exactly, such as a total weight."""
    magnitude = math.floor(math.log10(value)) if value > 0 else 0
    text = f"{value:,.{max(3 - magnitude, 0)}f}"
    return text.rstrip("0").removesuffix(".") if "." in text else text


def share(part: float, whole: float) -> str:
    percent = 100 * part / whole
    if 99.5 <= percent < 100:
        return "over 99%"
    return f"{percent:.0f}%" if percent >= 9.95 else f"{estimate(percent, percent / 10)}%"


def margin(point: Point) -> float:
    return (point.high - point.low) / 2
