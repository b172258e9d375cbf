"""How much room a text takes in Arial. No file can ask PowerPoint or Excel, so this errs high."""

import math
import unicodedata
from collections.abc import Iterable
from functools import cache

_LEADING, _LEADING_IN_OTHER_FONTS = 1.2, 1.5
_LAST_CYRILLIC = "\u052f"


@cache
def _em(letter: str) -> float:
    if unicodedata.category(letter) in ("Mn", "Me", "Cf"):
        return 0
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.05 if letter.isalpha() else 1.3
    if letter in " .,:;'’!|iljtfrI()-/":
        return 0.32
    if letter in "mwMW@%…":
        return 0.95
    return 0.74 if letter.isupper() else 0.57 if letter.isascii() else 0.64


def width(text: str, size: float) -> float:
    """In points, as are all lengths here."""
    return size * sum(map(_em, text))


def lines(text: str, size: float, room: float) -> int:
    count = 0
    for paragraph in text.split("\n"):
        count, used = count + 1, 0.0
        for word in paragraph.split():
            length = width(word, size)
            if used and used + length > room:
                count, used = count + 1, 0
            further = max(math.ceil(length / room) - 1, 0)
            count += further
            used += length - further * room + width(" ", size)
    return count


def height(text: str, size: float, room: float) -> float:
    is_arial = all(letter <= _LAST_CYRILLIC for letter in text if letter.isalpha())
    return lines(text, size, room) * size * (_LEADING if is_arial else _LEADING_IN_OTHER_FONTS)


def largest(text: str, sizes: Iterable[int], room: float, most_height: float) -> int:
    """The first of the sizes at which it fits, or else the last."""
    *larger, least = sizes
    return next((size for size in larger if height(text, size, room) <= most_height), least)
