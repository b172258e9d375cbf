"""The list as CSV, and the list, its curve and its method as a workbook."""

import io
from datetime import datetime
from typing import Any

from xlsxwriter import Workbook

from engine.facade.basics import load_notes
from engine.facade.results import BURST, Backtest, Result, unknown_in
from webapp.campaigns.changes import out_of_date
from webapp.campaigns.models import Run
from webapp.results import chart, provenance, wording
from webapp.results.backtest import LISTS
from webapp.results.exports.people import people_by_account
from webapp.results.table import label_of
from webapp.spreadsheets import Cell, Rows, add_sheet, brief, csv_of

_COLUMNS = (
    "In the sheet List, people is the forecast for the accounts down to that row, and people_low "
    "and people_high are its 80% range. The columns that start with own_people are for that "
    "account alone. The columns reach_low and reach_high hold only the error of sampling."
)


def as_csv(run: Run, result: Result, k: int) -> bytes:
    return csv_of(_list(run, result, k))


def as_xlsx(run: Run, result: Result, k: int) -> bytes:
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        add_sheet(book, "List", _list(run, result, k), {"account": 26, "label": 26})
        add_sheet(book, "Curve", _curve(result, k), {})
        add_sheet(book, "Method", _method(run, result, k), {"item": 22, "value": 110}, wrap=True)
        if result.backtest:
            add_sheet(book, "Backtest", _backtest(result.backtest), {"start": 22, "end": 22})
        if len(unknown := _not_found(run)) > 1:
            add_sheet(book, "Not found", unknown, dict.fromkeys(map(str, unknown[0]), 26))
    return content.getvalue()


def _list(run: Run, result: Result, k: int) -> Rows:
    fees, people = result.fees, people_by_account(run, result, k)
    header = ["rank", "account", "label", "added_reach", "reach", "reach_low", "reach_high"]
    if fees:
        header += ["fee", "cost", "cost_per_added_reach"]
    rows: Rows = [[*header, *people[0]]]
    for name, added, point in zip(result.seeds[:k], result.gains, result.curve, strict=False):
        figures = [brief(value) for value in (added, point.reach, point.low, point.high)]
        if fees:
            fee = round(fees[point.k - 1], 6)
            figures += [fee, point.cost or 0.0, brief(fee / added) if added > 0 else None]
        figures += map(brief, people[point.k - 1].values())
        rows.append([point.k, name, label_of(result, name), *figures])
    return rows


def _not_found(run: Run) -> Rows:
    """It goes by the run, since our list beside a scored one has no notes on the files."""
    rows: Rows = [["list", "name", "nearest_match"]]
    for note in unknown_in(load_notes(run.result or {})):
        which, names = note.values.get("list") or note.values["source"], note.values.get("unknown")
        rows += [[which, name, note.values["nearest"].get(name)] for name in names or []]
    return rows


def _curve(result: Result, k: int) -> Rows:
    """A line that was measured at some sizes only is left empty at the others."""
    lines = {
        chart.COLUMNS[name]: dict(zip(*line, strict=True))
        for name, line in chart.other_lines(result, chart.SIZE).items()
    }
    priced = result.cost is not None
    rows: Rows = [["k", "reach", "reach_low", "reach_high", *lines, *(["cost"] if priced else [])]]
    for point in result.curve[:k]:
        figures = [point.reach, point.low, point.high, *(at.get(point.k) for at in lines.values())]
        rows.append([point.k, *map(brief, figures), *([point.cost] if priced else [])])
    return rows


def _backtest(backtest: Backtest) -> Rows:
    windows: list[Any] = backtest["windows"]
    rows: Rows = [["start", "end", "forecast", "forecast_low", "forecast_high", *LISTS]]
    for window in windows:
        ends = (datetime.fromisoformat(window[end]) for end in ("start", "end"))
        foretold = (brief(window["forecast"][name]) for name in ("reach", "low", "high"))
        counts = (window[name] for name in LISTS)
        rows.append([*(f"{end:%Y-%m-%d %H:%M} UTC" for end in ends), *foretold, *counts])
    return rows


def _method(run: Run, result: Result, k: int) -> Rows:
    facts: dict[str, Cell] = {
        "Campaign": wording.title(run),
        "Run on": f"{run.created_at:%Y-%m-%d %H:%M %Z}",
        "Out of date": " ".join(out_of_date(run)),
        "Answer": wording.headline(run, result, k),
        "Meaning": wording.caveat(result),
        "Per post": wording.per_post(result, k),
        "Burst": next((note for note in result.notes if note.code == BURST.code), ""),
        "Backtest": result.backtest["summary"] if result.backtest else "",
        "Outcome": wording.outcome(run, result),
        "Columns": _COLUMNS if result.forecast else "",
        "Caution": wording.shortfall(result, k),
        "Goal": wording.goal(result) if k == len(result.seeds) else "",
        "Proof": wording.proof(run, result, k),
        "Reach": wording.explanation(run, result),
        "Accounts exported": k,
        "Accounts in all": len(result.seeds),
        "Audience": result.audience,
        **provenance.data(run),
        **provenance.limits(run, result),
        **provenance.method(run, result),
    }
    pairs = [("item", "value"), *facts.items(), *(("Note", note) for note in result.notes)]
    return [[name, value] for name, value in pairs if value]
