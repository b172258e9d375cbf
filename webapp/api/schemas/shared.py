"""What the schemas of all four nouns share. The bounds are those of the database's columns."""

from datetime import datetime
from typing import Annotated, Any, Literal

from ninja import Schema
from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from engine.facade.basics import Level
from engine.facade.questions import SETTINGS

Id = Annotated[int, Field(ge=1, lt=2**63)]
Name = Annotated[str, StringConstraints(max_length=200, strip_whitespace=True)]
Amount = Annotated[float, Field(ge=0, le=1e15)]
Rule = Annotated[
    str,
    StringConstraints(max_length=SETTINGS["probabilities"].max_length),
    Field(examples=list(SETTINGS["probabilities"].examples)),
]
State = Literal["queued", "running", "done", "failed", "cancelled"]


class Body(BaseModel):
    """Strict, so that `true` is not taken for 1, nor "1,5" for anything."""

    model_config = ConfigDict(extra="forbid", strict=True, use_attribute_docstrings=True)

    def given(self) -> dict[str, Any]:
        return self.model_dump(exclude_unset=True)


def _without_defaults(schema: dict[str, Any]) -> None:
    for field in schema["properties"].values():
        field.pop("default", None)


CHANGES = ConfigDict(json_schema_extra=_without_defaults)
"""For a PATCH, where a generated client that filled in defaults would undo other settings."""


class Answer(Schema):
    model_config = ConfigDict(use_attribute_docstrings=True)


class Figures(BaseModel):
    """Read from stored JSON, without the cost that Ninja's `Schema` has for each of many points."""

    model_config = ConfigDict(use_attribute_docstrings=True)


class CodedNote(Figures):
    """A note in the form for programs. Its words may change between releases, but not its code."""

    code: str
    """The kind of note, or `uncoded` for most of those that release 1.0.0 stored."""
    level: Level
    """A `warning` says that the data or a setting may not be what was meant. A `caution` says
    that the result offers less than usual."""
    text: str
    values: dict[str, Any]
    """The facts in the sentence."""


class Work(Answer):
    """Something that a worker does, and a script polls."""

    state: State = Field(validation_alias="job.state")
    """Poll until it is neither `queued` nor `running`."""
    stage: str | None
    """What the worker is doing now, in words."""
    progress: float | None
    """How much of the stage is done, from 0 to 1, where that is known."""
    error: str | None
    """Why it failed."""
    created_at: datetime
    ended_at: datetime | None = Field(validation_alias="job.ended_at")

    @staticmethod
    def resolve_stage(thing: Any) -> str | None:
        return thing.job.stage or None if thing.job.active else None

    @staticmethod
    def resolve_progress(thing: Any) -> float | None:
        return thing.job.share_done if thing.job.active else 1.0 if thing.job.done else None

    @staticmethod
    def resolve_error(thing: Any) -> str | None:
        return thing.job.error or None
