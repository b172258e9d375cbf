"""Tables that give each account a number."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pyarrow as pa

from engine.arrays import Floats
from engine.errors import InputError
from engine.readers.layout import Kind, Layout, titled
from engine.readers.names import Names
from engine.readers.numbers import NumberColumn, is_number, is_totals_row
from engine.readers.report import Report
from engine.readers.splitting import Mask, Rows
from engine.readers.table import Table
from engine.readers.wording import counted, listed, quoted

_ACCOUNTS = (
    "(?:twitter|user|account|author)?(?:handle|screenname|username)",
    "account|user|author|influencer|node|vertex|compte|konto|cuenta",
    "(?:account|user|author|node)?id(?:str)?",
    "(?:account|user|author|node)?name|label|nom|nombre",
)
_WEIGHTS = ("weights?|gewicht|poids|peso", "score|value|interest|relevance|count|benefit")


@dataclass(frozen=True, eq=False)
class Weights:
    """A number, 0 or more, for each of some distinct names."""

    names: pa.Array
    values: Floats
    notes: list[str] = field(default_factory=list)
    other_names: pa.Array | None = None
    """The same accounts by numeric id, where the file gives both."""

    def as_dict(self) -> dict[str, float]:
        return dict(zip(self.names.to_pylist(), self.values.tolist(), strict=True))


def _is_header(titles: list[str]) -> bool:
    return bool(titled(titles, _ACCOUNTS) and titled(titles, _WEIGHTS))


WEIGHTS_TABLE = Kind("an account on each row, in the columns Account and Weight", _is_header)


def read_weights(path: Path, skip_bad_rows: bool = False) -> Weights:
    """Read an account and a number from each row. An account's repeated rows add up."""
    table, report = Table.open(path, WEIGHTS_TABLE), Report(skip_bad_rows)
    name_column, number_column = _find_columns(table.layout, report)
    names, numbers = Names(), NumberColumn(table.layout.dialect.separator)
    spellings = [np.empty(0, np.int32)]
    for rows in table.batches(report):
        found, nameless = names.read(rows, name_column)
        report.skip(rows, nameless, "without an account")
        usable = _read_numbers(rows.where(~nameless), number_column, numbers, report)
        spellings.append(found[~nameless, 0][usable])

    accounts = np.concatenate(spellings)
    if not len(accounts):
        problem = f"The file has no usable weights. It needs {WEIGHTS_TABLE.wanted}."
        raise InputError(" ".join([problem, *report.notes]))
    distinct = names.finish(accounts, None, report)
    given = numbers.finish(report)
    if is_totals_row(last := distinct[-1].as_py(), given) and (accounts == accounts[-1]).sum() == 1:
        report.note(f"Skipped the last row, {quoted(last)}, which sums the others.")
        distinct, accounts, given = distinct[:-1], accounts[:-1], given[:-1]
    if repeats := len(accounts) - len(distinct):
        report.note(f"Added {counted(repeats, 'repeated row')} to the same accounts' weights.")
    values = np.bincount(accounts, given).astype(np.float64)
    return Weights(distinct, values, report.notes)


def _read_numbers(rows: Rows, column: int, numbers: NumberColumn, report: Report) -> Mask:
    cells = rows.column(column)
    usable = numbers.parse(cells, rows) >= 0

    def explain(row: int) -> str:
        if text := cells[row].as_py():
            return f"gives the weight {quoted(text)}, but a weight must be a number, 0 or more."
        return "has no weight. Fill it in, with 0 for none."

    report.reject(rows, ~usable, "without a usable weight", explain)
    numbers.keep(usable)
    return usable


def _find_columns(layout: Layout, report: Report) -> tuple[int, int]:
    titles = layout.titles
    columns = [c for c in range(layout.width) if layout.values(c) and titles[c : c + 1] != [""]]
    if len(columns) < 2:
        columns = list(range(layout.width))
    weights = titled(titles, _WEIGHTS)
    others = [column for column in columns if column not in weights[:1]]
    texts = [column for column in others if not any(map(is_number, layout.values(column)))]
    accounts = titled(titles, _ACCOUNTS) + texts + others
    if layout.width < 2:
        raise InputError(f"The file has only one column. It needs {WEIGHTS_TABLE.wanted}.")
    if not weights:
        weights = [column for column in columns if column != accounts[0]]
        weights = [column for column in weights if layout.holds_numbers(column)] or weights
        if len(weights) > 1:
            raise InputError(
                f"The weights could be in {listed([layout.describe(c) for c in weights[:5]])}. "
                "Title the right one Weight, and the column of accounts Account."
            )
    if layout.width > 2 or (layout.header and not _is_header(titles)):
        report.note(
            f"Accounts were taken from {layout.describe(accounts[0])} "
            f"and weights from {layout.describe(weights[0])}."
        )
    return accounts[0], weights[0]
