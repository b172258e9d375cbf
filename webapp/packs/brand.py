"""A client's name, logo and colour, and the shades of that colour that can be read."""

from dataclasses import dataclass

from webapp.clients.models import Client

OWN_COLOUR = "#0f766e"
WHITE, BLACK, INK, MUTED, RULE = "#ffffff", "#000000", "#1b2626", "#566363", "#dfe5e3"
RIVAL, FAINT = "#8a9593", "#c9d0ce"
"""Greys for the lists that a client's is compared with, since any hue may be the client's own."""
WARNING, WARNING_PALE = "#6d5206", "#fdf3d8"
_FOR_TEXT, _FOR_LINES = 5.5, 3.0
"""WCAG asks for contrasts of 4.5 and 3. Text has more, as it also stands on the pale shade."""


@dataclass(frozen=True)
class Brand:
    name: str = ""
    colour: str = OWN_COLOUR
    logo: bytes = b""
    logo_uri: str = ""

    @classmethod
    def of(cls, client: Client | None) -> "Brand":
        if client is None:
            return cls()
        return cls(client.name, client.colour or OWN_COLOUR, bytes(client.logo), client.logo_uri)

    @property
    def on_colour(self) -> str:
        """For text that stands on the colour."""
        return WHITE if _contrast(self.colour, WHITE) >= 4.5 else BLACK

    @property
    def text(self) -> str:
        """The colour, dark enough for text on white."""
        return _darkened(self.colour, _FOR_TEXT)

    @property
    def stroke(self) -> str:
        """The colour, dark enough for a chart's lines and bars."""
        return _darkened(self.colour, _FOR_LINES)

    @property
    def pale(self) -> str:
        return _mixed(self.stroke, WHITE, 0.93)

    @property
    def soft(self) -> str:
        return _mixed(self.stroke, WHITE, 0.62)


def _channels(colour: str) -> bytes:
    return bytes.fromhex(colour[1:])


def _mixed(colour: str, other: str, part: float) -> str:
    pairs = zip(_channels(colour), _channels(other), strict=True)
    return f"#{bytes(round(own + (theirs - own) * part) for own, theirs in pairs).hex()}"


def _luminance(colour: str) -> float:
    levels = (channel / 255 for channel in _channels(colour))
    red, green, blue = (
        level / 12.92 if level <= 0.04045 else ((level + 0.055) / 1.055) ** 2.4 for level in levels
    )
    return float(0.2126 * red + 0.7152 * green + 0.0722 * blue)


def _contrast(one: str, other: str) -> float:
    dark, light = sorted(map(_luminance, (one, other)))
    return (light + 0.05) / (dark + 0.05)


def _darkened(colour: str, contrast: float) -> str:
    shades = (_mixed(colour, BLACK, step / 50) for step in range(51))
    return next(shade for shade in shades if _contrast(shade, WHITE) >= contrast)
