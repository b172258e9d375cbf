"""Files whose rows can be read as links, though they hold something else."""

import re

import numpy as np

from engine.network.spill import Column, slices
from engine.readers.accounts.columns import ACCOUNTS
from engine.readers.links import Links
from engine.readers.networks.edge_checks import WANTED
from engine.readers.networks.edge_columns import EdgeColumns, has_named_ends, is_account_title
from engine.readers.tables.layout import Layout, titled
from engine.readers.tables.numbers import is_number
from engine.readers.tables.splitting import Mask
from engine.utils.errors import InputError
from engine.utils.notes import Note
from engine.utils.wording import quoted

_LGL_HEADING = re.compile(r"#\s*([^\s,;|]+)")
_LGL_NEIGHBOUR = re.compile(r"([^\s,;|]+)(?:\s+(\S+))?")
# Each of these titles may stand over accounts, or over how many there are.
_COUNTABLE = "followers|followings?|follows|friends|fans|subscribers|mentions"
_MOSTLY = 0.9
"""A table of accounts may repeat a few."""
_LEAST_ROWS = 3


def refuse_lgl(start: bytes) -> None:
    """LGL lists neighbours and weights under `# account`, which passes for links and comments."""
    heading, pairs = None, []
    # The last line may be cut short, and "1e" is no number.
    text = start.decode(errors="replace").rstrip("eE+-")
    for line in filter(None, map(str.strip, text.splitlines())):
        if named := _LGL_HEADING.fullmatch(line):
            heading = named[1]
        elif heading and (row := _LGL_NEIGHBOUR.fullmatch(line)) and is_number(row[2] or "1"):
            pairs.append((heading, row[1]))
        elif not line.startswith("#"):
            return
    # Under a real comment, a source comes again and again, or is what the comment names.
    if 2 * len({pair for pair in pairs if pair[0] != pair[1]}) <= len(pairs):
        return
    headings, neighbours = map(set, zip(*pairs, strict=True))
    if any(map(str.isdecimal, headings)) or (
        len(headings) > 1 and not all(map(str.isdecimal, neighbours))
    ):
        raise InputError(
            f"The file looks like LGL, where a line such as {quoted(f'# {pairs[0][0]}')} names an "
            f"account and the lines below list its neighbours. Export it as CSV, with {WANTED}. "
            "If such lines are only comments, remove them, or choose both columns of accounts."
        )


def accounts_table_warning(layout: Layout, columns: EdgeColumns, links: Links) -> list[Note]:
    """Only all the rows can show it, since the first of a shuffled network repeat no one either."""
    rows, accounts = len(links.sources), len(links.accounts)
    if has_named_ends(layout) or rows < 2 or accounts < _MOSTLY * rows:
        return []
    first, second = columns.source, columns.target
    used = {first: _used(links.sources, accounts), second: _used(links.targets, accounts)}
    titles = layout.titles + [""] * layout.width

    def is_key(column: int) -> bool:
        if column in used:
            return bool(used[column].sum() >= _MOSTLY * rows)
        return len(set(layout.values(column))) >= _MOSTLY * len(layout.sample)

    keys = [column for column in titled(titles, ACCOUNTS) if is_key(column)]
    for fact in filter(layout.holds_numbers, (first, second)):
        unknown = titles[fact] and not columns.reason and not is_account_title(titles[fact])
        if re.fullmatch(_COUNTABLE, titles[fact]) and keys:
            return [_warning(layout, keys[0], fact)]
        if unknown and (ends := set(keys) & set(used) - {fact}):
            return [_warning(layout, ends.pop(), fact)]
    apart = not (used[first] & used[second]).any()
    # Without titles, names that repeat in the second column are more likely whom the first follow.
    describes = layout.header or layout.holds_numbers(second) or is_key(second)
    if apart and describes and rows >= _LEAST_ROWS and not columns.reason and is_key(first):
        return [_warning(layout, first, second)]
    return []


def _used(column: Column, accounts: int) -> Mask:
    used = np.zeros(accounts, bool)
    for part in slices(column):
        used[column[part]] = True
    return used


def _warning(layout: Layout, key: int, fact: int) -> Note:
    return Note(
        "looks_like_accounts",
        f"This looks like a table of accounts, not of links: {layout.describe(key)} has a row for "
        f"each account, and {layout.describe(fact)} may only describe it, yet values such as "
        f"{quoted(''.join(layout.values(fact)[:1]))} were read as accounts. If so, use it as the "
        "accounts table of a file of links. If it does hold links, title the influencer's column "
        "Source and the other Target.",
        "warning",
        column=key + 1,
    )
