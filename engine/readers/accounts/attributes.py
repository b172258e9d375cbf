"""Tables that describe accounts: a separate file, a workbook's sheet, or a graph's own nodes."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.network.accounts import Accounts, as_text
from engine.network.unknown_names import Unknown
from engine.readers.accounts.columns import ACCOUNTS, FEES, MEANINGS
from engine.readers.accounts.currency import FeeCurrency
from engine.readers.accounts.weights import FEE, read_numbers
from engine.readers.networks.edge_columns import refuse_links
from engine.readers.options import EDITION, FIRST_EDITION, encoding_in
from engine.readers.report import Report
from engine.readers.tables.layout import NO_VALUE, Kind, Layout, titled
from engine.readers.tables.names import first_rounded, is_blank, plain_ids, rounded_id_error
from engine.readers.tables.numbers import parse_scaled
from engine.readers.tables.records import MOST_COLUMNS
from engine.readers.tables.splitting import Rows
from engine.readers.tables.table import Table
from engine.utils.arrays import Floats, Ids
from engine.utils.errors import InputError
from engine.utils.wording import counted, examples, listed, quoted

ACCOUNTS_TABLE = Kind(
    "an account on each row, under a header such as Account, Followers, Segment and Fee",
    lambda titles: bool(titled(titles, ACCOUNTS)),
    sheets="^(vertices|elements|nodes?( ?list| table)?|accounts)$",
)


@dataclass(frozen=True)
class AccountsFile:
    path: Path
    encoding: str = "auto"
    sheet: str | None = None


def with_accounts_file(
    accounts: Accounts, file: AccountsFile, report: Report, edition: int = EDITION
) -> Accounts:
    """Add the columns of a separate table, which replace any of the same name."""
    own, is_later = Report(report.skip_bad_rows), edition != FIRST_EDITION
    try:
        kind, encoding = (
            replace(ACCOUNTS_TABLE, skips_report=is_later),
            encoding_in(edition, file.encoding),
        )
        table = Table.open(file.path, kind, encoding, file.sheet, header=True)
        if is_later:
            refuse_links(table.layout, "a table of accounts")
        accounts = with_columns(
            accounts, table.layout, table.batches(own), own, may_be_rate_card=is_later
        )
    except InputError as error:
        raise InputError(f"In the accounts table: {error}", field="accounts") from None
    report.add(*(note.at("In the accounts table") for note in own.notes))
    return accounts


def with_columns(
    accounts: Accounts,
    layout: Layout,
    batches: Iterable[Rows],
    report: Report,
    key: int | None = None,
    may_be_rate_card: bool = False,
) -> Accounts:
    """Join a table to the accounts, by the `key` column or else by the one that fits best."""
    if not (parts := list(batches)):
        return accounts
    columns = [
        pa.concat_arrays([rows.column(column) for rows in parts])
        for column in range(min(layout.width, MOST_COLUMNS))
    ]
    titles = layout.titles[:MOST_COLUMNS]
    choices = [key] if key is not None else titled(titles, ACCOUNTS) or [0, 1][: len(columns)]
    matches = {column: _find(accounts, columns[column]) for column in choices}
    key = max(matches, key=lambda column: np.count_nonzero(np.unique(matches[column]) >= 0))
    if (
        key not in titled(titles, ACCOUNTS)
        and accounts.find(layout.header[key : key + 1]).max(initial=-1) >= 0
    ):
        raise InputError(f"It has no header. It needs {ACCOUNTS_TABLE.wanted}.")
    for rows in parts:
        if (row := first_rounded(names := rows.column(key))) is not None:
            raise rounded_id_error(rows, row, names[row].as_py())
    rows_of_accounts = _rows_of_accounts(accounts, columns[key], matches[key], report)

    filled = [c for c, cells in enumerate(columns) if c != key and _has_text(cells)]
    filled = [column for column in filled if not columns[column].equals(columns[key])]
    meanings: dict[int, str] = {}
    for meaning, patterns in MEANINGS.items():
        for column in [c for c in titled(titles, patterns) if c in filled][:1]:
            meanings[column] = meaning
    rates = [c for c in titled(titles, FEES) if c in filled and _holds_sums(layout, c)]
    if may_be_rate_card and rates and "fee" not in meanings.values():
        meanings[rates[0]] = "fee"

    added = {}
    for column in filled:
        name = meanings.get(column) or "".join(layout.header[column : column + 1])
        cells = columns[column]
        if not name:
            continue
        if column not in meanings and (name in ("name", *MEANINGS) or name in added):
            name = f"{name} (column {column + 1})"
        if name == "fee":
            fees = _fees(layout, parts, column, report)
            _require_one_fee(accounts, matches[key], fees, rows_of_accounts)
            cells = pa.array([None if fee != fee else _plain(fee) for fee in fees], cells.type)
        elif name == "followers":
            cells = _counts(cells)
        none = NO_VALUE if name in ("segment", "followers") else [""]
        cells = pc.if_else(pc.is_in(pc.ascii_lower(cells), as_text(none)), None, cells)
        added[name] = cells.take(rows_of_accounts)
    if taken := [f"{meaning} from {layout.describe(c)}" for c, meaning in meanings.items()]:
        report.note(
            "account_columns",
            f"Each account took its {listed(taken)}.",
            columns={meaning: c + 1 for c, meaning in meanings.items()},
        )
    for name in added.keys() & accounts.table.column_names:
        added[name] = pc.coalesce(added[name], as_text(accounts.table[name]))
    old = dict(zip(accounts.table.column_names, accounts.table.columns, strict=True))
    return Accounts(pa.table(old | added))


def _find(accounts: Accounts, names: pa.Array) -> Ids:
    found = accounts.find(names)
    if (found < 0).any():
        mended = accounts.find(plain_ids(names, [np.flatnonzero(~is_blank(names))], Report(True)))
        found = np.where(found < 0, mended, found)
    return found


def _rows_of_accounts(accounts: Accounts, names: pa.Array, found: Ids, report: Report) -> pa.Array:
    """Each account's first row, or null."""
    absent = names.filter((found < 0) & ~is_blank(names))
    some = Unknown.among(accounts, absent)
    if not (found >= 0).any():
        raise InputError(
            f"None of its names ({some}) is in the network, whose accounts have names such as "
            f"{examples(accounts.names(range(min(3, len(accounts)))))}. Name accounts the same "
            "way in both, in a column titled Account."
        )
    if len(absent):
        report.note(
            "unknown_table_accounts",
            f"Left out {counted(len(absent), 'listed account')} not found in the network: {some}.",
            level="warning" if 2 * len(absent) > len(names) else "info",
            accounts=len(absent),
        )
    distinct, firsts = np.unique(found, return_index=True)
    rows = np.full(len(accounts) + 1, -1)
    rows[distinct] = firsts
    if repeats := int((found >= 0).sum() - (distinct >= 0).sum()):
        is_many = repeats > max(len(names) / 4, 2)
        doubt = " It may be a file of links or of posts, and not a table of accounts."
        report.note(
            "repeated_table_rows",
            f"Left out {counted(repeats, 'row')} about an account already described."
            f"{doubt if is_many else ''}",
            level="warning" if is_many else "info",
            rows=repeats,
        )
    return pa.array(rows[:-1], mask=rows[:-1] < 0)


