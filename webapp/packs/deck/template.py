"""An empty wide presentation whose theme has the client's colour, so that new slides match."""

from typing import Any

from lxml import etree
from pptx import Presentation
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml.ns import qn
from pptx.util import Emu, Pt

from webapp.packs import brand
from webapp.packs.brand import Brand

WIDTH, HEIGHT, MARGIN = 960, 540, 48
ROOM = WIDTH - 2 * MARGIN
TOP, BOTTOM = 100, 494
"""Of what stands between a slide's title and its footer."""
TITLE_SIZE, TITLE_HEIGHT = 26, 62
LOGO_WIDTH = 110
COVER_HEIGHT = 340
COVER, TITLED = "Title Slide", "Title Only"

Box = tuple[float, float, float, float]
"""Left, top, width and height, in points."""


def emus(box: Box) -> tuple[Emu, ...]:
    return tuple(Emu(Pt(length)) for length in box)


def title_width(client: Brand) -> int:
    return ROOM - (LOGO_WIDTH + 16 if client.logo else 0)


def new_presentation(client: Brand) -> Any:
    deck: Any = Presentation()
    deck.slide_width, deck.slide_height = Pt(WIDTH), Pt(HEIGHT)
    del deck.element.sldSz.attrib["type"]  # It says 4:3.
    for layout in list(deck.slide_layouts):
        if layout.name not in (COVER, TITLED, "Title and Content"):
            deck.slide_layouts.remove(layout)
    master = deck.slide_master
    _set_theme(master.part.part_related_by(RELATIONSHIP_TYPE.THEME), client)

    title, body, day, footer, number = master.placeholders
    place(title, (MARGIN, 26, title_width(client), TITLE_HEIGHT))
    place(body, (MARGIN, TOP, ROOM, BOTTOM - TOP))
    place(footer, (MARGIN, 504, ROOM - 160, 20))
    place(day, (WIDTH - MARGIN - 150, 504, 90, 20))
    place(number, (WIDTH - MARGIN - 50, 504, 50, 20))
    style = master.element.find(f".//{qn('p:titleStyle')}/{qn('a:lvl1pPr')}")
    _restyle(style, TITLE_SIZE, "tx2", algn="l").set("b", "1")
    for each, side in ((footer, "l"), (day, "r"), (number, "r")):
        _restyle(each.element.find(f".//{qn('a:lvl1pPr')}"), 10, "accent6", algn=side)

    title, subtitle = list(deck.slide_layouts.get_by_name(COVER).placeholders)[:2]
    place(title, (MARGIN, 40, ROOM, COVER_HEIGHT - 76))
    place(subtitle, (MARGIN, COVER_HEIGHT + 30, ROOM - 230, 140))
    _restyle(subtitle.element.find(f".//{qn('a:lvl1pPr')}"), 18, "tx1", algn="l")
    return deck


def place(shape: Any, box: Box) -> None:
    shape.left, shape.top, shape.width, shape.height = emus(box)
    shape.text_frame.margin_left = shape.text_frame.margin_right = 0


def _restyle(level: Any, size: int, colour: str, algn: str) -> Any:
    level.set("algn", algn)
    font = level.find(qn("a:defRPr"))
    font.set("sz", str(100 * size))
    scheme = font.find(f".//{qn('a:schemeClr')}")
    scheme.clear()
    scheme.set("val", colour)
    return font


def _set_theme(part: Any, client: Brand) -> None:
    """python-pptx keeps the theme as bytes, with no way of its own to change it."""
    theme = etree.fromstring(part.blob)
    colours = {
        "dk1": brand.INK,
        "dk2": client.text,
        "lt2": client.pale,
        "accent1": client.colour,
        "accent2": client.stroke,
        "accent3": client.soft,
        "accent4": brand.RIVAL,
        "accent5": brand.FAINT,
        "accent6": brand.MUTED,
        "hlink": client.text,
        "folHlink": client.text,
    }
    for name, colour in colours.items():
        slot = theme.find(f".//{qn('a:clrScheme')}/{qn(f'a:{name}')}")
        slot.clear()
        etree.SubElement(slot, qn("a:srgbClr"), val=colour[1:].upper())
    for font in theme.iterfind(f".//{qn('a:fontScheme')}/*/{qn('a:latin')}"):
        font.set("typeface", "Arial")
    for style in theme.iter(qn("a:effectStyle")):  # Its shapes would have shadows and bevels.
        style.clear()
        etree.SubElement(style, qn("a:effectLst"))
    part._blob = etree.tostring(theme, xml_declaration=True, encoding="UTF-8", standalone=True)
