"""Users' text among our own words."""

import re

from webapp.results.xml_text import legal

_LETTERS = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc"
_RIGHT_TO_LEFT = re.compile(f"[{_LETTERS}]")
_BEFORE_PUNCTUATION = re.compile(f'([{_LETTERS}][^A-Za-z{_LETTERS}”";]*)(?=[”";])')
_OVERRIDES = re.compile("[\u202a-\u202e\u2066-\u2069]")


def one_line(text: str, most: int | None = None) -> str:
    line = " ".join(legal(text).split())
    return line if most is None or len(line) <= most else f"{line[: most - 1].rstrip()}…"


def steadied(sentence: str) -> str:
    """An Arabic or Hebrew name would pull the marks and figures that follow it to its left."""
    return _BEFORE_PUNCTUATION.sub("\\1\u200e", _OVERRIDES.sub("", legal(sentence)))


def is_right_to_left(text: str) -> bool:
    first = next((letter for letter in text if letter.isalpha()), "")
    return bool(_RIGHT_TO_LEFT.match(first))
