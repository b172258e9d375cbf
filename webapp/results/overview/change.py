"""How reach moved between two runs, if the samples can tell."""

from dataclasses import dataclass
from typing import Literal

from webapp.results.overview.run_figures import RunFigures
from webapp.rounding import estimate, share

NOTABLE_AUDIENCE_CHANGE = 0.01


@dataclass(frozen=True)
class Change:
    kind: Literal["up", "down", "steady", "unlike"]
    text: str
    aside: str = ""


def change(before: RunFigures, after: RunFigures) -> Change:
    """The move from one run to a later one. Two different questions have none."""
    if before.question != after.question:
        return Change("unlike", "Settings changed")
    # Reach follows its audience, so without this a rise could be taken for a better list.
    moved = abs(after.audience - before.audience) >= NOTABLE_AUDIENCE_CHANGE * before.audience
    moved = moved and not after.forecast and after.audience != before.audience
    aside = f"audience {_move(before.audience, after.audience)}" if moved else ""
    if not clear_of(before, after):
        return Change("steady", "No clear change", aside)
    kind: Literal["up", "down"] = "up" if after.reach > before.reach else "down"
    return Change(kind, _move(before.reach, after.reach).capitalize(), aside)


def clear_of(one: RunFigures, other: RunFigures) -> bool:
    """Whether the two intervals share nothing. Exact sums may differ in their last bits."""
    return max(one.low, other.low) > min(one.high, other.high) * (1 + 1e-9)


def _move(before: float, after: float) -> str:
    if not before:
        return "up from 0"
    if after >= 2 * before:
        return f"up to {estimate(after / before, after / before / 20)} times"
    return f"{'up' if after > before else 'down'} {share(abs(after - before), before)}"
