"""The engine's answer, and the JSON form in which it is printed and stored."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Literal, TypedDict

from engine.utils.errors import InputError
from engine.utils.notes import Note, dump_notes, load_notes

FORMAT = 1

ChosenBy = Literal["dssa", "ssa", "greedy-swap", "goal-search", "exact-greedy", "user"]
"""What gave the final list. The paper's algorithm often gives only a first one."""
WhySkipped = Literal["budget", "goal", "constraints", "viral", "memory"]
"""Why the paper's algorithm gave no list."""


@dataclass(frozen=True)
class Point:
    """The reach of the first `k` accounts of a list, with its 95% interval."""

    k: int
    reach: float
    low: float
    high: float
    ceiling: float | None = None
    """No allowed list of k accounts reaches more."""
    cost: float | None = None


class Goal(TypedDict):
    reach: float
    status: Literal["met", "missed", "impossible"]


class SpendCeiling(TypedDict):
    spend: float
    ceiling: float


class Baseline(TypedDict):
    """A list made by a simple rule, within the same limits. A long curve is thinned."""

    name: Literal["most links", "random"]
    curve: list[dict[str, Any]]


class Substitute(TypedDict):
    account: str
    recovers: float
    fee: float | None


class Role(TypedDict):
    alone: float
    lost: float
    """If this account declines and the others stay."""
    overlaps: str | None
    shared: float
    """What it and the account it overlaps would both reach."""
    substitutes: list[Substitute]


class Spread(TypedDict):
    """The mean over single campaigns, and their 10th, 50th and 90th percentiles."""

    mean: float
    low: float
    median: float
    high: float


class Segment(TypedDict):
    name: str
    reach: float
    audience: float


class Expectation(TypedDict):
    trials: int
    reach: Spread
    interested: Spread | None
    interested_accounts: int | None
    steps: list[float]
    segments: list[Segment]


class Scenario(TypedDict):
    name: Literal["other model", "halved probabilities"]
    model: str
    reach: float
    tailored_reach: float
    """Of a list chosen for this scenario."""
    common_seeds: int


class PicturedAccount(TypedDict):
    account: str
    label: str | None
    rank: int | None
    """None unless it is a seed."""
    influences: int | None
    """How many accounts a seed links to, in the whole network."""
    chance: float
    """Of being reached by the whole list."""
    weight: float
    x: float
    y: float


class PicturedLink(TypedDict):
    """Its ends are positions in the picture's `accounts`, and `p` is its probability."""

    source: int
    target: int
    p: float


class Picture(TypedDict):
    accounts: list[PicturedAccount]
    """The first seeds in order, then a draw of the accounts that they link to."""
    links: list[PicturedLink]
    links_left_out: int
    neighbours: int
    """How many accounts off the list the pictured seeds link to, drawn or not."""


class Explanation(TypedDict):
    baselines: list[Baseline]
    roles: list[Role]
    """One per seed."""
    expectation: Expectation
    scenarios: list[Scenario]
    picture: Picture


class Estimate(TypedDict):
    """How many distinct people are expected to react directly, with an 80% range."""

    reach: float
    low: float
    high: float


class HeadCount(TypedDict):
    """The audience's accounts on a list, and the `others` that it reaches, with a 95% interval."""

    recruits: int
    others: float
    low: float
    high: float


class Heads(TypedDict):
    """Reach with each account of the audience counting 1, whatever its weight."""

    audience: int
    weighted: bool
    """Whether the result's own reach is a sum of weights, and so another figure."""
    curve: list[HeadCount]
    """For the first account, the first two, and so on."""
    baselines: list[Baseline] | None
    """If weighted: those of the explanation in accounts, recruits included."""


class AccountForecast(TypedDict):
    reach: float
    """The people expected to react to this account, whoever else they react to."""
    per_post: float | None


class Forecast(Estimate):
    """It counts heads: with weights, the accounts whose weight is above 0."""

    horizon: str
    start: str
    """The time of the last event. This and `end` are in ISO 8601."""
    end: str
    curve: list[Estimate]
    """For the first account, the first two, and so on."""
    accounts: list[AccountForecast]
    """One per seed."""
    per_post: float | None
    """The people expected to react to one post of the list's. None unless posts are known."""
    windows: int
    """How many earlier windows the figure and its range were calibrated on."""
    burst: bool
    """Whether activity changes so much between windows that the figure is a rough guess."""
    onward: float | None
    """The chance that a reactor passes the message on. None unless more steps were asked for."""


class BacktestWindow(TypedDict):
    """The distinct people who reacted to each list that was chosen at `start`."""

    start: str
    end: str
    forecast: Estimate
    burst: bool
    observed: int
    most_ever: int
    most_lately: int
    in_degree: int
    hindsight: int
    seeds: list[str]


