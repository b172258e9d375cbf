from typing import Any

from pydantic import Field

from engine.facade.basics import dump_notes, load_notes
from webapp.api.schemas.forecasts import Forecast
from webapp.api.schemas.runs import Point, UsedVersion
from webapp.api.schemas.shared import CodedNote, Figures, Work
from webapp.campaigns import models
from webapp.campaigns.changes import out_of_date


class ScoredList(Figures):
    """With a topic, every reach is in audience weight."""

    seeds: list[str]
    labels: dict[str, str] | None = None
    reach: float
    reach_low: float
    reach_high: float
    curve: list[Point]
    cost: float | None
    """Null without fees, or if one of its accounts has none."""
    proven_share: float
    """It reaches at least this share of the best list that the campaign allows at that cost or
    size. A list that the campaign would not allow can beat that one, and then this is 1."""
    forecast: Forecast | None = None
    """Null unless the rule is `forecast`."""


class Score(Work):
    id: int
    campaign: int = Field(validation_alias="campaign_id")
    versions: list[UsedVersion]
    """The network's, and then that of the topic's posts or weights."""
    audience: float | None = Field(None, validation_alias="summary.audience")
    yours: ScoredList | None = Field(validation_alias="result")
    """Null until the state is `done`, as `ours` is."""
    ours: ScoredList | None = Field(None, validation_alias="result.ours")
    """The best list found within the campaign's limits, for the cost of yours or, where that is
    not known, of its size."""
    notes: list[str]
    coded_notes: list[CodedNote]
    """The one with the code `list_not_allowed` names your accounts that break the limits."""
    out_of_date: list[CodedNote]
    """What has changed since it was scored, in the campaign, its topic or its data."""

    @staticmethod
    def resolve_out_of_date(run: models.Run) -> Any:
        return dump_notes(out_of_date(run) if run.job.done else [])["coded_notes"]

    @staticmethod
    def resolve_notes(run: models.Run) -> Any:
        return load_notes(run.result or {})

    @staticmethod
    def resolve_coded_notes(run: models.Run) -> Any:
        return dump_notes(load_notes(run.result or {}))["coded_notes"]
