"""Tells a header of unknown titles from a first link, by how it differs from the rows below."""

import re

from engine.network.accounts import fold
from engine.readers.tables.layout import Line, title
from engine.readers.tables.numbers import is_number

# Unlike "fan" or "leader", these are hardly anyone's name.
_SURE_TITLE = re.compile(
    "(?:user|account|author|source|target|follower|followee|retweeter|influencer|blogger|reader)s?"
    "|.*(?:username|screenname|userid)"
)
_TIME_TITLE = re.compile(".*(?:time|date|timestamp|createdat)|when|day|ts")
_SERIES = re.compile(r"(\D*)(\d+)")


def stands_apart(first: Line, below: list[Line]) -> bool:
    """Whether no row below uses the first line's cells, and they are not written like names."""
    top, names = first.cells, [cell for line in below for cell in line.cells[:2] if cell]
    if len(top) < 2 or not names or all(line.length != first.length for line in below):
        return False
    if len(top) > 2 and top == ["", *map(str, range(len(top) - 1))]:
        return True  # pandas numbers the columns, over its index.
    if not is_stranger(first, below):
        return False
    if any(_titles_dates(cell, column, below) for column, cell in enumerate(top)):
        return True
    if stem := _counting_stem(top):
        return not any(stem.fullmatch(name) for name in names)
    if any(is_number(cell) or cell.startswith("@") for cell in top):
        return False
    if any(_SURE_TITLE.fullmatch(title(cell)) for cell in top[:2]):
        return not any(_SURE_TITLE.fullmatch(title(name).rstrip("0123456789")) for name in names)
    # Titles have a capital, or are in the analyst's own script, where no handle is.
    styles = {_style(name) for name in names}
    return len(set(names)) < len(names) and all(
        _style(cell) != "plain" and _style(cell) not in styles for cell in top[:2]
    )


def is_stranger(first: Line, below: list[Line]) -> bool:
    """Whether neither of a line's first two cells comes again among the names below."""
    names = {fold(cell).lstrip("@") for line in below for cell in line.cells[:2]}
    return not any(fold(cell).lstrip("@") in names for cell in first.cells[:2])


def _titles_dates(cell: str, column: int, below: list[Line]) -> bool:
    if not _TIME_TITLE.fullmatch(title(cell)):
        return False
    cells = [line.cells[column] for line in below if column < len(line.cells)]
    return 2 * sum(bool(re.search(r"\d[-/.:]\d|\d{4}", each)) for each in cells) > len(cells)


def _counting_stem(cells: list[str]) -> re.Pattern[str] | None:
    """For titles that only count, as V1,V2 or _c0,_c1 or 0,1 do: names of the same series."""
    if not (start := _SERIES.fullmatch(cells[0])) or start[2] not in ("0", "1"):
        return None
    if cells != [f"{start[1]}{int(start[2]) + i}" for i in range(len(cells))]:
        return None
    return re.compile(rf"{re.escape(start[1])}-?[\d.]+", re.I)


def _style(cell: str) -> str:
    if re.fullmatch(r"[^\0-\u024f]+", cell):
        return "another script"
    return "capital" if cell.lstrip("@")[:1].isupper() else "plain"
