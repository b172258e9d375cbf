"""Text, panels and the logo on a slide."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pptx.dml.color import RGBColor
from pptx.enum.dml import MSO_THEME_COLOR
from pptx.enum.shapes import MSO_SHAPE
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Pt

from webapp.packs import fitting
from webapp.packs.brand import Brand
from webapp.packs.deck.template import Box, emus
from webapp.packs.text import is_right_to_left

Colour = MSO_THEME_COLOR | str

INK, MUTED = MSO_THEME_COLOR.TEXT_1, MSO_THEME_COLOR.ACCENT_6
BRAND, BRAND_TEXT = MSO_THEME_COLOR.ACCENT_1, MSO_THEME_COLOR.TEXT_2
STROKE, SOFT = MSO_THEME_COLOR.ACCENT_2, MSO_THEME_COLOR.ACCENT_3
PALE = MSO_THEME_COLOR.BACKGROUND_2
RIVAL, FAINT = MSO_THEME_COLOR.ACCENT_4, MSO_THEME_COLOR.ACCENT_5
PADDING = 12


@dataclass(frozen=True)
class Words:
    """A paragraph."""

    text: str
    size: int = 14
    colour: Colour = INK
    is_bold: bool = False
    link: str = ""

    def height(self, room: float) -> float:
        return fitting.height(self.text, self.size, room / (1.07 if self.is_bold else 1))


def paint(colour_format: Any, colour: Colour) -> None:
    if isinstance(colour, MSO_THEME_COLOR):
        colour_format.theme_color = colour
    else:
        colour_format.rgb = RGBColor.from_string(colour[1:].upper())


def fill(target: Any, colour: Colour) -> None:
    target.fill.solid()
    paint(target.fill.fore_color, colour)


def write(frame: Any, paragraphs: Sequence[Words], to_right: bool = False) -> None:
    for place, words in enumerate(paragraphs):
        paragraph = frame.add_paragraph() if place else frame.paragraphs[0]
        paragraph.alignment = PP_ALIGN.RIGHT if to_right else PP_ALIGN.LEFT
        if is_right_to_left(words.text):
            paragraph._p.get_or_add_pPr().set("rtl", "1")
        run = paragraph.add_run()
        run.text, font = words.text or " ", run.font  # An empty run would have the default size.
        font.size, font.bold = Pt(words.size), words.is_bold
        paint(font.color, words.colour)
        if words.link:
            run.hyperlink.address = words.link


def add_text(slide: Any, box: Box, paragraphs: Sequence[Words], gap: int = 0) -> None:
    frame = slide.shapes.add_textbox(*emus(box)).text_frame
    frame.word_wrap = True
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
    write(frame, paragraphs)
    for paragraph in frame.paragraphs[1:]:
        paragraph.space_before = Pt(gap)


def add_panel(slide: Any, box: Box, colour: Colour, paragraphs: Sequence[Words] = ()) -> Any:
    panel = slide.shapes.add_shape(MSO_SHAPE.RECTANGLE, *emus(box))
    fill(panel, colour)
    panel.line.fill.background()
    frame = panel.text_frame
    frame.word_wrap, frame.vertical_anchor = True, MSO_ANCHOR.TOP
    frame.margin_left = frame.margin_right = frame.margin_top = Pt(PADDING)
    write(frame, paragraphs)
    return panel


def add_logo(slide: Any, client: Brand, box: Box) -> None:
    """As large as the box allows, at its right edge."""
    if not client.logo:
        return
    left, top, width, height = emus(box)
    logo = slide.shapes.add_picture(io.BytesIO(client.logo), left, top)
    across, down = logo.image.size
    scale = min(width / across, height / down)
    logo.width, logo.height = max(round(across * scale), 1), max(round(down * scale), 1)
    logo.left, logo.top = left + width - logo.width, top + (height - logo.height) // 2
    describe(logo, "The client's logo")


def describe(shape: Any, text: str) -> None:
    """For screen readers."""
    shape.element.xpath(".//p:cNvPr")[0].set("descr", text)
