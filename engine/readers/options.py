"""What a user may choose about the reading of a network. Every default is automatic."""

from dataclasses import dataclass

from engine.readers.kinds import REACTIONS, kind_of
from engine.readers.period import Period
from engine.readers.tables.decoding import UTF_OR_WESTERN
from engine.readers.tables.layout import SEPARATORS
from engine.utils.errors import InputError
from engine.utils.wording import listed

SEPARATOR_NAMES = {name.removesuffix("s"): sign for sign, name in SEPARATORS.items()}
"""As the command line and the API spell them."""

DIRECTIONS = ("auto", "forward", "reverse", "both")
VALUES = ("ignore", "strength", "probability", "learned")
DATE_ORDERS = ("auto", "day-first", "month-first")
NO_COLUMN = "none"
"""The choice of a column that says there is none."""
FIRST_EDITION, EDITION = 1, 2
"""Of the rules for guessing. Stored data is read again by the edition that first read it."""


def encoding_in(edition: int, encoding: str) -> str:
    """The first edition took every old code page for the Western one."""
    return UTF_OR_WESTERN if (edition, encoding) == (FIRST_EDITION, "auto") else encoding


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
    """The kinds that make a link, by any of their names. The default means every kind."""
    author_column: str = ""
    """For a network from posts, as in `PostsOptions`."""
    text_column: str = ""
    """This and the next two are a title, a number counted from 1, or `NO_COLUMN`."""
    time_column: str = ""
    kind_column: str = ""
    date_order: str = "auto"
    since: str = ""
    """This and `until` are ISO dates or times, and both are included."""
    until: str = ""
    id_column: str = ""
    """This and the next two are for posts, as in `PostsOptions`."""
    reacts_to_column: str = ""
    edition: int = EDITION

    def __post_init__(self) -> None:
        for field, chosen, choices in (
            ("direction", [self.direction], DIRECTIONS),
            ("values", [self.values], VALUES),
            ("separator", [self.separator], ("auto", *SEPARATORS)),
            ("date_order", [self.date_order], DATE_ORDERS),
        ):
            if wrong := [value for value in chosen if value not in choices]:
                names = [SEPARATORS.get(choice, choice) for choice in choices]
                raise InputError(
                    f'The {field.replace("_", " ")} setting is "{wrong[0]}", but the choices are '
                    f"{listed(names)}.",
                    field=field,
                )
        Period.parse(self.since, self.until)
        object.__setattr__(self, "encoding", encoding_in(self.edition, self.encoding))
        if not (given := {name.strip().casefold() for name in self.reactions} - {""}):
            raise InputError(
                f"No kind of reaction is chosen. The usual choices are {listed(REACTIONS)}.",
                field="reactions",
            )
        # JSON hands a tuple back as a list, and equal choices should compare equal.
        usual = [kind for kind in REACTIONS if kind in given]
        object.__setattr__(self, "reactions", (*usual, *sorted(given.difference(usual))))

    @property
    def chosen_kinds(self) -> tuple[str, ...] | None:
        """As `kind_of` names them. None for every kind."""
        if self.reactions == REACTIONS:
            return None
        return tuple(dict.fromkeys(map(kind_of, self.reactions)))

    @property
    def period(self) -> Period:
        return Period.parse(self.since, self.until)


AUTOMATIC = NetworkOptions()
