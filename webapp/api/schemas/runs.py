from typing import Any, Literal

from pydantic import Field

from engine.facade.basics import dump_notes, load_notes
from webapp.api.schemas.forecasts import Backtest, Estimate, Forecast, Outcome
from webapp.api.schemas.shared import Answer, Body, CodedNote, Figures, Id, Work
from webapp.campaigns import advice, models
from webapp.campaigns.changes import out_of_date

Format = Literal["csv", "xlsx", "gexf", "json", "deck", "workbook"]
Model = Literal["ic", "lt"]
Algorithm = Literal["dssa", "ssa"]


class NewRun(Body):
    campaign: Id


class UsedVersion(Answer):
    dataset: int = Field(validation_alias="dataset_id")
    number: int


class Run(Work):
    id: int
    campaign: int = Field(validation_alias="campaign_id")
    trigger: Literal["manual", "schedule", "change", "repeat"]
    repeat_of: int | None = Field(validation_alias="repeat_of_id")
    what_if: bool
    """Whether it tries settings that its campaign does not have."""
    versions: list[UsedVersion]
    """The network's, and then that of the topic's posts or weights."""
    random_seed: int = Field(validation_alias="request.random_seed")
    horizon: str | None = Field(None, validation_alias="request.horizon")
    """Null unless it forecasts. A suggested horizon is null until the network has been read."""
    steps: int | None = Field(None, validation_alias="request.steps")
    reach: float | None = Field(None, validation_alias="summary.reach")
    forecast: Estimate | None = Field(None, validation_alias="summary.forecast")
    observed: int | None = Field(None, validation_alias="outcome.observed")
    """That of the result's `outcome`."""
    verdict: Literal["keep", "switch", "replace"] | None = Field(
        None, validation_alias="advice.verdict"
    )
    """That of the result's `advice`."""
    same_as_original: bool | None = Field(None, validation_alias="summary.same_as_original")
    """Whether a repeat gave the same result. Null unless this is a repeat that is done."""
    skips: int
    """How often the schedule has since found nothing changed, and so made no run."""

    @staticmethod
    def resolve_what_if(run: models.Run) -> bool:
        return run.what_if is not None


class Point(Figures):
    """The reach of the first `k` seeds, with its 95% interval."""

    k: int
    reach: float
    low: float
    high: float
    ceiling: float | None
    """No allowed list of k accounts reaches more."""
    cost: float | None


class HeadCount(Figures):
    """The audience's accounts on a list, and the `others` that it reaches, with a 95% interval."""

    recruits: int
    others: float
    low: float
    high: float


class Heads(Figures):
    """Reach with each account of the audience counting 1, whatever its weight."""

    audience: int
    curve: list[HeadCount]


class Goal(Figures):
    reach: float
    status: Literal["met", "missed", "impossible"]


class Advice(Figures):
    """The list in hand against the new one, both measured on this run's data."""

    verdict: Literal["keep", "switch", "replace"]
    """With `replace`, the previous list is no longer allowed, or misses the goal."""
    sentence: str
    previous_run: int
    """The run whose list is in hand. After `keep`, its seeds are the ones to go on using."""
    reach: float
    previous_reach: float
    gain: float | None
    """What switching adds, as a share of `previous_reach`; null if that is 0."""
    gain_low: float | None
    gain_high: float | None
    threshold: float
    entered: list[str]
    left: list[str]


class Result(Figures):
    """With a topic, every reach is in audience weight."""

    seeds: list[str]
    """The accounts to recruit, best first, after those that had to be included."""
    labels: dict[str, str] | None
    reach: float
    reach_low: float
    reach_high: float
    audience: float
    curve: list[Point]
    proven_share: float
    """The list reaches at least this share of the best allowed list."""
    ceiling: float | None
    cost: float | None
    currency: str | None = None
    """An ISO 4217 code, or `$` where the fees say no more than that."""
    heads: Heads | None = None
    """Null under a forecast, which counts people, and for a topic's result from release 1.0.0."""
    goal: Goal | None
    model: Model
    probabilities: str
    algorithm: Algorithm | None
    steps: int | None = None
    random_seed: int
    forecast: Forecast | None = None
    """Null unless the rule is `forecast`."""
    backtest: Backtest | None = None
    """Null without a forecast, or if the history is too short for one."""
    outcome: Outcome | None
    """Null until a newer version of the network covers the forecast's horizon."""
    notes: list[str]
    coded_notes: list[CodedNote]
    """The same notes, each with a code, a level and values."""
    advice: Advice | None
    """Null for a repeat, and for the first result of a campaign or of its changed aim."""
    out_of_date: list[CodedNote]
    """What has changed since the run, in the campaign, its topic or its data."""

    @classmethod
    def of(cls, run: models.Run) -> "Result":
        stored: Any = run.result
        said = run.advice and run.advice | {"sentence": advice.sentence(run)}
        notes = dump_notes(load_notes(stored))
        heads = stored.get("heads") or run.read_result().head_counts
        added = {"advice": said, "outcome": run.outcome, "currency": run.currency or None}
        added["out_of_date"] = dump_notes(out_of_date(run))["coded_notes"]
        return cls.model_validate(stored | notes | added | {"heads": heads})
