"""Files whose rows can be read as links, though they hold something else."""

import re

import numpy as np

from engine.network.spill import Column, slices
from engine.readers.accounts.columns import ACCOUNTS, FACTS, MEANINGS
from engine.readers.accounts.weights import FEE
from engine.readers.links import Links
from engine.readers.networks.edge_checks import USE_AS_ACCOUNTS, WANTED
from engine.readers.networks.edge_columns import EdgeColumns, has_named_ends, is_account_title
from engine.readers.tables.layout import Layout, titled
from engine.readers.tables.numbers import is_number
from engine.readers.tables.splitting import Mask
from engine.utils.errors import InputError, WrongKind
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


def check_not_accounts(
    layout: Layout, columns: EdgeColumns, links: Links, may_refuse: bool
) -> list[Note]:
    """Refuse a table of accounts if its titles show it too, and otherwise warn.

    Only all the rows can show it, since the first of a shuffled network repeat no one either.
    """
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

    def verdict(key: int, fact: int, is_sure: bool) -> list[Note]:
        text = (
            f"This looks like a table of accounts, not of links: {layout.describe(key)} has a row "
            f"for each account, and {layout.describe(fact)} may only describe it, with values "
            f"such as {quoted(''.join(layout.values(fact)[:1]))}. {USE_AS_ACCOUNTS}"
        )
        if is_sure and may_refuse:
            raise WrongKind(text, "accounts")
        return [Note("looks_like_accounts", text, "warning", column=key + 1)]

    keys = [column for column in titled(titles, ACCOUNTS) if is_key(column)]
    facts = titled(titles, (*FACTS, *MEANINGS["segment"]))
    for fact in filter(layout.holds_numbers, (first, second)):
        unknown = titles[fact] and not columns.reason and not is_account_title(titles[fact])
        if re.fullmatch(_COUNTABLE, titles[fact]) and keys:
            return verdict(keys[0], fact, True)
        if unknown and (ends := set(keys) & set(used) - {fact}):
            return verdict(ends.pop(), fact, not (used[first] & used[second]).any() or bool(facts))
    apart = not (used[first] & used[second]).any()
    # Without titles, names that repeat in the second column are more likely whom the first follow.
    describes = layout.header or FEE.fills(layout, second) or is_key(second)
    is_counted = re.fullmatch(_COUNTABLE, titles[second]) and FEE.fills(layout, second)
    if apart and describes and is_key(first) and (is_counted or not columns.reason):
        # Two columns of ids beside a country may still be links.
        is_sure = bool(facts) and (second in facts or not layout.holds_numbers(second))
        if is_sure or rows >= _LEAST_ROWS:
            return verdict(first, second, is_sure)
    return []


def _used(column: Column, accounts: int) -> Mask:
    used = np.zeros(accounts, bool)
    for part in slices(column):
        used[column[part]] = True
    return used
