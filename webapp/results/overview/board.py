"""Every campaign of a team at a glance, in a fixed number of queries."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, takewhile
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery

from webapp.campaigns.answers import Answer
from webapp.campaigns.models import IN_HISTORY, Campaign, Run, Schedule
from webapp.clients.models import Client
from webapp.jobs.models import Job, State
from webapp.results.overview import alerts
from webapp.results.overview.alerts import Alert
from webapp.results.overview.change import Change, change
from webapp.results.overview.run_figures import RunFigures, figures_of
from webapp.results.overview.search import matches
from webapp.results.overview.sparkline import Sparkline, sparkline
from webapp.results.overview.summaries import completed, summaries_of
from webapp.rosters import wording
from webapp.rosters.summary import Summary
from webapp.rounding import money
from webapp.teams.models import Team

MOST_CARDS = 20
"""In any one list, apart from that of the campaigns that need attention."""
TREND_RUNS = 12
_RECENT = [f"result_{back}" for back in range(TREND_RUNS)]


@dataclass(frozen=True)
class Card:
    campaign: Campaign
    schedule: Schedule | None
    job: Job | None
    """The work in progress."""
    result: Run | None
    summary: Summary | None
    figures: RunFigures | None
    """Of the roster. None while it has not been measured as it is now."""
    change: Change | None
    sparkline: Sparkline | None
    alerts: list[Alert]
    counted: RunFigures | None
    """The latest forecast of its trend whose outcome is known."""

    @property
    def answer(self) -> Answer | None:
        """As on the roster's page."""
        return wording.answer(self.summary) if self.summary else None

    @property
    def money_left(self) -> str:
        sums = self.summary and self.summary.money
        if not sums or sums.budget is None or sums.left is None:
            return ""
        currency = self.summary.currency if self.summary else ""
        if sums.is_over:
            return f"{money(-sums.left, currency)} over budget"
        return f"{money(sums.left, currency)} left of {money(sums.budget, currency)}"

    @property
    def is_being_checked(self) -> bool:
        return self.summary is not None and self.summary.roster.is_being_checked

    @property
    def generated(self) -> bool:
        if self.result:
            return self.result.on_generated_data
        topic = self.campaign.topic
        return self.campaign.network.generated or bool(topic and topic.source.generated)


@dataclass(frozen=True)
class Group:
    """The campaigns of one client, or of none, that need no attention."""

    client: Client | None
    cards: list[Card]
    """Those that are shown."""
    count: int
    urgent: int = 0
    """How many more it has, which do need attention."""

    @property
    def total(self) -> int:
        return self.count + self.urgent

    @property
    def is_cut_short(self) -> bool:
        return len(self.cards) < self.count


@dataclass(frozen=True)
class Board:
    urgent: list[Card]
    groups: list[Group]
    archive: Group
    is_folded: bool
    """Whether there are so many campaigns that clients are only named."""

    @property
    def clients(self) -> list[Group]:
        return [group for group in self.groups if group.client]

    @property
    def calm(self) -> list[Card]:
        return [card for group in self.groups for card in group.cards]

    @property
    def archived(self) -> list[Card]:
        return self.archive.cards

    @property
    def cards(self) -> list[Card]:
        return self.urgent + self.calm + self.archived

    @property
    def count(self) -> int:
        return sum(group.total for group in self.groups) + self.archive.count

    @property
    def busy(self) -> bool:
        return any(card.job or card.is_being_checked for card in self.urgent + self.calm)

    @cached_property
    def comparable(self) -> bool:
        return sum(card.result is not None for card in self.cards) > 1


def run_in(*states: str, back: int = 0) -> Subquery:
    """The id of a campaign's newest run in these states, or of the one `back` before it."""
    history = Run.objects.filter(IN_HISTORY, campaign=OuterRef("pk"))
    newest_first = history.filter(job__state__in=states).order_by("-pk")
    return Subquery(newest_first.values("pk")[back : back + 1])


