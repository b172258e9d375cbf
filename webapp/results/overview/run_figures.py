"""The few figures of finished runs that trends need, read without their results."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.db.models.functions import MD5

from engine.facade.results import Estimate
from webapp.campaigns import forecasts
from webapp.campaigns.models import Listing, Run
from webapp.campaigns.snapshot import question_of
from webapp.datasets.models import Version
from webapp.jobs.models import State
from webapp.rounding import amount, estimate, interval, share

LISTINGS = (*Run.LIMITS, "fees", "scored")
_PLAIN = ("keywords", "weighting", "window_days", "default_fee", "ignore_fees")
_SETTINGS = (*LISTINGS, *_PLAIN, "network__dataset", "source__dataset")


@dataclass(frozen=True, kw_only=True)
class RunFigures:
    pk: int
    at: datetime
    reach: float
    low: float
    high: float
    audience: float
    counts_accounts: bool
    question: Any
    """Equal for runs that differ only in their data's versions, their effort and chance."""
    scope: Any
    """Equal for runs whose audience is defined alike."""
    unit: Any
    """Equal for runs whose reach is counted alike."""
    forecast: dict[str, Any] | None = None
    """With one, reach is the people expected to react, and `low` and `high` are its 80% range."""
    observed: int | None = None
    roster_reach: Estimate | None = None
    """What the roster of that time reached on the run's data."""
    heads: dict[str, Any] | None = None
    """The engine's `HeadCount` of its list, and the `audience`. Release 1.0.0 stored none."""
    apart: bool = False
    """Whether reach and audience count accounts, and leave out the recruits."""

    @property
    def about(self) -> str:
        if self.forecast:
            return forecasts.people(self.reach)
        about = estimate(self.reach, (self.high - self.low) / 2, self.audience)
        return about.removesuffix(".0") if self.apart else about

    @property
    def interval(self) -> str:
        if self.forecast:
            return forecasts.span(self.forecast, self.observed)
        return interval(self.low, self.high, self.audience)

    @property
    def ahead(self) -> str:
        return forecasts.ahead(self.forecast) if self.forecast else ""

    @property
    def period(self) -> str:
        return forecasts.dates(self.forecast) if self.forecast else ""

    @property
    def reacted(self) -> str:
        return "" if self.observed is None else f"{self.observed:,}"

    @property
    def placing(self) -> str:
        known = self.forecast and self.observed is not None
        return forecasts.placing(self.forecast or {}, self.observed or 0) if known else ""

    @property
    def whole(self) -> str:
        return amount(self.audience)

    @property
    def share(self) -> str:
        return share(self.reach, self.audience)

    def of_list(self, other: Estimate | None) -> "RunFigures":
        """The same for another list that was measured on the run's data, if there is one."""
        if other is None:
            return self
        forecast = self.forecast and self.forecast | dict(other)
        reach, low, high = other["reach"], other["low"], other["high"]
        return replace(self, reach=reach, low=low, high=high, forecast=forecast, observed=None)

    def in_heads(self) -> "RunFigures":
        """The same with the recruits apart, if heads were counted."""
        if not (heads := self.heads):
            return self
        ends = {"low": heads["low"], "high": heads["high"]}
        rest = heads["audience"] - heads["recruits"]
        return replace(self, reach=heads["others"], audience=rest, apart=True, **ends)

    def as_share(self) -> "RunFigures":
        """The same in percent of its audience."""
        reach, low, high = (
            100 * x / (self.audience or 1) for x in (self.reach, self.low, self.high)
        )
        return replace(self, reach=reach, low=low, high=high, audience=100)


def all_in_heads(series: Sequence[RunFigures]) -> list[RunFigures]:
    """In heads if that is known of each, since a trend must keep to one measure."""
    known = all(each.heads or each.forecast for each in series)
    return [each.in_heads() if known else each for each in series]


def figures_of(runs: QuerySet[Run]) -> list[RunFigures]:
    """Of those that have a result, oldest first. It makes no models, so thousands are quick."""
    columns: tuple[str, ...] = (
        "pk",
        "created_at",
        "summary",
        "request",
        "window_end",
        "outcome__observed",
    )
    columns += _SETTINGS
    rows = list(runs.filter(job__state=State.DONE).order_by("pk").values(*columns))
    contents = _contents({row[name] for row in rows for name in LISTINGS} - {None})
    # A summary that lacks its interval takes it from the result.
    lacking = Run.objects.filter(pk__in=[r["pk"] for r in rows if "reach_low" not in r["summary"]])
    ends = lacking.values_list("pk", "result__reach_low", "result__reach_high")
    intervals = {pk: {"reach_low": low, "reach_high": high} for pk, low, high in ends}
    asked: dict[tuple[Any, ...], dict[str, Any]] = {}
    series = []
    for row in rows:
        request = row["request"] | {"random_seed": None}
        key = (*(row[name] for name in _SETTINGS), row["window_end"] is None, *request.items())
        if key not in asked:
            asked[key] = _asked(row, contents)
        summary = row["summary"] | intervals.get(row["pk"], {})
        forecast = summary.get("forecast")
        series.append(
            RunFigures(
                pk=row["pk"],
                at=row["created_at"],
                reach=(forecast or summary)["reach"],
                low=forecast["low"] if forecast else summary["reach_low"],
                high=forecast["high"] if forecast else summary["reach_high"],
                forecast=forecast,
                observed=row["outcome__observed"],
                roster_reach=(summary.get("roster") or {}).get("reach"),
                audience=summary["audience"],
                heads=summary.get("heads"),
                **asked[key],
            )
        )
    return series


def _contents(ids: set[int]) -> dict[int, tuple[Any, ...]]:
    """Saving a campaign copies its listings, so their ids can't tell whether they changed."""
    found = Listing.objects.filter(pk__in=ids)
    rows = found.values_list("pk", MD5("text"), "upload", "keeps_network_fees")
    return {row[0]: row[1:] for row in rows}


def _asked(row: dict[str, Any], contents: dict[int, Any]) -> dict[str, Any]:
    run = Run(**{name: row[name] for name in (*_PLAIN, "request", "window_end")})
    # Only their datasets count, so these stand in for the versions.
    run.network = Version(pk=1, dataset_id=row["network__dataset"])
    if source := row["source__dataset"]:
        run.source = Version(pk=2, dataset_id=source)
    question, in_accounts = question_of(run), run.counts_accounts
    limits = [contents.get(row[name]) for name in LISTINGS]
    weights = (source, tuple(question["topic"][0]), run.weighting, question["window"])
    return {
        "counts_accounts": in_accounts,
        "question": (question, limits, run.default_fee, run.ignore_fees),
        "scope": (row["network__dataset"], weights),
        "unit": None if in_accounts else weights,
    }
