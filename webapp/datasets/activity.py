"""What a dataset's page says of a network's timed reactions, and of a forecast from them."""

from dataclasses import dataclass
from datetime import datetime

from engine.facade.data import Timeline, kinds_in_words
from engine.facade.questions import NO_TIMES, Horizon
from webapp.datasets.models import Version
from webapp.datasets.reading import kind_label
from webapp.datasets.timeline import Chart, chart_of


@dataclass(frozen=True)
class Activity:
    shortfall: str | None
    chart: Chart | None = None
    horizon: Horizon | None = None
    kinds: str = ""
    since: str = ""
    until: str = ""


def activity_in(version: Version) -> Activity:
    report, job = version.report, version.upgrade
    if history := version.history:
        suggested = history.suggested_horizon
        return Activity(
            history.shortfall(),
            chart=chart_of(Timeline(**report["timeline"])),
            horizon=Horizon.parse(suggested) if suggested else None,
            kinds=_kinds(dict(report["kinds"])),
            since=in_words(version.how.since),
            until=in_words(version.how.until),
        )
    if "history" in report:
        return Activity(NO_TIMES)
    if version.upgrade_due or (job and job.active):
        return Activity(
            "An earlier release imported this. Its files will soon be searched for times."
        )
    return Activity(
        "An earlier release imported this, and its files could not be searched for times. "
        f"{job.error if job else ''} Campaigns work on it as before."
    )


def _kinds(counts: dict[str, int]) -> str:
    if len(counts) == 1:
        return f"only {kind_label(*counts).lower()}"
    return kinds_in_words(counts) if counts else ""


def in_words(date: str) -> str:
    """A first or last date as it is stored, with its time if it has one."""
    if not date:
        return ""
    time = datetime.fromisoformat(date.strip().upper())
    clock = f", {time:%H:%M} {time.tzname() or 'UTC'}" if ":" in date else ""
    return f"{time.day} {time:%B %Y}{clock}"
