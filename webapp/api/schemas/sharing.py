from datetime import datetime
from typing import Annotated

from pydantic import Field, StringConstraints

from webapp.api.schemas.shared import Answer, Body
from webapp.sharing import models


class NewShareLink(Body):
    label: Annotated[
        str, StringConstraints(max_length=models.LONGEST_LABEL, strip_whitespace=True)
    ] = ""
    """Whom it is for. Only your team sees it."""
    days: int = Field(models.USUAL_DAYS, ge=1, le=models.MOST_DAYS)
    """Until it expires."""
    shows_fees: bool = False
    """The fees and the budget, and the roster's other columns, which may hold prices."""
    shows_notes: bool = False


class ShareLink(Answer):
    id: int
    campaign: int = Field(validation_alias="campaign_id")
    label: str
    shows_fees: bool
    shows_notes: bool
    created_at: datetime
    expires_at: datetime
    last_opened_at: datetime | None
    """To within a minute."""


class MadeShareLink(ShareLink):
    url: str
    """Keep it now. Only a hash of it is stored, so it cannot be had again."""
