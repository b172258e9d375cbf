"""Tables that give each account a number."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.network.handles import handles_in
from engine.readers.accounts.columns import ACCOUNTS, FEES, MEANINGS, WEIGHTS
from engine.readers.accounts.currency import FeeCurrency
from engine.readers.accounts.rates import NO_FEE, note_inexact, parse_agreed, parse_rate
from engine.readers.networks.edge_columns import refuse_links
from engine.readers.options import EDITION, FIRST_EDITION, encoding_in
from engine.readers.report import Report
from engine.readers.tables.layout import Kind, Layout, titled
from engine.readers.tables.names import Names
from engine.readers.tables.numbers import (
    Number,
    NumberColumn,
    is_totals_row,
    parse_number,
)
from engine.readers.tables.splitting import Mask, Rows, rows_of_columns
from engine.readers.tables.table import Table
from engine.utils.arrays import Floats, Ids
from engine.utils.errors import InputError
from engine.utils.notes import Note
from engine.utils.wording import counted, listed, quoted


@dataclass(frozen=True, eq=False)
class Weights:
    """A number, 0 or more, for each of some distinct names."""

    names: pa.Array
    values: Floats
    notes: list[Note] = field(default_factory=list)
    other_names: pa.Array | None = None
    """The same accounts named another way, such as by numeric id, where the file gives both."""

    def as_dict(self) -> dict[str, float]:
        return dict(zip(self.names.to_pylist(), self.values.tolist(), strict=True))


@dataclass(frozen=True)
class Quantity:
    """What the number beside an account is."""

    noun: str
    titles: tuple[str, ...]
    parse: Callable[[str], Number | None] = parse_number
    blanks: tuple[str, ...] = ()
    """The cells, in lower case, that say that an account has none."""

    @property
    def kind(self) -> Kind:
        wanted = f"an account on each row, in the columns Account and {self.noun.title()}"
        return Kind(wanted, self.is_header, sheets=self.noun)

    def column(self, layout: Layout) -> NumberColumn:
        return NumberColumn(layout.dialect.separator, parse=self.parse)

    def fills(self, layout: Layout, column: int) -> bool:
        cells = [cell for cell in layout.values(column) if cell.lower() not in self.blanks]
        return sum(bool(self.parse(cell)) for cell in cells) > 0.8 * len(cells)

    def is_header(self, titles: list[str]) -> bool:
        return bool(titled(titles, ACCOUNTS) and titled(titles, self.titles))


WEIGHT = Quantity("weight", WEIGHTS)
FEE = Quantity("fee", FEES, parse_rate, NO_FEE)
AGREED_FEE = Quantity("fee", FEES, parse_agreed, NO_FEE)


@dataclass(frozen=True)
class _Listed:
    """The distinct names, and an account, a number and a line for each usable row."""

    names: pa.Array
    accounts: Ids
    values: Floats
    lines: np.ndarray
    other_names: pa.Array | None


def read_weights(
    path: Path,
    skip_bad_rows: bool = False,
    encoding: str = "auto",
    sheet: str | None = None,
    edition: int = EDITION,
) -> Weights:
    """Read an account and a number from each row. An account's repeated rows add up.

    Args:
        path: The file.
        skip_bad_rows: Whether to leave out, with a note, the rows that would raise an error.
        encoding: The name of its text encoding, or "auto" to detect it.
        sheet: The sheet to read, if it is a workbook. None leaves the choice to the reader.
        edition: That of the rules by which to guess.
    """
    report = Report(skip_bad_rows)
    table = Table.open(path, WEIGHT.kind, encoding_in(edition, encoding), sheet)
    if edition != FIRST_EDITION:
        refuse_links(table.layout, "a table of weights")
    rows = _read(table, WEIGHT, report)
    if repeats := len(rows.accounts) - len(rows.names):
        report.note(
            "repeated_weights",
            f"Added {counted(repeats, 'repeated row')} to the same accounts' weights.",
            rows=repeats,
        )
    totals = np.bincount(rows.accounts, rows.values).astype(float)
    return Weights(rows.names, totals, report.notes, rows.other_names)


def read_fees(
    path: Path, skip_bad_rows: bool = False, encoding: str = "auto", sheet: str | None = None
) -> Weights:
    """Read the accounts that have a fee. An account's repeated rows must agree.

    Args:
        path: The file.
        skip_bad_rows: Whether to leave out, with a note, the rows that would raise an error.
        encoding: The name of its text encoding, or "auto" to detect it.
        sheet: The sheet to read, if it is a workbook. None leaves the choice to the reader.
    """
    report = Report(skip_bad_rows)
    table = Table.open(path, FEE.kind, encoding, sheet)
    refuse_links(table.layout, "a table of fees")
    rows = _read(table, FEE, report)
    _, firsts = np.unique(rows.accounts, return_index=True)
    if len(wrong := np.flatnonzero(rows.values != rows.values[firsts][rows.accounts])):
        account = rows.accounts[wrong[0]]
        first, other = firsts[account], wrong[0]
        raise InputError(
            f"Lines {rows.lines[first]} and {rows.lines[other]} give "
            f"{quoted(rows.names[account].as_py())} the fees {rows.values[first]:.12g} and "
            f"{rows.values[other]:.12g}. Keep one of them."
        )
    if repeats := len(rows.accounts) - len(rows.names):
        report.note(
            "repeated_fees",
            f"Merged {counted(repeats, 'repeated row')} with the same account and fee.",
            rows=repeats,
        )
    return Weights(rows.names, rows.values[firsts], report.notes, rows.other_names)


def _read(table: Table, quantity: Quantity, report: Report) -> _Listed:
    name_column, number_column = _find_columns(table.layout, quantity, report)
    names, numbers = Names(), quantity.column(table.layout)
    spellings, lines, others = [np.empty(0, np.int32)], [], []
    named = titled(table.layout.titles, ACCOUNTS)
    second = [c for c in named if c not in (name_column, number_column) and _has_names(table, c)]
    currency = FeeCurrency(table.layout, number_column) if quantity is FEE else None
    for rows in table.batches(report):
        handles = handles_in(rows.column(name_column))
        found, nameless = names.read(rows_of_columns([handles], rows.lines), 0)
        report.skip(rows, nameless, "without an account")
        rows = rows.where(~nameless)
        usable = read_numbers(rows, number_column, numbers, quantity, report)
        if currency:
            currency.see(rows.column(number_column).filter(usable))
        spellings.append(found[~nameless, 0][usable])
        lines.append(rows.lines[usable])
        others += [rows.column(column).filter(usable) for column in second[:1]]

    accounts = np.concatenate(spellings)
    if not len(accounts):
        problem = f"The file has no usable {quantity.noun}s. It needs {quantity.kind.wanted}."
        raise InputError(" ".join([problem, *report.notes]))
    distinct = names.finish(accounts, None, report)
    given = numbers.finish(report)
    if currency:
        currency.finish(report, in_network=False)
    if is_totals_row(last := distinct[-1].as_py(), given) and (accounts == accounts[-1]).sum() == 1:
        report.note("totals_row", f"Skipped the last row, {quoted(last)}, which sums the others.")
        distinct, accounts, given = distinct[:-1], accounts[:-1], given[:-1]
    firsts = np.unique(accounts, return_index=True)[1]
    other_names = pa.concat_arrays(others).take(firsts) if others else None
    return _Listed(distinct, accounts, given, np.concatenate(lines), other_names)


def _has_names(table: Table, column: int) -> bool:
    """Not if two rows share one, or if it only counts the rows, which fits any numbered network."""
    values = table.layout.values(column)
    distinct = len(set(values)) == len(values)
    return distinct and all(
        values != [str(first + i) for i in range(len(values))] for first in (0, 1)
    )


def read_numbers(
    rows: Rows, column: int, numbers: NumberColumn, quantity: Quantity, report: Report
) -> Mask:
    """Add a batch's usable numbers to `numbers`, and say which rows have one."""
    cells, noun = rows.column(column), quantity.noun
    usable = numbers.parse(cells, rows) >= 0
    blank = np.asarray(pc.is_in(pc.ascii_lower(cells), pa.array(quantity.blanks, cells.type)))
    report.mention(rows, blank, "blank_numbers", f"Found no {noun} in {{rows}}")

    def explain(row: int) -> str:
        if text := cells[row].as_py():
            return f"gives the {noun} {quoted(text)}, but a {noun} must be a number, 0 or more."
        return f"has no {noun}. Fill it in, with 0 for none."

    report.reject(rows, ~usable & ~blank, f"without a usable {noun}", explain)
    numbers.keep(usable)
    if quantity is FEE:
        note_inexact(rows.where(usable), cells.filter(usable), report)
    return usable


