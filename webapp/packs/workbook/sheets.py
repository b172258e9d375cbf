"""The sheets, in their order."""

import io
from collections.abc import Sequence

from PIL import Image
from xlsxwriter import Workbook

from webapp.packs.brand import MUTED, WARNING, WARNING_PALE
from webapp.packs.number_formats import number_format
from webapp.packs.pack import AccountList, Comparison, Curve, Figure, Pack, TrackRecord
from webapp.packs.text import one_line
from webapp.packs.workbook import charts
from webapp.packs.workbook.book import Book, Column, Page
from webapp.rosters.exports.facts import column_title
from webapp.rosters.exports.spreadsheets import typed

_CURVE, _COMPARISON, _BACKTEST = "Reach curve", "Comparison", "Track record"
_LOGO = 170, 52
"""The most pixels across and down."""


def as_xlsx(pack: Pack) -> bytes:
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": one_line(pack.title), "author": "Seedwise"})
        book = Book(workbook, pack.brand)
        _summary(book, pack)
        for listed in pack.lists:
            name = listed.title if len(pack.lists) > 1 else "Accounts"
            book.table(name, _accounts(pack, listed), frozen=2)
        if pack.comparison or pack.backtest:
            page = Page(book, _COMPARISON)
            if pack.comparison:
                _comparison(book, page, pack.comparison)
            if pack.backtest:
                _track_record(book, page, pack.backtest)
            page.sheet.fit_to_pages(1, 1)
        _assumptions(book, pack)
        if pack.curve:
            book.table(_CURVE, _points(pack, pack.curve))
    return content.getvalue()


def _summary(book: Book, pack: Pack) -> None:
    page = Page(book, "Summary")
    page.sheet.fit_to_pages(1, 1)
    if pack.brand.logo:
        _logo(page, pack.brand.logo)
    page.say(pack.title, 18, bold=True, bg_color=pack.brand.colour, font_color=pack.brand.on_colour)
    page.say(pack.byline, bold=True)
    page.say(pack.subject, font_color=MUTED)
    for warning in pack.warnings:
        page.say(f"Warning: {warning}", bg_color=WARNING_PALE, font_color=WARNING)
    page.say(pack.answer, 13, bold=True)
    if pack.detail:
        page.say(pack.detail)
    for remark in pack.remarks:
        page.say(remark, font_color=MUTED)
    page.skip()
    for each in pack.highlights:
        shown = each.figure.rounded  # As the sentence above has it.
        numbers = number_format(each.figure.kind, [shown], pack.currency)
        page.figure(each.label, shown, numbers, each.remark)
    if curve := pack.curve:
        page.heading(curve.heading)
        if curve.caption:
            page.say(curve.caption)
        page.chart(charts.curve_chart(book, _CURVE, curve, pack.measure), 320, curve.heading)


def _logo(page: Page, logo: bytes) -> None:
    with Image.open(io.BytesIO(logo)) as image:
        scale = min(most / length for most, length in zip(_LOGO, image.size, strict=True))
        dpi = image.info.get("dpi", (96, 96))
    options = {
        "image_data": io.BytesIO(logo),
        "x_scale": scale * (dpi[0] or 96) / 96,
        "y_scale": scale * (dpi[1] or 96) / 96,
        "x_offset": 4,
        "y_offset": 4,
        "description": "The client's logo",
    }
    page.sheet.set_row(page.line, 0.75 * (_LOGO[1] + 10))
    page.sheet.insert_image(page.line, 0, "logo", options)
    page.line += 1


def _format(pack: Pack, figures: Sequence[Figure | None]) -> str:
    known = [figure for figure in figures if figure]
    kind = known[0].kind if known else "count"
    return number_format(kind, (figure.value for figure in known), pack.currency)


