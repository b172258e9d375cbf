"""The one rule for a number that somebody types, in a form, a filter or a command.

A comma or a space separates thousands, a point starts the decimals, and K or M may follow. A typed
number has no column around it to show what 5.000 or 1,5 means, so those are refused.
"""

import re
from unicodedata import normalize

import numpy as np

from engine.readers.tables.numbers import parse_scaled
from engine.utils.errors import InputError
from engine.utils.wording import quoted

_DOUBTFUL = re.compile(r"(?<![\d.,])[1-9]\d{0,2}\.\d{3}(?![\d.,]|\s*%|[eE][-+]?\d)")
_DIGITS = re.compile(r"\s*[0-9]{1,30}\s*")


def typed_number(
    text: str, field: str | None = None, *, money: bool = False, percent: bool = False
) -> float:
    """With `money` it may have a currency sign, and with `percent`, 25% is 0.25.

    >>> typed_number("12.5K"), typed_number("$5,000", money=True)
    (12500.0, 5000.0)
    """
    refuse_doubtful(text, field)
    if (value := number_in(text, money=money, percent=percent)) is None:
        raise InputError(
            f"{quoted(text)} is not a number that can be read here. Enter a number such as "
            f"{'5,000, 12.5K or 3.5%' if percent else '5,000, 12.5K or 49.90'}.",
            field=field,
        )
    return value


def typed_whole(text: str, field: str | None = None) -> int:
    if _DIGITS.fullmatch(text):  # A random seed has more digits than a float holds.
        return int(text)
    if not (value := typed_number(text, field)).is_integer():
        raise InputError(f"Enter a whole number, which {quoted(text)} is not.", field=field)
    return int(value)


def number_in(text: str, *, money: bool = False, percent: bool = False) -> float | None:
    """For text that is stored already. It takes 5.000 for 5, as release 1.0.0 did."""
    number = parse_scaled(text)
    if number is None or number.decimal_mark == ",":
        return None
    is_share = "%" in normalize("NFKC", text)  # Callers tell a share by the plain sign alone.
    if (number.currency and not money) or (is_share and not (percent and "%" in text)):
        return None
    return float(f"{number.value * 1000:.15g}") if number.doubtful_mark == "," else number.value


def why_doubtful(text: str) -> str:
    """Two sentences if the number in a text, such as 5.000 or 1.250d, has two meanings."""
    if not (found := _DOUBTFUL.search(normalize("NFKC", text))):
        return ""
    number = found[0]
    return (
        f"{number} could mean two things. "
        f"Write {number.replace('.', '')} for thousands, or {number}0 for decimals."
    )


def refuse_doubtful(text: str, field: str | None = None) -> None:
    if why := why_doubtful(text):
        raise InputError(why, field=field)


def as_typed(value: float) -> str:
    """A real number in full, spelled so that the rule reads it back.

    >>> as_typed(5.125), as_typed(0.125), as_typed(5000)
    ('5.1250', '0.125', '5000')
    """
    text = np.format_float_positional(float(value), trim="-")
    return f"{text}0" if why_doubtful(text) else text