def _find_columns(layout: Layout, quantity: Quantity, report: Report) -> tuple[int, int]:
    titles, noun = layout.titles, quantity.noun
    columns = [c for c in range(layout.width) if layout.values(c) and titles[c : c + 1] != [""]]
    if len(columns) < 2:
        columns = list(range(layout.width))
    numbers = titled(titles, quantity.titles)
    others = [column for column in columns if column not in numbers[:1]]
    texts = [column for column in others if not any(map(quantity.parse, layout.values(column)))]
    named = titled(titles, ACCOUNTS)
    accounts = [column for column in named if column in columns] + named + texts + others
    if layout.width < 2:
        raise InputError(f"The file has only one column. It needs {quantity.kind.wanted}.")
    if not numbers:
        numbers = [column for column in columns if column != accounts[0]]
        numbers = [column for column in numbers if quantity.fills(layout, column)] or numbers
        if len(numbers) > 1:
            raise InputError(
                f"The {noun}s could be in {listed([layout.describe(c) for c in numbers[:5]])}. "
                f"Title the right one {noun.title()}, and the column of accounts Account."
            )
        if quantity is FEE and numbers[0] in titled(titles, MEANINGS["followers"] + WEIGHTS[:1]):
            raise InputError(
                f"The file's only numbers are in {layout.describe(numbers[0])}. "
                "Add the fees in a column titled Fee."
            )
    if layout.width > 2 or (layout.header and not quantity.is_header(titles)):
        report.note(
            "number_columns",
            f"Accounts were taken from {layout.describe(accounts[0])} "
            f"and {noun}s from {layout.describe(numbers[0])}.",
            account_column=accounts[0] + 1,
            number_column=numbers[0] + 1,
        )
    return accounts[0], numbers[0]
