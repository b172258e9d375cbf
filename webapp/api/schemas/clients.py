from datetime import datetime
from typing import Annotated

from pydantic import Field, StringConstraints

from webapp.api.schemas.shared import CHANGES, Answer, Body
from webapp.clients import models

_Name = Annotated[str, StringConstraints(max_length=models.LONGEST_NAME, strip_whitespace=True)]


class _Look(Body):
    colour: str | None = Field(None, examples=["#1a5fb4"])
    """A hex code. With null, Seedwise's own."""
    logo: str | None = Field(None, json_schema_extra={"contentEncoding": "base64"})
    """A PNG or JPEG file in base64. With null, none."""


class NewClient(_Look):
    name: _Name


class ClientChanges(_Look):
    model_config = CHANGES

    name: _Name = ""  # Never read: only what is given changes.


class Client(Answer):
    id: int
    name: str
    colour: str | None
    has_logo: bool
    created_at: datetime

    @staticmethod
    def resolve_colour(client: models.Client) -> str | None:
        return client.colour or None

    @staticmethod
    def resolve_has_logo(client: models.Client) -> bool:
        return bool(client.logo)