def board_of(
    team: Team, client: Client | None = None, query: str = "", whole: bool = False
) -> Board:
    """What needs attention, and then the rest by client.

    Args:
        team: Whose campaigns.
        client: Take only this client's.
        query: Take only those that have these words.
        whole: Give a card to every campaign, however many there are.
    """
    among = _campaigns(team).filter(client=client) if client else _campaigns(team)
    campaigns = [each for each in among if not query or matches(each, query)]
    summaries = summaries_of(campaigns)
    runs = _runs({pk for each in campaigns for pk in (each.result_0, each.finished, each.newest)})
    refusals = alerts.refusals({pk for each in campaigns for pk in alerts.datasets_of(each)})
    raised = {
        each.pk: alerts.of(each, summaries.get(each.pk), runs.get(each.finished), refusals)
        for each in campaigns
    }

    urgent = [each for each in campaigns if raised[each.pk]]
    urgent.sort(key=lambda each: not any(alert.is_proposal for alert in raised[each.pk]))
    archived = [each for each in campaigns if each.archived]
    by_client = _by_client([each for each in campaigns if not each.archived], apart=not client)
    calm = {
        whose: [each for each in own if not raised[each.pk]] for whose, own in by_client.items()
    }
    most = None if whole else MOST_CARDS
    is_folded = not (whole or query) and sum(map(len, calm.values())) > MOST_CARDS
    shown = {whose: [] if whose and is_folded else own[:most] for whose, own in calm.items()}

    listed = list(chain(urgent, *shown.values(), archived[:most]))
    summaries = completed(summaries, listed)
    series = _series(listed, summaries)

    def cards(some: list[Campaign]) -> list[Card]:
        return [_card(each, summaries.get(each.pk), runs, series, raised[each.pk]) for each in some]

    groups = [
        Group(whose, cards(shown[whose]), len(own), len(by_client[whose]) - len(own))
        for whose, own in calm.items()
    ]
    archive = Group(None, cards(archived[:most]), len(archived))
    return Board(cards(urgent), groups, archive, is_folded)


def _by_client(campaigns: list[Campaign], apart: bool) -> dict[Client | None, list[Campaign]]:
    """Clients come by name, and no client last. So do campaigns that have ended, within each."""
    found: dict[Client | None, list[Campaign]] = defaultdict(list)
    for campaign in sorted(campaigns, key=lambda each: each.has_ended):
        found[campaign.client if apart else None].append(campaign)
    clients = sorted(filter(None, found), key=Client.order)
    return {whose: found[whose] for whose in [*clients, None] if whose in found}


def _series(campaigns: list[Campaign], summaries: dict[int, Summary]) -> dict[int, RunFigures]:
    recent = {getattr(campaign, name) for campaign in campaigns for name in _RECENT}
    recent |= {summaries[each.pk].roster.run_id for each in campaigns if each.pk in summaries}
    return {figures.pk: figures for figures in figures_of(Run.objects.filter(pk__in=recent))}


def _campaigns(team: Team) -> QuerySet[Any]:
    # Each subquery stops at the first rows of an index, however long the history is.
    return (
        Campaign.objects.filter(team=team)
        .select_related("network", "topic__source", "schedule", "client")
        .defer("topic__report", "client__logo")
        .annotate(finished=run_in(State.DONE, State.FAILED), newest=run_in(*State.values))
        .annotate(**{name: run_in(State.DONE, back=back) for back, name in enumerate(_RECENT)})
    )


def _runs(ids: set[int]) -> dict[int, Run]:
    found = Run.objects.filter(pk__in=ids).select_related(
        "job", "campaign", "network__dataset", "source__dataset"
    )
    return {run.pk: run for run in found.defer("result")}


def _card(
    campaign: Any,
    summary: Summary | None,
    runs: dict[int, Run],
    series: dict[int, RunFigures],
    raised: list[Alert],
) -> Card:
    recent = [series[pk] for name in _RECENT if (pk := getattr(campaign, name)) in series]
    alike = list(takewhile(lambda figures: figures.question == recent[0].question, recent))
    result, newest = runs.get(campaign.result_0), runs.get(campaign.newest)
    # The trend is the roster's too. Runs from before there were rosters give their own list.
    trend, now = [figures.of_list(figures.roster_reach) for figures in recent], None
    if summary and summary.reach_planned and (basis := series.get(summary.roster.run_id or 0)):
        now = basis.of_list(summary.reach_planned)
        trend = [now if figures.pk == now.pk else figures for figures in trend]
    return Card(
        campaign=campaign,
        schedule=getattr(campaign, "schedule", None),
        job=newest.job if newest and newest.job.active else None,
        result=result,
        summary=summary,
        figures=now,
        change=change(trend[1], trend[0]) if len(trend) > 1 else None,
        sparkline=sparkline(trend[: len(alike)][::-1]),
        alerts=raised,
        counted=next((figures for figures in alike if figures.observed is not None), None),
    )