def _counts(cells: pa.Array) -> pa.Array:
    """In digits, where they are written as 1,200 or 1.2M. Other text stays as it is."""
    cells = pc.replace_substring_regex(cells, r"[.,]00?$", "")
    grouped = pc.match_substring_regex(cells, r"^[0-9]{1,3}([.,'\pZ][0-9]{3})+$")
    cells = pc.if_else(grouped, pc.replace_substring_regex(cells, "[^0-9]", ""), cells)
    scaled = pc.match_substring_regex(cells, r"^[0-9.,]+\pZ?\pL+\.?$")
    counts = [
        _plain(round(number.value))
        if (number := parse_scaled(text)) and not (number.doubtful_mark or number.currency)
        else text
        for text in cells.filter(scaled).to_pylist()
    ]
    return pc.replace_with_mask(cells, scaled, pa.array(counts, cells.type))


def _holds_sums(layout: Layout, column: int) -> bool:
    """A column titled Rate may also be one of engagement, which is a few percent."""
    numbers = [number for cell in layout.values(column) if (number := FEE.parse(cell))]
    is_money = any(
        each.currency or each.doubtful_mark == "," or each.value > 100 for each in numbers
    )
    return is_money and FEE.fills(layout, column) and "%" not in "".join(layout.values(column))


def _fees(layout: Layout, parts: list[Rows], column: int, report: Report) -> Floats:
    numbers = FEE.column(layout)
    usable = np.concatenate([read_numbers(rows, column, numbers, FEE, report) for rows in parts])
    fees = np.full(len(usable), np.nan)
    fees[usable] = numbers.finish(report)
    currency = FeeCurrency(layout, column)
    currency.see(pa.concat_arrays([rows.column(column) for rows in parts]).filter(usable))
    currency.finish(report, in_network=True)
    return fees


def _require_one_fee(accounts: Accounts, found: Ids, fees: Floats, firsts: pa.Array) -> None:
    """Also gives an account's first row the fee that only a later row states."""
    rows = np.flatnonzero((found >= 0) & ~np.isnan(fees))
    first_rows = np.asarray(firsts.fill_null(0))[found[rows]]
    stated = fees[rows]
    fees[first_rows] = stated
    if len(wrong := np.flatnonzero(fees[first_rows] != stated)):
        name = quoted(accounts.names([found[rows[wrong[0]]]])[0])
        raise InputError(f"{name} is listed twice with different fees. Keep one of them.")


def _plain(number: float) -> str:
    return np.format_float_positional(number, trim="-")


def _has_text(cells: pa.Array) -> bool:
    return bool(pc.any(pc.not_equal(cells, "")).as_py())
