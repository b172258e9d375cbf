"""Sheets in which an analyst tracks each account's status, agreed fee and note."""

from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from engine.network.accounts import as_text
from engine.network.handles import handles_in
from engine.readers.accounts.columns import ACCOUNTS, FEES
from engine.readers.accounts.lists import without_guard
from engine.readers.accounts.status_words import status_of, why_no_status
from engine.readers.accounts.weights import AGREED_FEE, read_numbers
from engine.readers.report import SKIP_ADVICE, Report, place
from engine.readers.tables.layout import NO_VALUE, Kind, Layout, titled
from engine.readers.tables.names import Names
from engine.readers.tables.numbers import is_totals_row
from engine.readers.tables.splitting import Rows, rows_of_columns
from engine.readers.tables.table import Table
from engine.utils.errors import InputError
from engine.utils.notes import Note
from engine.utils.wording import counted, listed, quoted

MOST_SHEET_BYTES = 16 << 20
_AGREED = "(?:agreed|final|negotiated|contract(?:ed)?|signed|booked|confirmed)"
_MONEY = "|".join(FEES)
# A roster's export may go on with any columns of the accounts table, so its own titles go first.
_TITLES = {
    "account": ("account", *ACCOUNTS),
    "status": ("status", ".+status|statut|estado|stato|(?:deal|outreach|pipeline)?stage"),
    "fee": (f"{_AGREED}(?:{_MONEY})", f"(?:{_MONEY}){_AGREED}", *FEES[:2]),
    "note": ("notes?", "comments?|remarks?|notiz(?:en)?|kommentar|commentaires?|notas?"),
}
_PLURALS = {"account": "accounts", "status": "statuses", "fee": "agreed fees", "note": "notes"}


def _titled_columns(titles: list[str]) -> dict[str, int]:
    return {
        meaning: column
        for meaning, patterns in _TITLES.items()
        for column in titled(titles, patterns)[:1]
    }


_SHEET = Kind(
    "an account on each row, under the title Account, beside any of Status, Agreed fee and Note",
    lambda titles: "account" in (found := _titled_columns(titles)) and len(found) > 1,
    has_prose=True,
    sheets="roster|status|tracker|outreach",
    is_sure=lambda titles: {"account", "status"} <= _titled_columns(titles).keys(),
)


@dataclass(frozen=True)
class StatusRow:
    """What a sheet says of one account. None stands for an empty cell, which changes nothing."""

    line: int
    account: str
    status: str | None = None
    """One of suggested, contacted, signed, declined and ruled_out."""
    fee: float | None = None
    note: str | None = None

    def merged(self, later: "StatusRow") -> "StatusRow":
        """One row for both, which name the same account. They must not contradict each other."""
        row = self
        for name in ("status", "fee", "note"):
            one, other = getattr(self, name), getattr(later, name)
            if one is None:
                row = replace(row, **{name: other})
            elif other not in (None, one):
                shown = [f"{v:.12g}" if name == "fee" else quoted(v) for v in (one, other)]
                raise InputError(
                    f"Lines {self.line} and {later.line} give {quoted(self.account)} the "
                    f"{_PLURALS[name]} {listed(shown)}. Keep one of them."
                )
        return row


@dataclass(frozen=True)
class StatusSheet:
    rows: list[StatusRow]
    """One for each account, in the order given."""
    notes: list[Note]


def read_statuses(path: Path, encoding: str = "auto", sheet: str | None = None) -> StatusSheet:
    """Read each account's status, agreed fee and note, from whichever of them the sheet has.

    Args:
        path: The file.
        encoding: The name of its text encoding, or "auto" to detect it.
        sheet: The sheet to read, if it is a workbook. None leaves the choice to the reader.
    """
    report = Report(skip_bad_rows=False)
    try:
        rows = _read(Table.open(path, _SHEET, encoding, sheet), report)
    except InputError as error:
        # A skipped row could be a signature or a refusal, so skipping is not on offer.
        raise InputError(str(error).removesuffix(f" {SKIP_ADVICE}"), field=error.field) from error
    if not rows:
        raise InputError(f"The sheet has no accounts. It needs {_SHEET.wanted}.")
    distinct: dict[str, StatusRow] = {}
    for row in rows:
        distinct[row.account] = distinct.get(row.account, row).merged(row)
    if repeats := len(rows) - len(distinct):
        text = f"Merged {counted(repeats, 'repeated row')} about the same account."
        report.note("repeated_statuses", text, rows=repeats)
    # An empty fee is the rule here, and worth no remark.
    notes = [note for note in report.notes if note.code != "blank_numbers"]
    return StatusSheet(list(distinct.values()), notes)


