"""All that a client is told about a list. The deck, the workbook and the report only lay it out."""

import re
from dataclasses import dataclass
from datetime import date
from typing import Literal

from webapp.packs.brand import Brand
from webapp.results.figures import shown_sizes

Kind = Literal["count", "share", "money"]


@dataclass(frozen=True)
class Figure:
    value: float
    text: str
    """With no more digits than the value can bear."""
    kind: Kind = "count"

    def __str__(self) -> str:
        return self.text

    @property
    def rounded(self) -> float:
        """The number that its text gives."""
        digits = float(re.findall(r"[\d,.]*\d", self.text)[-1].lstrip(",.").replace(",", ""))
        return digits / 100 if self.kind == "share" else digits


@dataclass(frozen=True)
class Highlight:
    label: str
    figure: Figure
    remark: str = ""


@dataclass(frozen=True, kw_only=True)
class Account:
    id: str
    label: str = ""
    added: Figure | None = None
    total: Figure | None = None
    """Of this account and those above it. Both are None while a roster is being measured."""
    observed: int | None = None
    """The people who really reacted to it, once a forecast's period is over."""
    fee: Figure | None = None
    is_agreed: bool = False
    """Whether the fee is agreed, rather than listed."""
    status: str = ""
    is_required: bool = False
    is_barred: bool = False
    """Whether it is on a scored list although the campaign would not allow it."""
    link: str = ""
    details: tuple[tuple[str, str], ...] = ()
    """The title and text of the user's own columns."""
    note: str = ""

    @property
    def name(self) -> str:
        return self.label or self.id


@dataclass(frozen=True)
class AccountList:
    title: str
    accounts: list[Account]
    remark: str = ""


@dataclass(frozen=True)
class Line:
    name: str
    xs: list[float]
    ys: list[float]

    def drawn(self) -> list[tuple[float, float]]:
        """From nothing, and no more points than a chart can show."""
        return [(0, 0), *((self.xs[k - 1], self.ys[k - 1]) for k in shown_sizes(len(self.xs)))]


@dataclass(frozen=True)
class Curve:
    heading: str
    caption: str
    across: str
    by_spend: bool
    lines: list[Line]
    """The pack's own list comes first, with a point for each account."""
    end: Figure


@dataclass(frozen=True)
class Comparison:
    sentence: str
    caption: str
    measure: str
    bars: list[tuple[str, Figure]]
    """The pack's own list comes first."""


@dataclass(frozen=True)
class Window:
    start: str
    period: str
    forecast: Figure
    low: float
    high: float
    span: str
    observed: int
    rival: int


@dataclass(frozen=True)
class TrackRecord:
    sentence: str
    caption: str
    rival: str
    windows: list[Window]

    @property
    def series(self) -> dict[str, list[float]]:
        return {
            "Forecast": [each.forecast.value for each in self.windows],
            "Reacted to our list": [each.observed for each in self.windows],
            self.rival: [each.rival for each in self.windows],
        }


@dataclass(frozen=True, kw_only=True)
class Pack:
    title: str
    subject: str
    """Which list this is: a campaign's roster, or a run's list and how much of it."""
    day: date
    stem: str
    """Of its files' names."""
    brand: Brand
    currency: str
    """The sign that goes before a sum."""
    is_generated: bool

    answer: str
    detail: str
    remarks: list[str]
    warnings: list[str]
    highlights: list[Highlight]
    measure: str
    """What the accounts' figures and the curve count."""
    counts_recruits: bool
    lists: list[AccountList]
    """One, or a scored list and then ours."""
    columns: list[str]
    """The user's own, for the workbook."""
    brief_columns: list[str]
    """Those of them for a slide or a page."""
    curve: Curve | None
    comparison: Comparison | None
    backtest: TrackRecord | None
    terms: dict[str, str]
    """The budget, the exclusions and the other limits."""
    assumptions: dict[str, str]

    @property
    def byline(self) -> str:
        parts = [
            self.brand.name and f"For {self.brand.name}",
            f"{self.day.day} {self.day:%B %Y}",
            "Generated data" if self.is_generated else "",
        ]
        return "\u200e · ".join(filter(None, parts))