def _accounts(pack: Pack, listed: AccountList) -> list[Column]:
    accounts = listed.accounts

    def figures(title: str, field: str) -> Column:
        found = [getattr(each, field) for each in accounts]
        return Column(title, [figure and figure.value for figure in found], _format(pack, found))

    agreed = ["Agreed" if each.is_agreed else "Listed" for each in accounts]
    is_held = any(each.status for each in accounts)
    columns = [
        Column("Handle or id", [each.id if each.label else "" for each in accounts]),
        Column("Status", [each.status for each in accounts]),
        Column("Must include", ["Yes" if each.is_required else "" for each in accounts]),
        Column("Not allowed", ["Yes" if each.is_barred else "" for each in accounts]),
        figures(f"{pack.measure}: added", "added"),
        figures(f"{pack.measure}: running total", "total"),
        Column("People who really reacted", [each.observed for each in accounts], "#,##0"),
        figures("Fee", "fee"),
        Column(
            "Fee status",
            [
                how if each.fee and is_held else ""
                for each, how in zip(accounts, agreed, strict=True)
            ],
        ),
    ]
    taken = {"no.", "account", "profile", "note", *(each.title.lower() for each in columns)}
    details = [dict(each.details) for each in accounts]
    for name in pack.columns:
        cells = typed(name, tuple(each.get(name, "") for each in details))
        title = f"{name} (accounts table)" if name.lower() in taken else column_title(name)
        is_number = any(not isinstance(cell, str) for cell in cells)
        numbers = "#,##0" if name == "followers" else "General"
        columns.append(Column(title, cells, numbers if is_number else ""))
    columns.append(Column("Profile", [each.link for each in accounts], has_links=True))
    columns.append(Column("Note", [each.note for each in accounts]))
    return [
        Column("No.", range(1, len(accounts) + 1), "0"),
        Column("Account", [each.name for each in accounts]),
        *(each for each in columns if any(cell not in (None, "") for cell in each.cells)),
    ]


def _points(pack: Pack, curve: Curve) -> list[Column]:
    """Each line starts from nothing."""
    xs = [x for line in curve.lines for x in (0, *line.xs)]
    ys = [y for line in curve.lines for y in (0, *line.ys)]
    across = number_format("money" if curve.by_spend else "count", xs, pack.currency)
    return [
        Column("List", [line.name for line in curve.lines for _ in (0, *line.xs)]),
        Column(curve.across, xs, across),
        Column(pack.measure, ys, number_format(curve.end.kind, ys)),
    ]


def _comparison(book: Book, page: Page, comparison: Comparison) -> None:
    page.heading("Against the obvious alternative")
    page.say(comparison.sentence, bold=True)
    page.say(comparison.caption, font_color=MUTED)
    first, shown = page.line, [figure.rounded for _, figure in comparison.bars]
    numbers = number_format(comparison.bars[0][1].kind, shown)
    for name, figure in comparison.bars:
        page.figure(name, figure.rounded, numbers, comparison.measure.lower())
    page.chart(
        charts.comparison_chart(book, _COMPARISON, first, comparison), 170, comparison.sentence
    )


def _track_record(book: Book, page: Page, record: TrackRecord) -> None:
    page.heading(_BACKTEST)
    page.say(record.sentence, bold=True)
    page.say(record.caption, font_color=MUTED)
    page.chart(charts.backtest_chart(book, _BACKTEST, record), 280, "People in each earlier period")
    windows = record.windows
    columns = [
        Column("Start", [each.start for each in windows]),
        *(Column(name, values, "#,##0") for name, values in record.series.items()),
        Column("Forecast's 80% range: from", [each.low for each in windows], "#,##0"),
        Column("Forecast's 80% range: to", [each.high for each in windows], "#,##0"),
        Column("Period", [each.period for each in windows]),
    ]
    book.table(_BACKTEST, columns)


def _assumptions(book: Book, pack: Pack) -> None:
    page = Page(book, "Assumptions")
    remarks = {listed.title: listed.remark for listed in pack.lists if listed.remark}
    parts = {"The brief": pack.terms | remarks, "What the figures assume": pack.assumptions}
    for heading, facts in parts.items():
        if facts:
            page.heading(heading)
        for name, text in facts.items():
            page.fact(name, text)
