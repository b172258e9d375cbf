"""Tests on the columns of the accounts table, which narrow a campaign's candidates."""

import operator
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.network.accounts import Accounts, as_text, fold, name_keys
from engine.planning.column_numbers import ColumnNumbers, column_numbers, filter_number
from engine.planning.terms import Terms
from engine.readers.tables.layout import NO_VALUE
from engine.utils.arrays import Flags
from engine.utils.errors import InputError
from engine.utils.notes import Note
from engine.utils.wording import counted, examples, listed, quoted

FILTER_TESTS = {
    "at_least": "is at least",
    "at_most": "is at most",
    "above": "is above",
    "below": "is below",
    "is": "is",
    "is_not": "is not",
    "one_of": "is one of",
    "none_of": "is none of",
    "contains": "contains",
    "not_contains": "does not contain",
    "not_empty": "is not empty",
    "empty": "is empty",
}
"""The words for each test, by the name under which it is stored."""
MOST_FILTERS = 20
LONGEST_FILTER_TEXT = 1000

_ORDERS = {
    "at_least": operator.ge,
    "at_most": operator.le,
    "above": operator.gt,
    "below": operator.lt,
}
_OPPOSITES = {"is_not": "is", "none_of": "one_of", "not_contains": "contains", "not_empty": "empty"}
_SIGNS = {">=": "at_least", "<=": "at_most", "!=": "is_not", "==": "is"}
_SIGNS |= {">": "above", "<": "below", "=": "is"}
_SPELLINGS = _SIGNS | {words: name for name, words in FILTER_TESTS.items()}
_WORDS = "|".join(sorted(FILTER_TESTS.values(), key=len, reverse=True))
_WRITTEN = re.compile(
    rf'("[^"]+"|[^"].*?) ?({"|".join(_SIGNS)}|(?<= )(?:{_WORDS})(?= |$))(?![<>=]) ?(.*)', re.I
)
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(,[0-9]{3})+")
_MOST_COLUMNS_NAMED = 30


@dataclass(frozen=True)
class Filter:
    """A campaign stores these three fields. Making one checks all that needs no network."""

    column: str
    test: str
    value: str = ""
    """As it was typed. For `one_of` and `none_of`, the values have commas between them."""

    def __post_init__(self) -> None:
        if self.test not in FILTER_TESTS:
            tests = ", ".join(FILTER_TESTS)
            raise _refusal(f"A filter has no test {quoted(self.test)}. Choose from: {tests}.")
        if not self.column.strip():
            raise _refusal("A filter has no column. Name one, or clear the filter's value.")
        if max(len(self.column), len(self.value)) > LONGEST_FILTER_TEXT:
            raise _refusal(f"Shorten the filter to {LONGEST_FILTER_TEXT:,} characters or fewer.")
        opening = quoted(f"{self.column} {FILTER_TESTS[self.test]}")
        if self.test in ("empty", "not_empty"):
            if self.value:
                raise _refusal(f"The filter {opening} takes no value. Clear {quoted(self.value)}.")
        elif not self.choices:
            raise _refusal(f"The filter {opening} needs a value. Give one, or remove the filter.")
        elif self.test in _ORDERS:
            filter_number(self.value)

    def __str__(self) -> str:
        return f"{self.column} {FILTER_TESTS[self.test]} {self.value}".strip()

    @property
    def choices(self) -> list[str]:
        parts = self.value.split(",") if self.test in ("one_of", "none_of") else [self.value]
        return [part.strip() for part in parts if part.strip()]

    @classmethod
    def parse(cls, text: str) -> "Filter":
        """Read a column, a test as a sign or in words, and a value.

        >>> Filter.parse("followers >= 12.5K")
        Filter(column='followers', test='at_least', value='12.5K')
        >>> print(Filter.parse('"who is it" is one of ana, ben'))
        who is it is one of ana, ben
        """
        if not isinstance(text, str) or not (found := _WRITTEN.fullmatch(" ".join(text.split()))):
            raise _refusal(
                f"The filter {quoted(str(text))} can't be read. Write a column, a test and a "
                'value, as in "followers >= 5,000", "country = Spain" or "email is not empty".'
            )
        column, test, value = found.groups()
        return cls(_unquoted(column), _SPELLINGS[fold(test)], _unquoted(value))


def filtered(
    accounts: Accounts, terms: Terms, filters: Sequence[Filter]
) -> tuple[Terms, list[Note]]:
    """The terms with only those candidates that pass every filter. Included accounts need not."""
    if not filters:
        return terms, []
    passing, notes = np.full(len(accounts), terms.candidates is None), []
    if terms.candidates is not None:
        passing[terms.candidates] = True
    among, noun = passing.copy(), "account" if terms.candidates is None else "candidate"
    for each in filters:
        cells = accounts.table[_column(accounts, each)]
        if each.test in _ORDERS:
            numbers = column_numbers(cells)
            _check_units(each, numbers)
            passes = _ORDERS[each.test](numbers.values, filter_number(each.value))
            notes += _number_notes(each.column, cells, numbers, among)
        else:
            passes = _text_passes(each, as_text(cells).fill_null("")) != (each.test in _OPPOSITES)
        if not (passes & among).any():
            raise _refusal(
                f"No {noun} passes the filter {quoted(str(each))}. {_sample(cells.filter(among))} "
                "Loosen the filter, or remove it."
            )
        passing &= passes
    if not (count := int(passing.sum())):
        raise _refusal(
            f"No {noun} passes all the filters together: {examples([*map(str, filters)])}. "
            "Loosen one of them, or remove it."
        )
    text = f"The filters leave {count:,} of {counted(int(among.sum()), noun)} to choose from."
    notes.append(Note("filtered", text, passed=count, accounts=among.sum()))
    candidates = np.flatnonzero(passing).astype(np.int32)
    return replace(terms, candidates=candidates), list(dict.fromkeys(notes))


