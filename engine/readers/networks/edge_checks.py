"""Refuses tables that would make a network, but not the one that was meant."""

import re
from collections import Counter

from engine.readers.tables.layout import Layout
from engine.readers.tables.numbers import is_number
from engine.utils.errors import InputError, WrongKind
from engine.utils.wording import quoted

WANTED = "a link on each row, in the columns Source and Target"
USE_AS_ACCOUNTS = (
    "Use it as the accounts table of a network. If it does hold links, title the influencer's "
    "column Source and the other Target."
)
DATE = re.compile(r"\d{4}-\d\d-\d\d(?:\b|T).*|\d\d?[./]\d\d?[./]\d{4}\b.*")
_LIST = re.compile(r"""\[\s*(['"].*['"]|\d+(,\s*\d+)+)\s*\]|c\(".*"\)""")
_ADJACENCY_LIST = re.compile(r"# GMT \w{3} \w{3} [ \d:]+")


def require_edge_table(layout: Layout) -> None:
    what = None
    if layout.width < 2:
        what = f"has only one column (line {layout.sample[0].number} is {_first_row(layout)})"
    elif any(_ADJACENCY_LIST.fullmatch(line) for line in layout.above[1:2]):
        what = "is an adjacency list from NetworkX"
    elif not layout.header and _is_ragged(layout):
        what = "has rows of many different lengths, like lists of members or of neighbours"
    if what:
        raise InputError(f"The file {what}. A network needs {WANTED}.")


def require_two_names(layout: Layout) -> None:
    """Refuse rows without a header that hold more names than a link has."""
    if not layout.header and has_spaced_names(layout):
        raise InputError(
            f"The names seem to hold spaces (line {layout.sample[0].number} is "
            f"{_first_row(layout)}), so there is no telling where one ends. Put a comma between "
            "the two accounts of each link."
        )
    if not (layout.header or _is_ragged(layout)) and _lists_neighbours(layout):
        raise InputError(
            f"The file has accounts in more than two columns (line {layout.sample[0].number} is "
            f"{_first_row(layout)}), like lists of members or of neighbours. A network needs "
            f"{WANTED}. If each row is one link, choose its two columns."
        )


def require_accounts(layout: Layout, ends: tuple[int, int]) -> None:
    """Refuse times as accounts, and names beside numbers, which are weights or follower counts."""
    for end in ends:
        values = layout.values(end)
        is_time = layout.titles[end : end + 1] in (["time"], ["date"], ["timestamp"])
        if is_time or (values[1:] and all(map(DATE.fullmatch, values[1:]))):
            raise InputError(
                f"The file has times in {layout.describe(end)}, where an account was expected. "
                "Title the two columns of accounts Source and Target."
            )
        if layout.titles[end : end + 1] in (["weight"], ["probability"], ["count"]):
            raise InputError(
                f"The file has {layout.describe(end)} where an account was expected. "
                "Title the two columns of accounts Source and Target."
            )
    for names, numbers in (ends, ends[::-1]):
        values, counts = layout.values(names), layout.values(numbers)
        no_numbers = not any(map(is_number, values))
        if min(len(values), len(counts)) > 1 and no_numbers and all(map(is_number, counts)):
            raise WrongKind(
                f"The file has names in {layout.describe(names)} but numbers in "
                f"{layout.describe(numbers)} (line {layout.sample[0].number} is "
                f"{_first_row(layout)}), so it looks like a table of accounts. {USE_AS_ACCOUNTS}",
                "accounts",
            )


def _first_row(layout: Layout) -> str:
    return quoted(layout.sample[0].text)


def has_spaced_names(layout: Layout) -> bool:
    """As in "Ana Lee Ben Roy". A word that only gives a link's kind repeats in most rows."""
    rows = [line.cells for line in layout.sample if len(line.cells) > 3]
    named = [row for row in rows if all(cell[:1].isupper() for cell in (*row[:2], *row[-2:]))]
    is_varied = len({row[-1] for row in named}) > min(len(named) / 4, 8)
    return layout.dialect.separator == " " and 2 * len(named) > len(layout.sample) and is_varied


def _lists_neighbours(layout: Layout) -> bool:
    """Whether the second and the third column both hold the names that the first one has."""
    first, second, third = (set(layout.values(column)) for column in range(3))
    if any(map(is_number, third)) or len(third) < 2:
        return False
    return bool(first & second) and 2 * len(third & (first | second)) > len(third)


def _is_ragged(layout: Layout) -> bool:
    lengths = Counter(line.length for line in layout.sample if line.length > 1)
    widths = Counter(len(line.cells) for line in layout.sample if len(line.cells) > 1)
    return any(
        len(counts) > 2 and max(counts.values()) < 0.8 * counts.total() and max(counts) > least
        for counts, least in ((lengths, 0), (widths, 5))
    )


def require_single_names(layout: Layout, ends: tuple[int, int]) -> None:
    """Refuse cells that would each become one account with an odd name."""
    sources, targets = map(layout.values, ends)
    if sources and all(
        "".join(line.cells[:1]).startswith(("(", "["))
        and line.text.rstrip(", ").endswith((")", "]"))
        and line.cells[0][-1] not in ")]"
        for line in layout.sample
    ):
        raise InputError(
            f"The rows are in brackets (line {layout.sample[0].number} is {_first_row(layout)}). "
            f"Remove them, or export the file as CSV, with {WANTED}."
        )
    for end, cells, others in ((ends[0], sources, targets), (ends[1], targets, sources)):
        # "Lee, Ana" is one name, unless the other column has such parts as names and no commas.
        known = set() if any(re.search("[,;|]", name) for name in others) else set(others)
        for cell in cells:
            parts = re.split(r"\s*[,;|]\s*", cell)
            if _LIST.fullmatch(cell) or len(known.intersection(parts)) > 1:
                raise InputError(
                    f"The file has lists of accounts in {layout.describe(end)}, such as "
                    f"{quoted(cell)}. Give each link a row of its own."
                )
