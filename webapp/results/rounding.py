"""Figures with no more digits than the samples support."""

import math

from engine.result import Point


def estimate(value: float, error: float, most: float = math.inf) -> str:
    """Round to the first digit that `error` can change, without passing `most`."""
    if value <= 0:
        return "0"
    magnitude = math.floor(math.log10(value))
    uncertain = math.floor(math.log10(error)) if error > 0 else magnitude - 5
    # Keep at least one digit. Where the error is tiny, decimals past the third digit are clutter.
    decimals = -max(min(uncertain, magnitude), min(magnitude - 2, 0))
    rounded = round(value, decimals)
    return amount(most) if rounded > most else _plain(rounded, decimals)


def amount(value: float) -> str:
    """A figure that is known exactly, such as a total weight."""
    magnitude = math.floor(math.log10(value)) if value > 0 else 0
    return _plain(value, 3 - magnitude)


def share(part: float, whole: float) -> str:
    percent = 100 * part / whole
    if 99.5 <= percent < 100:
        return "over 99%"
    return f"{percent:.0f}%" if percent >= 9.95 else f"{estimate(percent, percent / 10)}%"


def margin(point: Point) -> float:
    return (point.high - point.low) / 2


def _plain(value: float, decimals: int) -> str:
    text = f"{value:,.{max(decimals, 0)}f}"
    return text.rstrip("0").removesuffix(".") if "." in text else text
