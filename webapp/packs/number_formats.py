"""Excel's number formats, which PowerPoint's charts use too."""

import re
from collections.abc import Iterable

from webapp.packs.pack import Kind


def number_format(kind: Kind, values: Iterable[float], currency: str = "") -> str:
    """One for a whole column or axis, with decimals only where the values need them."""
    numbers = [abs(value) for value in values]
    most = max(numbers, default=0)
    if kind == "share":
        return "0.0%" if most >= 0.01 else "0.00%"
    are_whole = all(number == round(number) for number in numbers)
    if kind == "count":
        return "#,##0" if are_whole or most >= 100 else "#,##0.0" if most >= 1 else "0.00"
    digits = "#,##0" if are_whole else "#,##0.00"
    sign = re.sub(r'["\x00-\x1f]', "", currency)
    return f'"{sign}"{digits}' if sign else digits


def axis_format(kind: Kind, most: float) -> str:
    """An axis has round ticks, some ten of which reach `most`."""
    if kind == "share":
        return "0%" if most >= 0.1 else "0.0%" if most >= 0.01 else "0.00%"
    return "#,##0" if most >= 10 else "General"
