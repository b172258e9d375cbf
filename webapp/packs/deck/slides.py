"""The slides, in their order."""

import io
from copy import deepcopy
from typing import Any

from django.utils import timezone
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE
from pptx.util import Pt

from webapp.packs import fitting
from webapp.packs.brand import WARNING, WARNING_PALE
from webapp.packs.deck import charts, shapes, tables, template
from webapp.packs.deck.shapes import BRAND_TEXT, MUTED, PADDING, Words, add_panel, add_text, write
from webapp.packs.deck.template import BOTTOM, COVER_HEIGHT, MARGIN, ROOM, TOP, WIDTH, Box
from webapp.packs.pack import AccountList, Highlight, Pack
from webapp.packs.tables import key
from webapp.packs.text import one_line, steadied

_GAP, _TILE_HEIGHT, _MOST_FOR_WARNINGS = 14, 116, 84


def as_pptx(pack: Pack) -> bytes:
    deck = template.new_presentation(pack.brand)
    _cover(deck, pack)
    _answer(deck, pack)
    if curve := pack.curve:
        slide = _slide(deck, pack, curve.heading)
        charts.add_curve(slide, _between(slide, curve.caption), curve, pack.measure)
    for listed in pack.lists:
        _accounts(deck, pack, listed)
    if comparison := pack.comparison:
        slide = _slide(deck, pack, "Against the obvious alternative")
        box = _between(slide, comparison.sentence, f"{comparison.measure}. {comparison.caption}")
        charts.add_comparison(slide, box, comparison)
    if record := pack.backtest:
        slide = _slide(deck, pack, "Track record")
        charts.add_backtest(slide, _between(slide, record.sentence, record.caption), record)
    _small_print(deck, pack)

    about = deck.core_properties
    about.title, about.author, about.last_modified_by = one_line(pack.title, 250), "Seedwise", ""
    about.comments, about.created = "", timezone.now()
    about.modified = about.created
    content = io.BytesIO()
    deck.save(content)
    return content.getvalue()


def _cover(deck: Any, pack: Pack) -> None:
    slide = deck.slides.add_slide(deck.slide_layouts.get_by_name(template.COVER))
    title, subtitle = slide.placeholders
    band = add_panel(slide, (0, 0, WIDTH, COVER_HEIGHT), shapes.BRAND)
    title.element.addprevious(band.element)
    name = one_line(pack.title)
    size = fitting.largest(name, (44, 36, 30, 24), ROOM / 1.07, COVER_HEIGHT - 110)
    write(title.text_frame, [Words(name, size, pack.brand.on_colour, is_bold=True)])
    title.text_frame.vertical_anchor = MSO_ANCHOR.BOTTOM
    byline = one_line(pack.byline)
    size = fitting.largest(byline, (20, 16), ROOM - 250, 60)
    write(subtitle.text_frame, [Words(byline, size, is_bold=True), Words(pack.subject, 16, MUTED)])
    shapes.add_logo(slide, pack.brand, (WIDTH - MARGIN - 200, COVER_HEIGHT + 34, 200, 90))


def _slide(deck: Any, pack: Pack, title: str) -> Any:
    layout = deck.slide_layouts.get_by_name(template.TITLED)
    slide = deck.slides.add_slide(layout)
    slide.shapes.title.text = title
    slide.shapes.title.text_frame.auto_size = MSO_AUTO_SIZE.NONE
    # python-pptx leaves a layout's slide number off a new slide.
    *_, number = layout.placeholders
    slide.shapes.element.append(deepcopy(number.element))
    client = one_line(pack.brand.name, 26)
    parts = [one_line(pack.title, 40), client, "Generated data" if pack.is_generated else ""]
    footer = Words("\u200e · ".join(filter(None, parts)), 10, MUTED)
    add_text(slide, (MARGIN, 508, ROOM - 60, 14), [footer])
    logo = template.LOGO_WIDTH
    shapes.add_logo(slide, pack.brand, (WIDTH - MARGIN - logo, 37, logo, 40))
    return slide


def _between(slide: Any, lead: str, caption: str = "") -> Box:
    """Put a sentence under the title and a caption at the foot, and give the room that is left."""
    top, bottom = float(TOP - 8), _add_caption(slide, caption)
    if lead:
        words = Words(lead, fitting.largest(lead, (18, 16, 14), ROOM, 46))
        add_text(slide, (MARGIN, top, ROOM, words.height(ROOM)), [words])
        top += words.height(ROOM) + _GAP / 2
    return MARGIN, top, ROOM, bottom - top


