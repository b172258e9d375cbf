"""What a user may choose about the reading of a network. Every default is automatic."""

from dataclasses import dataclass

from engine.errors import InputError
from engine.readers.tables.layout import SEPARATORS
from engine.wording import listed

SEPARATOR_NAMES = {name.removesuffix("s"): sign for sign, name in SEPARATORS.items()}
"""As the command line and the API spell them."""

DIRECTIONS = ("auto", "forward", "reverse", "both")
VALUES = ("ignore", "strength", "probability", "learned")
REACTIONS = ("repost", "quote", "reply", "mention")


@dataclass(frozen=True)
class NetworkOptions:
    direction: str = "auto"
    values: str = "ignore"
    """What the third column means, or "learned" for probabilities learned from posts."""
    skip_bad_rows: bool = False
    encoding: str = "auto"
    sheet: str | None = None
    separator: str = "auto"
    """The character itself. A space stands for any run of spaces and tabs."""
    header: bool | None = None
    source_column: int | None = None
    """Columns are counted from 0."""
    target_column: int | None = None
    value_column: int | None = None
    reactions: tuple[str, ...] = REACTIONS
    """Those that make a link, in a network from posts."""
    author_column: str = ""
    """This and the next three are for a network from posts, and are as in `PostsOptions`."""
    text_column: str = ""
    time_column: str = ""
    date_order: str = "auto"

    def __post_init__(self) -> None:
        for field, chosen, choices in (
            ("direction", [self.direction], DIRECTIONS),
            ("values", [self.values], VALUES),
            ("separator", [self.separator], ("auto", *SEPARATORS)),
            ("reactions", self.reactions or [""], REACTIONS),
        ):
            if wrong := [value for value in chosen if value not in choices]:
                names = [SEPARATORS.get(choice, choice) for choice in choices]
                raise InputError(
                    f'The {field} setting is "{wrong[0]}", but the choices are {listed(names)}.',
                    field=field,
                )
        # JSON hands a tuple back as a list, and equal choices should compare equal.
        object.__setattr__(self, "reactions", tuple(r for r in REACTIONS if r in self.reactions))


AUTOMATIC = NetworkOptions()
