"""Which column of an edge table holds the links' values, and what they seem to be."""

import re

from engine.readers.networks.edge_checks import DATE
from engine.readers.networks.edge_columns import UNIX_TIME, EdgeColumns, require_column
from engine.readers.options import EDITION, FIRST_EDITION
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
_OTHER_TIMES = (
    "since.*|.*since|until|from|when|beg[ia]n|started|ended|joined|created|founded|established"
    "|added|updated|born|(?:first|last)(?:seen|met|contact)|day|week|month|quarter|period|season"
    "|yr|jahr|seit|datum|depuis|ann[eé]e|desde|fecha|a[nñ]o"
)
_CODES = (
    ".*(?:zip|code|phone|type|kind|category|class|group|cluster|community|layer)"
    "|(?:row|line|record|order|account|customer|ticket|invoice|edge)(?:no|nr|num|number)"
    "|row|ref|reference|plz|sku|isbn"
)
_CALENDAR = re.compile(r"(?:19|20)\d\d(?:(?:0[1-9]|1[0-2])(?:[0-3]\d(?:\d{4}|\d{6})?)?)?(?:\.0)?")
"""2019, 201903 or 20190301, perhaps with a time of day."""
_ENOUGH_ROWS = 20
_CODE_DIGITS = 5


def find_value_column(
    layout: Layout, columns: EdgeColumns, meaning: str, edition: int = EDITION
) -> int | None:
    """The column of strengths or probabilities: one titled so, else the first of amounts."""

    def has_amounts(column: int) -> bool:
        is_label = edition != FIRST_EDITION and _holds_labels(layout, column)
        return _has_numbers(layout, column) and not is_label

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
        return next(filter(has_amounts, others[: 1 + (2 in ends)]), None)
    numeric = filter(has_amounts, others)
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


def _holds_labels(layout: Layout, column: int) -> bool:
    """Numbers that name something and measure nothing: years, dates, ids and codes."""
    title, values = "".join(layout.titles[column : column + 1]), layout.values(column)
    if re.fullmatch(f"{_OTHER_TIMES}|{_CODES}", title) or all(map(_CALENDAR.fullmatch, values)):
        return True
    if not layout.header or not all(map(str.isdecimal, values)) or _holds_times(layout, column):
        return False
    if any(len(value) > 1 and value.startswith("0") for value in values):
        return True
    widths = set(map(len, values))
    is_code = len(widths) == 1 and min(widths) >= _CODE_DIGITS
    numbers_rows = any(values == [str(n + first) for n in range(len(values))] for first in (0, 1))
    return len(values) >= _ENOUGH_ROWS and (is_code or numbers_rows)


def _has_numbers(layout: Layout, column: int) -> bool:
    values = layout.values(column)
    return bool(values) and 2 * sum(map(is_number, values)) >= len(values)
