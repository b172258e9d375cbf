"""From the cells that name accounts to dense account numbers."""

import re
from collections.abc import Sequence
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numba import njit

from engine.network.accounts import name_keys
from engine.network.spill import Column, require_memory, slices
from engine.readers.report import Report, place
from engine.readers.tables.numbering import Numbering
from engine.readers.tables.splitting import Mask, Rows
from engine.utils.arrays import Ids
from engine.utils.errors import InputError
from engine.utils.wording import counted, quoted

SCIENTIFIC = r"^[0-9]([.,][0-9]+)?[eE]\+[0-9]{1,2}$"
_SPREADSHEET_ERRORS = pa.array(["", "#n/a", "#name?", "#ref!", "#value!"], pa.large_string())
# Ways in which exports stop a spreadsheet from rounding an id: ="123", "123" and '123.
_GUARDED_ID = r"""^(?:=?"([0-9]+)"|'([0-9]+))$"""
_WHOLE = r"(?i)^(-?[0-9]+([.,]0+)?|na|nan|null)$"
_ZERO_FRACTION = r"^(-?[0-9]+)[.,]0+$"
# What merging takes at its peak: copies of the text, and bytes for each spelling.
_COPIES, _SPELLING_BYTES = 6, 64


class Names:
    """Numbers each spelling as it comes, and merges the spellings of one account at the end.

    So the rules for names run once per distinct spelling, not once per row.
    """

    def __init__(self) -> None:
        self._spellings = Numbering()
        self._blanks: list[int] = []

    def read(self, rows: Rows, *columns: int) -> tuple[Ids, Mask]:
        """A spelling's number for each row and column, and which rows lack a name."""
        cells = np.stack([rows.cell_numbers(column) for column in columns], axis=1)
        known = self._spellings.count
        numbers = self._spellings.number(rows.cells, cells.ravel()).reshape(cells.shape)
        new = self._spellings.strings(known)
        if not _all_digits(new):
            self._blanks += (known + np.flatnonzero(is_blank(new))).tolist()
            if (rounded := first_rounded(new)) is not None:
                row = int((numbers == known + rounded).any(axis=1).argmax())
                raise rounded_id_error(rows, row, new[rounded].as_py())
        if not self._blanks:
            return numbers, np.zeros(len(rows), bool)
        return numbers, np.asarray(np.isin(numbers, self._blanks).any(axis=1))

    def number(self, names: pa.Array) -> Ids:
        """A spelling's number for each name, where the names have been checked already."""
        return self._spellings.number(names, np.arange(len(names), dtype=np.int32))

    def used(self, *columns: Column) -> pa.Array:
        """The distinct spellings in these columns."""
        used = np.zeros(self._spellings.count, bool)
        for column in columns:
            for part in slices(column):
                used[column[part]] = True
        return self._spellings.strings().filter(used)

    def finish(
        self,
        first: Column,
        second: Column | None,
        report: Report,
        declared: Ids | None = None,
        as_read: bool = False,
    ) -> pa.Array:
        """Turn columns of spellings into account numbers, in place. Return the accounts' names.

        The `declared` spellings are accounts too, and come first. If the columns hold every row
        `as_read`, numeric ids have their account numbers already.
        """
        declared = first[:0] if declared is None else declared
        spellings = self._spellings.strings()
        if (numeric := _all_digits(spellings)) and as_read:
            return spellings
        if numeric:
            require_memory(2 * spellings.nbytes)
            groups = np.arange(len(spellings), dtype=np.int32)
        else:
            require_memory(_COPIES * spellings.nbytes + _SPELLING_BYTES * len(spellings))
            columns = [declared, first] if second is None else [declared, first, second]
            spellings = plain_ids(spellings, columns, report)
            keys = name_keys(spellings).dictionary_encode()
            groups = np.array(keys.indices)
            _report_merges(spellings, groups, report)
        shown = _renumber(declared, first, second, groups)
        return spellings.take(shown)


def is_blank(names: pa.Array) -> Mask:
    return np.asarray(pc.is_in(name_keys(names), _SPREADSHEET_ERRORS))