def _caption_height(caption: str) -> float:
    return Words(caption, 12).height(ROOM) + _GAP / 2 if caption else 0


def _add_caption(slide: Any, caption: str) -> float:
    """Gives where the slide's other contents must end."""
    height = _caption_height(caption)
    if caption:
        box = (MARGIN, BOTTOM - height + _GAP / 2, ROOM, height - _GAP / 2)
        add_text(slide, box, [Words(caption, 12, MUTED)])
    return BOTTOM - height


def _answer(deck: Any, pack: Pack) -> None:
    slide, top = _slide(deck, pack, "The answer"), float(TOP - 8)
    warnings = [
        Words(f"Warning: {steadied(one_line(each))}", 13, WARNING) for each in pack.warnings
    ]
    inside = ROOM - 2 * PADDING
    if are_apart := sum(each.height(inside) for each in warnings) > _MOST_FOR_WARNINGS:
        warnings = [
            Words("Read the warnings on the next slide before you rely on this.", 13, WARNING)
        ]
    if warnings:
        height = sum(each.height(inside) for each in warnings) + 2 * PADDING
        add_panel(slide, (MARGIN, top, ROOM, height), WARNING_PALE, warnings)
        top += height + _GAP

    remarks = [Words(each, 13, MUTED) for each in (f"{pack.subject}.", *pack.remarks)]
    below = sum(each.height(ROOM) for each in remarks)
    add_text(slide, (MARGIN, BOTTOM - below, ROOM, below), remarks)
    tiles = BOTTOM - below - 2 * _GAP - _TILE_HEIGHT
    answer, room = steadied(one_line(pack.answer)), tiles - top - _GAP
    detail = Words(one_line(pack.detail), 16 if room > 150 else 13)
    left = room - detail.height(ROOM) - _GAP if pack.detail else room
    headline = Words(answer, fitting.largest(answer, range(30, 11, -2), ROOM, left))
    add_text(slide, (MARGIN, top, ROOM, room), [headline, *([detail] if pack.detail else [])], 8)
    for place, each in enumerate(pack.highlights):
        width = (ROOM + _GAP) / max(len(pack.highlights), 2) - _GAP
        _tile(slide, (MARGIN + place * (width + _GAP), tiles, width, _TILE_HEIGHT), each)
    if are_apart:
        _facts(deck, pack, "Warnings", [("Warning", each) for each in pack.warnings])


def _tile(slide: Any, box: Box, highlight: Highlight) -> None:
    figure, room = one_line(highlight.figure.text), (box[2] - 2 * PADDING) / 1.07
    size = next((each for each in (34, 28, 22) if fitting.width(figure, each) <= room), 16)
    paragraphs = [
        Words(figure, size, BRAND_TEXT, is_bold=True),
        Words(highlight.label, 13, is_bold=True),
        Words(one_line(highlight.remark), 11, MUTED),
    ]
    panel = add_panel(slide, box, shapes.PALE, [each for each in paragraphs if each.text])
    panel.text_frame.margin_top = Pt(8)


def _accounts(deck: Any, pack: Pack, listed: AccountList) -> None:
    if not (size := len(listed.accounts)):
        return
    table, caption = tables.of_accounts(pack, listed), one_line(key(pack, listed))
    if size > tables.MOST_ACCOUNTS:
        caption += f" The deck has the first {tables.MOST_ACCOUNTS:,}, and the workbook has all."
    for page in table.pages(BOTTOM - _caption_height(caption) - TOP):
        part = f": {page.start + 1:,} to {page.stop:,} of {size:,}" if len(page) < size else ""
        slide = _slide(deck, pack, f"{listed.title}{part}")
        table.add_to(slide, page)
        _add_caption(slide, caption)


def _small_print(deck: Any, pack: Pack) -> None:
    terms, assumptions = [*pack.terms.items()], [*pack.assumptions.items()]
    if assumptions and len(tables.of_facts(terms + assumptions).pages(BOTTOM - TOP)) == 1:
        _facts(deck, pack, "The brief, and what the figures assume", terms + assumptions)
    else:
        _facts(deck, pack, "The brief", terms)
        _facts(deck, pack, "What the figures assume", assumptions)


def _facts(deck: Any, pack: Pack, title: str, facts: list[tuple[str, str]]) -> None:
    table = tables.of_facts(facts)
    for page in table.pages(BOTTOM - TOP) if facts else []:
        table.add_to(_slide(deck, pack, f"{title}, continued" if page.start else title), page)
