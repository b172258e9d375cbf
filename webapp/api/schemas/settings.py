"""The fields of a campaign's schemas that are made from the declarations in `Request`."""

import math
from collections.abc import Callable
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, BeforeValidator, Field, StringConstraints, create_model

from engine.facade.questions import SETTINGS, Role, Setting, as_typed, settings_for
from webapp.api.schemas.shared import Amount, Body, Rule

Schema = TypeVar("Schema", bound=type[BaseModel])

_INTEGER_COLUMN = 2**31


def _goal_as_text(goal: Any) -> Any:
    if type(goal) in (int, float) and 0 < goal < 1e30:
        return as_typed(goal)
    return goal


_GoalText = Annotated[str, Field(max_length=SETTINGS["goal"].max_length)]
_OWN_TYPES: dict[str, Any] = {
    "budget": Amount,
    "probabilities": Rule,
    "goal": Annotated[
        str,
        StringConstraints(min_length=1, max_length=SETTINGS["goal"].max_length),
        BeforeValidator(
            _goal_as_text, json_schema_input_type=_GoalText | Annotated[float, Field(gt=0)]
        ),
    ],
}


def with_settings(*roles: Role) -> Callable[[Schema], Schema]:
    """Add to a schema, after its own fields, one for each setting that has one of the `roles`."""

    def extend(schema: Schema) -> Schema:
        field = _field_of_body if issubclass(schema, Body) else _field_of_answer
        fields: dict[str, Any] = {name: field(each) for name, each in settings_for(*roles).items()}
        return create_model(schema.__name__, __base__=schema, **fields)  # type: ignore[return-value]

    return extend


def _field_of_body(setting: Setting) -> tuple[Any, Any]:
    """It holds a value to what its column can store. The engine judges the rest."""
    kind, options = _plain_type(setting), {}
    if setting.name in _OWN_TYPES:
        kind = _OWN_TYPES[setting.name]
    elif kind is str:
        kind = Annotated[str, StringConstraints(min_length=1, max_length=setting.max_length)]
    elif kind is int:
        options = _integer_bounds(setting)
    if setting.examples and kind is not Rule:  # A rule brings its own.
        options["examples"] = list(setting.examples)
    if description := (setting.help if setting.api_help is None else setting.api_help):
        options["description"] = description
    if _nullable(setting):
        return kind | None, Field(None, **options)
    return kind, Field(setting.default, **options)


def _field_of_answer(setting: Setting) -> tuple[Any, Any]:
    kind = _plain_type(setting)
    if _nullable(setting):  # A column of text is empty where the API says null.
        kind = Annotated[kind | None, BeforeValidator(lambda value: None if value == "" else value)]
    return kind, ...


def _plain_type(setting: Setting) -> Any:
    return Literal[tuple(setting.choices)] if setting.choices else setting.type


def _nullable(setting: Setting) -> bool:
    return setting.optional or setting.from_network


def _integer_bounds(setting: Setting) -> dict[str, Any]:
    allowed = setting.range
    assert allowed, f"The whole number {setting.name} needs a range."
    stated = {"ge": allowed.at_least, "gt": allowed.above, "le": allowed.at_most}
    bounds = {key: at for key, at in (stated | {"lt": allowed.below}).items() if math.isfinite(at)}
    return bounds if {"le", "lt"} & set(bounds) else bounds | {"lt": _INTEGER_COLUMN}