def _column(accounts: Accounts, wanted: Filter) -> str:
    titles: list[str] = accounts.table.column_names
    alike = [title for title in titles if _spaced(title) == _spaced(wanted.column)]
    if alike:
        return wanted.column if wanted.column in alike else alike[0]
    named = listed([quoted(title) for title in titles[:_MOST_COLUMNS_NAMED]], len(titles))
    raise _refusal(
        f"The filter {quoted(str(wanted))} needs the column {quoted(wanted.column)}, but the "
        f"network's accounts have only {named}. Change the filter, or give the network an "
        "accounts table that has this column."
    )


def _check_units(wanted: Filter, numbers: ColumnNumbers) -> None:
    """Comparing 3 with 3.5% would pass everyone or nobody, without a word."""
    column, has_sign = quoted(wanted.column), "%" in wanted.value
    if numbers.in_percent and not has_sign and filter_number(wanted.value):
        raise _refusal(f"The column {column} holds percentages. Write the filter's value with a %.")
    if has_sign and not numbers.in_percent and (np.abs(numbers.values) > 1).any():
        raise _refusal(
            f"The column {column} holds plain numbers. Write the filter's value without a %."
        )


def _number_notes(
    column: str, cells: pa.ChunkedArray, numbers: ColumnNumbers, among: Flags
) -> list[Note]:
    notes = []
    if example := numbers.assumed_thousands:
        text = f"In {quoted(column)}, numbers such as {quoted(example)} were read as thousands."
        notes.append(Note("filter_thousands", text, column=column))
    failing = as_text(cells.filter(among & np.isnan(numbers.values))).fill_null("")
    unreadable = failing.filter(~_is_empty(failing))
    lead = f"The filter on {quoted(column)} left out"
    if missing := len(failing) - len(unreadable):
        text = f"{lead} {counted(missing, 'account')} with no value in that column."
        notes.append(Note("filter_missing", text, column=column, accounts=missing))
    if len(unreadable):
        text = (
            f"{lead} {counted(len(unreadable), 'account')} whose value is not clearly one number, "
            f"such as {quoted(unreadable[0].as_py())}. "
            "Write such values as plain numbers in the accounts table."
        )
        notes.append(
            Note("filter_unreadable", text, "warning", column=column, accounts=len(unreadable))
        )
    return notes


def _text_passes(wanted: Filter, cells: pa.Array) -> Flags:
    """For a test that has "not" in it, those that pass its opposite."""
    test = _OPPOSITES.get(wanted.test, wanted.test)
    if test == "empty":
        return _is_empty(cells)
    if test == "contains":
        return np.asarray(pc.match_substring(_folded(cells), _spaced(wanted.value)))
    choices = wanted.choices
    if test == "is" and _GROUPED.fullmatch(wanted.value):  # Followers are stored without commas.
        choices.append(wanted.value.replace(",", ""))
    keys = name_keys(_folded(as_text(choices)))  # so that a handle may have its @
    return np.asarray(pc.is_in(name_keys(_folded(cells)), keys))


def _is_empty(cells: pa.Array) -> Flags:
    return np.asarray(pc.is_in(_folded(cells), as_text(NO_VALUE)))


def _folded(cells: pa.Array) -> pa.Array:
    """`_spaced` for a whole column, in which Python sees only the text beyond ASCII."""
    folded, beyond_ascii = pc.ascii_lower(cells), pc.invert(pc.string_is_ascii(cells))
    if pc.any(beyond_ascii).as_py():
        others = as_text(map(_spaced, cells.filter(beyond_ascii).to_pylist()))
        folded = pc.replace_with_mask(folded, beyond_ascii, others)
    return pc.utf8_trim_whitespace(pc.replace_substring_regex(folded, r"\s\s+|[\t\r\n]", " "))


def _spaced(text: str) -> str:
    """Without differences of letter case, Unicode form or spacing."""
    return " ".join(fold(text).split())


def _sample(cells: pa.ChunkedArray) -> str:
    texts = as_text(cells.drop_null())
    if not (some := pc.unique(texts.slice(0, 1000))[:3].to_pylist()):
        return "The column is empty for all of them."
    return f"The column has values such as {examples(some)}."


def _unquoted(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'" else text


def _refusal(message: str) -> InputError:
    return InputError(message, field="filters")