class Backtest(TypedDict):
    horizon: str
    windows: list[BacktestWindow]
    """Oldest first."""
    rival: Literal["most_ever", "most_lately"]
    """The ranking that drew more people over all the windows."""
    ratio: float | None
    """Our lists' people over the rival's. None if the rival drew nobody."""
    median_error: float | None
    """Of the forecasts, as a share of what was observed."""
    covered: int
    """How many windows fell within their forecast's range."""
    summary: str
    """All this as a sentence."""


class Outcome(TypedDict):
    """The distinct people who did react within a forecast's horizon."""

    observed: int
    accounts: list[int]
    """One per seed."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """A ranked list of accounts and how far it reaches; see `docs/programmer/result-json.md`."""

    seeds: list[str]
    curve: list[Point]
    audience: float
    targeted: bool
    proven_share: float
    model: str
    probabilities: str
    algorithm: str | None
    epsilon: float
    delta: float
    random_seed: int
    samples: dict[str, int]
    seconds: dict[str, float]
    notes: list[Note]
    labels: dict[str, str] | None = None
    ceiling: float | None = None
    prove: float = 0
    guarantee: float | None = None
    included: int = 0
    budget: float | None = None
    goal: Goal | None = None
    spend_ceilings: list[SpendCeiling] | None = None
    chosen_by: ChosenBy | None = None
    algorithm_skipped: WhySkipped | None = None
    steps: int | None = None
    currency: str | None = None
    heads: Heads | None = None
    forecast: Forecast | None = None
    backtest: Backtest | None = None
    explanation: Explanation | None = None
    ours: "Result | None" = None

    def __repr__(self) -> str:
        return (
            f"<Result: {len(self.seeds):,} seeds reach {self.reach:,.6g} of {self.audience:,.6g}>"
        )

    @property
    def reach(self) -> float:
        return self.curve[-1].reach

    @property
    def reach_low(self) -> float:
        return self.curve[-1].low

    @property
    def reach_high(self) -> float:
        return self.curve[-1].high

    @property
    def cost(self) -> float | None:
        return self.curve[-1].cost

    @property
    def estimates(self) -> list[Estimate]:
        return [{"reach": p.reach, "low": p.low, "high": p.high} for p in self.curve]

    @cached_property
    def head_counts(self) -> Heads | None:
        """Its `heads`. Release 1.0.0 stored none, but without a topic the curve gives them."""
        if self.heads or self.forecast or self.targeted:
            return self.heads
        curve: list[HeadCount] = [
            {
                "recruits": p.k,
                "others": max(p.reach - p.k, 0),
                "low": max(p.low - p.k, 0),
                "high": max(p.high - p.k, 0),
            }
            for p in self.curve
        ]
        audience = int(self.audience)
        return {"audience": audience, "weighted": False, "curve": curve, "baselines": None}

    @property
    def gains(self) -> list[float]:
        """The reach that each seed adds to those before it."""
        return _steps([point.reach for point in self.curve])

    @property
    def fees(self) -> list[float] | None:
        return None if self.cost is None else _steps([point.cost or 0 for point in self.curve])

    def priced_in(self, currency: str) -> "Result":
        """The same, with its sums of money in this currency. Nothing is converted."""
        ours = self.ours and self.ours.priced_in(currency)
        return replace(self, currency=currency or None, ours=ours)

    def to_dict(self) -> dict[str, Any]:
        """The result as plain JSON values."""
        derived = ("reach", "reach_low", "reach_high", "cost")
        values = {name: getattr(self, name) for name in (*derived, *(f.name for f in fields(self)))}
        curve = [dict(vars(point)) for point in self.curve]
        return {
            "format": FORMAT,
            **values,
            **dump_notes(self.notes),
            "curve": curve,
            "ours": self.ours and self.ours.to_dict(),
        }

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> "Result":
        """The inverse of `to_dict`."""
        if stored["format"] > FORMAT:
            raise InputError("A newer Seedwise wrote this result. Upgrade to open it.")
        values = {field.name: stored[field.name] for field in fields(cls) if field.name in stored}
        values["curve"] = [Point(**point) for point in stored["curve"]]
        values["notes"] = load_notes(stored)
        values["ours"] = stored.get("ours") and cls.from_dict(stored["ours"])
        return cls(**values)


def with_recruits(counts: list[HeadCount]) -> list[Estimate]:
    """The accounts reached in all, as `reach` counts them."""
    return [
        {
            "reach": count["recruits"] + count["others"],
            "low": count["recruits"] + count["low"],
            "high": count["recruits"] + count["high"],
        }
        for count in counts
    ]


def _steps(totals: list[float]) -> list[float]:
    return [after - before for before, after in zip([0.0, *totals], totals, strict=False)]
