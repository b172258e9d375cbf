"""The roster as a table that can be edited and imported again, alone or in a workbook."""

import io
import re
from typing import Any

from django.utils import timezone
from xlsxwriter import Workbook

from webapp.campaigns.models import Run
from webapp.rosters import wording
from webapp.rosters.exports import facts
from webapp.rosters.exports.facts import Proposed
from webapp.rosters.models import Status
from webapp.rosters.summary import Summary
from webapp.spreadsheets import AS_TEXT, Cell, Rows, add_sheet, csv_of

TITLES = (
    "Account",
    "Name",
    "Status",
    "Agreed fee",
    "Listed fee",
    "Note",
    "Added reach",
    "Changed by",
    "Changed at",
)
_WIDTHS = {"Account": 24, "Name": 24, "Note": 44, "Changed by": 26, "Changed at": 21}
_MONEY = {"num_format": "#,##0.00"}
_STYLES: dict[str, dict[str, Any]] = {
    "Account": AS_TEXT,
    "Note": AS_TEXT | {"indent": 1},
    "Changed by": {"indent": 1},
    "Agreed fee": _MONEY,
    "Listed fee": _MONEY,
    "Fee": _MONEY,
    "Followers": {"num_format": "#,##0"},
}
_SPARE_ROWS = 1000
"""Below the roster, where accounts that are typed in get the drop-down too."""
# Excel would drop a leading zero, and show twelve digits as 1.23457E+11.
_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,10})(\.[0-9]+)?")
_TIME = "%Y-%m-%d %H:%M UTC"


def as_csv(summary: Summary) -> bytes:
    return csv_of(_roster(summary))


def as_xlsx(summary: Summary) -> bytes:
    content, rows, proposed = io.BytesIO(), _roster(summary), facts.proposed(summary)
    with Workbook(content, {"in_memory": True}) as book:
        sheet = add_sheet(book, "Roster", rows, _WIDTHS | _fitted(rows), styles=_STYLES)
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)
        status = TITLES.index("Status")
        choices = {"validate": "list", "source": list(map(str, Status.labels))}
        choices["error_message"] = f"Choose one of: {', '.join(choices['source'])}."
        sheet.data_validation(1, status, len(rows) + _SPARE_ROWS, status, choices)
        add_sheet(book, "Summary", _summary(summary, proposed), {"Item": 24, "Value": 100}, True)
        if proposed:
            widths = _WIDTHS | {"Proposal": 14, "Why": 36}
            add_sheet(book, "Proposals", _moves(summary, proposed), widths, styles=_STYLES)
    return content.getvalue()


def _roster(summary: Summary) -> Rows:
    rows: Rows = [
        [
            entry.account,
            entry.label,
            str(Status(entry.status).label),
            _plain(entry.fee),
            _plain(entry.listed_fee),
            entry.note,
            _part(summary.roster.run, summary.added_by(entry)),
            entry.changed_by or "Seedwise",
            f"{entry.changed_at:{_TIME}}",
        ]
        for entry in summary.entries
    ]
    columns = zip(*map(summary.cells, summary.entries), strict=True)
    for name, texts in zip(summary.columns, columns, strict=False):
        for row, cell in zip(rows, typed(name, texts), strict=True):
            row.append(cell)
    return [[*TITLES, *map(_title, summary.columns)], *rows]


def _title(name: str) -> str:
    """An import must not take a column of the accounts table for the roster's own."""
    is_taken = name.strip().replace("_", " ").casefold() in map(str.casefold, TITLES)
    return f"{name} (accounts table)" if is_taken else facts.column_title(name)


def typed(name: str, texts: tuple[str, ...]) -> list[Cell]:
    """One value that is no plain number makes a column text, since it may hold ids or codes."""
    numbers = [_plain(float(text)) if _NUMBER.fullmatch(text) else None for text in texts]
    mixed: list[Cell] = [
        text if number is None else number for text, number in zip(texts, numbers, strict=True)
    ]
    holds_text = any(isinstance(cell, str) and cell for cell in mixed)
    return list(texts) if holds_text and name != "followers" else mixed


def _fitted(rows: Rows) -> dict[str, int]:
    """Widths for the user's columns, with room for the filter's button."""
    chosen = list(zip(*rows, strict=True))[len(TITLES) :]
    return {str(cells[0]): min(max(len(str(cell)) for cell in cells) + 4, 40) for cells in chosen}


def _summary(summary: Summary, proposed: list[Proposed]) -> Rows:
    run, sums = summary.roster.run, summary.money
    generated = " (generated data)" if facts.is_on_generated_data(summary) else ""
    rows: Rows = [
        ["Item", "Value"],
        ["Campaign", f"{summary.campaign}{generated}"],
        ["Exported", f"{timezone.now():{_TIME}}"],
        ["Answer", wording.headline(summary)],
        ["Meaning", wording.caveat(run) if run else ""],
        ["Goal", wording.goal(summary)],
        ["Not measured", facts.why_unmeasured(summary)],
        ["Out of date", " ".join(summary.out_of_date)],
    ]
    rows += [["Warning", str(warning)] for warning in summary.warnings]
    rows += [["Accounts signed", len(summary.signed)], ["Accounts planned", len(summary.held)]]
    if run and (signed := summary.reach_signed) and (planned := summary.reach_planned):
        rows += [
            ["Reach signed", _number(wording.figure(run, signed))],
            ["Reach planned", _number(wording.figure(run, planned))],
            ["Reach counts", wording.unit(run)],
        ]
    if sums:
        rows += [
            ["Fees signed", sums.committed],
            ["Fees planned", sums.planned],
            ["Budget", sums.budget],
            ["Left after signed fees", sums.left],
        ]
    for each in proposed:
        said = f"{each.sentence} {each.grounds} The sheet Proposals names the accounts."
        rows.append([f"Proposed {each.title.lower()}", said])
    rows.append(["Advice", wording.all_clear(summary)])
    rows += [[name, text] for name, text in facts.sources(summary).items()]
    return [row for row in rows if row[1] not in (None, "")]


def _moves(summary: Summary, proposed: list[Proposed]) -> Rows:
    rows: Rows = [["Proposal", "Change", "Account", "Name", "Fee", "Added reach", "Why"]]
    for each in proposed:
        for change, moves in (("Drop", each.leaving), ("Add", each.entering)):
            for move in moves:
                added = _part(summary.roster.run, move.added)
                rows.append(
                    [each.title, change, move.account, move.label, move.fee, added, move.why]
                )
    return rows


def _part(run: Run | None, added: float | None) -> float | None:
    return None if run is None or added is None else _number(wording.part(run, added))


def _number(shown: str) -> float | None:
    """A figure as the page rounds it, so that the two agree."""
    return _plain(float(shown.replace(",", "")))


def _plain(value: float | None) -> float | None:
    """A whole number goes into a CSV without ".0", which Excel misreads in some languages."""
    return int(value) if value is not None and value == int(value) else value