def first_rounded(names: pa.Array) -> int | None:
    """The position of the first id that has lost digits to scientific notation."""
    suspects = np.flatnonzero(pc.match_substring_regex(names, SCIENTIFIC))
    return next((int(i) for i in suspects if _in_full(names[i].as_py()) is None), None)


def rounded_id_error(rows: Rows, row: int, name: str) -> InputError:
    return InputError(
        f"{place(rows, row)} has the id {name}: a spreadsheet has rounded it, and the lost digits "
        "cannot be recovered. Export the file again from its source without saving it in a "
        "spreadsheet, or import the id columns there as text."
    )


def unguarded(ids: pa.Array) -> pa.Array:
    return pc.replace_substring_regex(ids, _GUARDED_ID, r"\1\2")


def plain_ids(spellings: pa.Array, columns: Sequence[Column], report: Report) -> pa.Array:
    """Undo what spreadsheets and data frames do to numeric ids, such as writing 12 as 12.0."""
    spellings = unguarded(pc.utf8_trim_whitespace(spellings))
    scientific = pc.match_substring_regex(spellings, SCIENTIFIC)
    if written := spellings.filter(scientific).to_pylist():
        in_full = pa.array([_in_full(text) or text for text in written], spellings.type)
        spellings = pc.replace_with_mask(spellings, scientific, in_full)

    fractional = np.asarray(pc.match_substring_regex(spellings, _ZERO_FRACTION))
    if not fractional.any():
        return spellings
    whole = np.asarray(pc.match_substring_regex(spellings, _WHOLE))
    mend = np.zeros(len(spellings), bool)
    for column in columns:
        if all(whole[column[part]].all() for part in slices(column)):
            for part in slices(column):
                mend[column[part]] = True
    if (mend := mend & fractional).any():
        report.note(
            "decimal_ids", f"Ids such as {spellings[mend.argmax()]} were read as whole numbers."
        )
    return pc.if_else(mend, pc.replace_substring_regex(spellings, _ZERO_FRACTION, r"\1"), spellings)


def _in_full(scientific: str) -> str | None:
    """The id in digits, if none were lost: NumPy writes 1.200000e+01, and R writes 1e+05."""
    value = Decimal(scientific.replace(",", "."))
    every_digit = len(value.as_tuple().digits) > value.adjusted() and value < 2**53
    if (every_digit or re.fullmatch(r"[1-9]e\+0[0-9]", scientific)) and value == int(value):
        return str(int(value))
    return None


def _all_digits(names: pa.Array) -> bool:
    return bool(pc.all(pc.ascii_is_decimal(names), min_count=0).as_py())


def _report_merges(spellings: pa.Array, groups: Ids, report: Report) -> None:
    _, firsts = np.unique(groups, return_index=True)
    usual = spellings.take(firsts[groups])
    merged = np.flatnonzero(np.asarray(pc.not_equal(spellings, usual)) & ~is_blank(spellings))
    if len(merged):
        other, first = spellings[merged[0]].as_py(), usual[merged[0]].as_py()
        report.note(
            "merged_spellings",
            f"Merged {counted(len(merged), 'other spelling')} of names, "
            f"such as {quoted(other)} with {quoted(first)}.",
            spellings=len(merged),
        )


def _renumber(declared: Ids, first: Column, second: Column | None, groups: Ids) -> Ids:
    """Number the groups in order of use, and return the spelling that each was first used in."""
    accounts, shown = np.full(len(groups), -1, np.int32), np.empty(len(groups), np.int32)
    count = _renumber_rows(declared, declared[:0], groups, accounts, shown, 0)
    for part in slices(first):
        firsts, seconds = first[part], declared[:0] if second is None else second[part]
        count = _renumber_rows(firsts, seconds, groups, accounts, shown, count)
        first[part] = firsts
        if second is not None:
            second[part] = seconds
    return shown[:count]


@njit(cache=True, nogil=True)
def _renumber_rows(
    first: Ids, second: Ids, groups: Ids, accounts: Ids, shown: Ids, count: int
) -> int:
    for row in range(len(first)):
        for side in range(2 if len(second) else 1):
            spelling = second[row] if side else first[row]
            group = groups[spelling]
            if accounts[group] < 0:
                accounts[group], shown[count] = count, spelling
                count += 1
            if side:
                second[row] = accounts[group]
            else:
                first[row] = accounts[group]
    return count
