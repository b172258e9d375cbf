"""Which column of an edge table holds the links' values, and what they seem to be."""

import re

from engine.readers.networks.edge_checks import DATE
from engine.readers.networks.edge_columns import UNIX_TIME, EdgeColumns, require_column
from engine.readers.tables.layout import Layout
from engine.readers.tables.numbers import is_number, parse_number

_VALUES = {
    "probability": "(?:probability|prob|p|chance|likelihood|influenceprobability)",
    "strength": "(?:edge|link|total)?(?:weights?|strength|counts?|value|n|w|freq|frequency"
    "|interactions|retweets|gewicht|poids|peso|anzahl)",
}
_IN_BRACES = r"""\{.*?['"](?:weight|count|p\w*)['"]:\s*(?:np\.\w+\()?([^,})]*).*"""
# Beside ids: how a link is drawn, and when it existed.
_NO_VALUES = "^$|id$|index|^(key|width|opacity|size|start|end|[rgbxyz])$|colou?r|font|itude$"
_TIME = re.compile("time|date|year|createdat|^ts$")


def find_value_column(layout: Layout, columns: EdgeColumns, meaning: str) -> int | None:
    """The column of strengths or probabilities: one titled so, else the first of numbers."""
    ends = columns.source, columns.target
    others = [column for column in range(layout.width) if column not in ends]
    titles = layout.titles + [""] * layout.width
    for pattern in (_VALUES.get(meaning, _VALUES["probability"]), *_VALUES.values()):
        for column in others:
            if re.fullmatch(pattern, titles[column]):
                return column
    if not layout.header:
        if others and layout.dialect.braces:
            return others[0]
        return next((c for c in others[: 1 + (2 in ends)] if _has_numbers(layout, c)), None)
    numeric = (column for column in others if _has_numbers(layout, column))
    unfit = (c for c in others if _TIME.search(titles[c]) or re.search(_NO_VALUES, titles[c]))
    return min(set(numeric) - set(unfit), default=None)


def suggest_values(
    layout: Layout, columns: EdgeColumns, column: int | None = None, use: str = "ignore"
) -> tuple[int | None, str]:
    """The value column, and what it seems to hold: a probability, a count, a time or none."""
    require_column(layout, column, "value_column")
    column = find_value_column(layout, columns, use) if column is None else column
    if column is None:
        others = (c for c in range(layout.width) if c not in (columns.source, columns.target))
        return None, "time" if any(_holds_times(layout, other) for other in others) else "none"
    if _holds_times(layout, column):
        return column, "time"
    cells = [re.sub(_IN_BRACES, r"\1", cell) for cell in layout.values(column)]
    values = [number.value for cell in cells if (number := parse_number(cell))]
    name = "".join(layout.titles[column : column + 1])
    if not values or min(values) < 0 or set(values) == {1}:
        return column, "none"
    if max(values) <= 1 and (set(values) - {0, 1} or re.fullmatch(_VALUES["probability"], name)):
        return column, "probability"
    return column, "count"


def _holds_times(layout: Layout, column: int) -> bool:
    """Dates, or the seconds or milliseconds since 1970."""
    values = layout.values(column)
    if not values or re.fullmatch(_VALUES["strength"], "".join(layout.titles[column : column + 1])):
        return False
    return all(DATE.match(v) or UNIX_TIME.fullmatch(v) for v in values)


def _has_numbers(layout: Layout, column: int) -> bool:
    values = layout.values(column)
    return bool(values) and 2 * sum(map(is_number, values)) >= len(values)
