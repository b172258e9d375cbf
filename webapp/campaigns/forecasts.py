"""A forecast and its outcome in words, as pages, exports and mails all give them."""

import math
from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any

from engine.facade.questions import Horizon

Figures = Mapping[str, Any]
"""The engine's `Forecast`, one of its estimates, or the part of it that a run's summary keeps."""

NO_HEAD_COUNT = (
    "This figure compares lists and is not a head count: it rests on assumed probabilities."
)


def people(count: float, up: bool = False) -> str:
    """An expected number of people, to the two or three digits that a forecast can bear."""
    step = 0.1 if count < 9.95 else max(10 ** math.floor(math.log10(count / 20)), 1)
    steps = math.ceil(count / step - 1e-9) if up else round(count / step)
    return f"{max(steps, 0) * step:,.1f}".removesuffix(".0")


def of_people(count: str) -> str:
    return f"{count} {'person' if count == '1' else 'people'}"


def span(estimate: Figures, observed: int | None = None) -> str:
    """The 80% range. It is left unrounded if rounding would move it past what was observed."""
    ends = {end: people(round(estimate[end])) for end in ("low", "high")}
    shown = {end: int(text.replace(",", "")) for end, text in ends.items()}
    if observed is not None and placing(shown, observed) != placing(estimate, observed):
        ends = {end: f"{estimate[end]:,.1f}" for end in ends}
    return " to ".join(ends.values())


def ahead(forecast: Figures) -> str:
    return Horizon.parse(forecast["horizon"]).words()


def is_brief(window: Figures) -> bool:
    """Whether its dates would say little without the time of day."""
    start, end = _ends(window)
    return end - start < timedelta(days=3)


def dates(window: Figures) -> str:
    start, end = _ends(window)
    first = f"{start.day} {start:%b}" + (f" {start.year}" if start.year < end.year else "")
    last = f"{end.day} {end:%b %Y}"
    if is_brief(window):
        return f"{first} {start:%H:%M} to {last} {end:%H:%M} UTC"
    return f"{first} to {last}"


def _ends(window: Figures) -> tuple[datetime, datetime]:
    return datetime.fromisoformat(window["start"]), datetime.fromisoformat(window["end"])


def expectation(
    forecast: Figures, estimate: Figures, whom: str, topic: str, past: bool = False
) -> str:
    """The forecast's sentence, for accounts such as "these 50 accounts"."""
    count = people(estimate["reach"])
    interested = f" interested in “{topic}”" if topic else ""
    one, many = ("was", "were") if past else ("is", "are")
    return (
        f"About {of_people(count)}{interested} {one if count == '1' else many} expected to react "
        f"directly to {whom} within {ahead(forecast)}, from {dates(forecast)} "
        f"(80% range: {span(estimate)})."
    )


def placing(estimate: Figures, observed: int) -> str:
    """Where a count fell: "within", "above" or "below" the range."""
    if observed < estimate["low"]:
        return "below"
    return "above" if observed > estimate["high"] else "within"


def verdict(forecast: Figures, observed: int, whom: str) -> str:
    """What happened, beside what was foretold."""
    return (
        f"{of_people(f'{observed:,}')} reacted to {whom}, against a forecast of "
        f"{people(forecast['reach'])}. That is {placing(forecast, observed)} the 80% range of "
        f"{span(forecast, observed)}."
    )
