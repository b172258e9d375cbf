"""How a setting is declared. The settings themselves are the fields of `Request`."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from enum import Enum, auto
from numbers import Integral, Real
from typing import Any, get_args

from engine.readers.typed_numbers import refuse_doubtful, typed_number, typed_whole
from engine.utils.errors import InputError

_PRINTED = re.compile(r"[0-9]+\.[0-9]*[1-9]")


class Role(Enum):
    """What a setting decides. Runs can be compared if they share their `AIM` and `SPREAD`."""

    AIM = auto()
    """What the list is for: a size, a budget or a goal."""
    SPREAD = auto()
    """How the message spreads, and so what a reach means."""
    METHOD = auto()
    """How the answer is found."""
    EXECUTION = auto()
    """How one call is carried out. A campaign does not keep these."""


@dataclass(frozen=True)
class Range:
    """The numbers that are `at_least` or `above` one bound, and `at_most` or `below` another."""

    at_least: float = -math.inf
    above: float = -math.inf
    at_most: float = math.inf
    below: float = math.inf

    def __contains__(self, number: Any) -> bool:
        return bool(self.at_least <= number <= self.at_most and self.above < number < self.below)


@dataclass(frozen=True, kw_only=True)
class Setting:
    """All that the front ends need to know about one setting."""

    role: Role
    label: str
    """Its name in the campaign form."""
    help: str = ""
    """What the form says about it, and also `--help` and the REST schema unless they differ."""
    cli_help: str | None = None
    """In this one, "{default}" stands for the default."""
    api_help: str | None = None
    metavar: str | None = None
    """What stands for its value in `--help`."""
    examples: tuple[Any, ...] = ()

    range: Range | None = None
    choices: Mapping[str, str] | None = None
    """The label of each value that it may take."""
    accepts: Callable[[Any], bool] | None = None
    """A test for limits that are neither a range nor choices."""
    must_be: str = ""
    """The limits in words, to follow "it must be". Choices need none."""
    name_in_errors: str = ""
    """What a refusal calls it, if not "The … setting"."""
    parser: Callable[[str], object] | None = None
    """For text with a grammar of its own: it raises `InputError`, in its own words."""
    holds_number: bool = False
    """Whether it is text with a number in it, which must be typed like any other number."""
    is_money: bool = False
    max_length: int | None = None
    """Of the text that a campaign can keep."""
    from_network: bool = False
    """Whether a campaign may leave it empty, for each run to take it from the network."""

    # `settings_in` takes these from the field that the setting annotates.
    name: str = ""
    type: Any = None
    optional: bool = False
    default: Any = None

    def read(self, text: str) -> Any:
        """The value that somebody means by typing `text`. Stored values do not come this way."""
        if self.type is int:
            return typed_whole(text, self.name)
        if self.type is float:
            return typed_number(text, self.name, money=self.is_money)
        if self.holds_number:
            refuse_doubtful(text, self.name)
        return text

    def given(self, value: Any) -> Any:
        """What a program passed. Its real numbers are exact, also where it has printed one as
        text, such as "5.125". No program prints "5.000" for a real number, so that was typed."""
        is_typed = self.holds_number and isinstance(value, str) and not _PRINTED.fullmatch(value)
        return self.read(value) if is_typed else value

    def check(self, value: Any) -> None:
        """Raise `InputError` if `value` lies outside the setting's limits."""
        if (value is None and self.optional) or self._allows(value):
            return
        name = self.name_in_errors or f"The {self.name.replace('_', ' ')} setting"
        must_be = self.must_be or " or ".join(self.choices or ())
        raise InputError(f"{name} is {value}, but it must be {must_be}.", field=self.name)

    def _allows(self, value: Any) -> bool:
        if self.range:
            return isinstance(value, Integral if self.type is int else Real) and value in self.range
        if self.choices:
            return value in self.choices
        return self.accepts is None or self.accepts(value)


def settings_in(declared: Any) -> dict[str, Setting]:
    """The settings, by name, of a dataclass whose fields are `Annotated[type, Setting(...)]`."""
    settings = {}
    for field in fields(declared):
        match get_args(field.type):
            case (annotation, Setting() as setting):
                kind, *or_none = get_args(annotation) or [annotation]
                settings[field.name] = replace(
                    setting,
                    name=field.name,
                    type=kind,
                    optional=bool(or_none),
                    default=field.default,
                )
            case _:
                raise TypeError(f"{declared.__name__}.{field.name} must be annotated as a Setting.")
    return settings