def parse_statuses(text: str) -> StatusSheet:
    """Read rows that were typed, or pasted from a spreadsheet."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "statuses.txt")
        path.write_bytes(text.encode(errors="replace"))
        return read_statuses(path)


def _read(table: Table, report: Report) -> list[StatusRow]:
    columns = _find_columns(table.layout, report)
    names, numbers = Names(), AGREED_FEE.column(table.layout)
    is_export = "changedby" in table.layout.titles  # Its ids are exact, even if they are links.
    found, spellings, priced = list[StatusRow](), list[int](), list[bool]()
    table.source.limit = MOST_SHEET_BYTES
    for rows in table.batches(report):
        cells = as_text(map(without_guard, rows.column(columns["account"]).to_pylist()))
        cells = cells if is_export else handles_in(cells)
        numbered, nameless = names.read(rows_of_columns([cells], rows.lines), 0)
        report.skip(rows, nameless, "without an account")
        rows = rows.where(~nameless)
        spellings += numbered[~nameless, 0].tolist()
        found += [_row(rows, row, columns) for row in range(len(rows))]
        if "fee" in columns:
            priced += read_numbers(rows, columns["fee"], numbers, AGREED_FEE, report).tolist()
    if table.source.stopped_early:
        raise InputError(
            f"The sheet is over {MOST_SHEET_BYTES >> 20} MB. Keep only the rows and columns that "
            "should change the roster."
        )
    if not found:
        return []

    accounts = np.array(spellings, np.int32)
    distinct, fees = names.finish(accounts, None, report).to_pylist(), numbers.finish(report)
    fee_of = dict(zip(np.flatnonzero(priced).tolist(), fees.tolist(), strict=True))
    found = [
        replace(row, account=distinct[account], fee=fee_of.get(index))
        for index, (row, account) in enumerate(zip(found, accounts.tolist(), strict=True))
    ]
    if (last := found[-1]).fee and not last.status and is_totals_row(last.account, fees):
        text = f"Skipped the last row, {quoted(last.account)}, which sums the others."
        report.note("totals_row", text)
        found.pop()
    return found


def _row(rows: Rows, row: int, columns: dict[str, int]) -> StatusRow:
    """Its account and fee are settled later, since they depend on the rest of their columns."""
    cells = dict(enumerate(rows.row(row)))
    word, note = (cells.get(columns.get(name, -1), "").strip() for name in ("status", "note"))
    status = status_of(word)
    if not status and without_guard(word).casefold() not in NO_VALUE:
        raise InputError(f"{place(rows, row)} has the status {quoted(word)}, {why_no_status(word)}")
    return StatusRow(int(rows.lines[row]), "", status, note=without_guard(note) or None)


def _find_columns(layout: Layout, report: Report) -> dict[str, int]:
    if not _SHEET.is_header(layout.titles):
        top = layout.sample[0].cells
        if not layout.header and layout.width == len(top) == 2 and status_of(top[1]):
            return {"account": 0, "status": 1}
        first = layout.header or top
        raise InputError(
            f"The sheet's columns could not be told from its first row ({quoted(', '.join(first))})"
            f". It needs {_SHEET.wanted}."
        )
    columns = _titled_columns(layout.titles)
    named = titled(layout.titles, _TITLES["account"])
    columns["account"] = next((column for column in named if layout.values(column)), named[0])
    taken = [f"{_PLURALS[meaning]} from {layout.describe(c)}" for meaning, c in columns.items()]
    report.note(
        "status_columns",
        f"Took {listed(taken)}.",
        columns={meaning: column + 1 for meaning, column in columns.items()},
    )
    return columns
