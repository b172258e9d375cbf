"""What about a campaign needs an analyst's attention."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.utils import timezone

from engine.facade.questions import Request
from engine.facade.results import proven_percent
from webapp.campaigns.advice import sentence
from webapp.campaigns.models import Campaign, Run
from webapp.datasets.models import Version, turned_down
from webapp.jobs.models import State
from webapp.results.overview.run_figures import RunFigures

SWITCH_SHOWN_FOR = timedelta(days=7)
"""After later runs say to keep the new list. An hourly campaign's advice would else be missed."""


@dataclass(frozen=True)
class Alert:
    label: str
    tone: str
    text: str
    link: str
    url: str
    since: datetime | None = None


def failure(run: Run | None) -> Alert | None:
    if run is None or run.job.state != State.FAILED:
        return None
    return Alert("Run failed", "failed", run.job.error, "See why", run.get_absolute_url())


def switch(latest: Run, held: Run | None) -> Alert | None:
    """`held` is the run whose list the latest one was measured against."""
    if latest.advises_change:
        advised, since = latest, None
    elif held and held.advises_change and timezone.now() - held.created_at < SWITCH_SHOWN_FOR:
        advised, since = held, held.created_at
    else:
        return None
    url = advised.get_absolute_url()
    return Alert("Switch", "caution", sentence(advised), "See the new list", url, since)


def missed_goal(run: Run, figures: RunFigures) -> Alert | None:
    """As in the engine, it is the interval's low end that must meet the goal."""
    goal = Request(**run.request).goal_reach(figures.audience)
    low = run.summary["reach_low"] if figures.forecast else figures.low
    if low >= goal * (1 - 1e-12):
        return None
    way = proven_percent(min(low / goal, 0.999))
    text = f"The best list found gets {way} of the way to the goal of {run.request['goal']}."
    return Alert("Goal missed", "caution", text, "See the result", run.get_absolute_url())


def datasets_of(campaign: Campaign) -> list[int]:
    """Posts come before the network that is made from them."""
    network, topic = campaign.network, campaign.topic
    ids = (network.made_from_id, network.pk, topic.source_id if topic else None)
    return [pk for pk in dict.fromkeys(ids) if pk]


def refusals(dataset_ids: Iterable[int]) -> dict[int, Alert]:
    """By dataset. Posts that were turned down have the alert, and not their network as well."""
    refused = turned_down(dataset_ids)
    return {each.dataset_id: _refusal(each) for each in refused if not each.posts_rejected}


def _refusal(version: Version) -> Alert:
    text = f"Version {version.number} of “{version.dataset}” {version.setback}, and is not in use."
    return Alert(
        "Data not used", "failed", text, "See the data", version.dataset.get_absolute_url()
    )
