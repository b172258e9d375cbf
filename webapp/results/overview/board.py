"""Every campaign of a team at a glance, in a fixed number of queries."""

from dataclasses import dataclass
from itertools import takewhile
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery

from webapp.campaigns.models import IN_HISTORY, Campaign, Run, Schedule
from webapp.jobs.models import Job, State
from webapp.results.overview import alerts
from webapp.results.overview.alerts import Alert
from webapp.results.overview.change import Change, change
from webapp.results.overview.run_figures import RunFigures, figures_of
from webapp.results.overview.sparkline import Sparkline, sparkline
from webapp.results.overview.summaries import summaries_of
from webapp.rosters import wording
from webapp.rosters.summary import Summary
from webapp.rounding import money
from webapp.teams.models import Team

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
    def reach(self) -> str:
        """Rounded as on the roster's page."""
        run = self.summary and self.summary.roster.run
        planned = self.summary and self.summary.reach_planned
        return wording.figure(run, planned) if run and planned else ""

    @property
    def money_left(self) -> str:
        sums = self.summary and self.summary.money
        if not sums or sums.budget is None or sums.left is None:
            return ""
        if sums.is_over:
            return f"{money(-sums.left)} over budget"
        return f"{money(sums.left)} left of {money(sums.budget)}"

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
class Board:
    urgent: list[Card]
    calm: list[Card]
    archived: list[Card]

    @property
    def cards(self) -> list[Card]:
        return self.urgent + self.calm + self.archived

    @property
    def busy(self) -> bool:
        return any(card.job or card.is_being_checked for card in self.urgent + self.calm)

    @property
    def comparable(self) -> bool:
        return sum(card.result is not None for card in self.cards) > 1


def run_in(*states: str, back: int = 0) -> Subquery:
    """The id of a campaign's newest run in these states, or of the one `back` before it."""
    history = Run.objects.filter(IN_HISTORY, campaign=OuterRef("pk"))
    newest_first = history.filter(job__state__in=states).order_by("-pk")
    return Subquery(newest_first.values("pk")[back : back + 1])


def board_of(team: Team) -> Board:
    campaigns = list(_campaigns(team))
    summaries = summaries_of(campaigns)
    recent = {getattr(campaign, name) for campaign in campaigns for name in _RECENT}
    recent |= {summary.roster.run_id for summary in summaries.values()}
    series = {figures.pk: figures for figures in figures_of(Run.objects.filter(pk__in=recent))}
    runs = _runs({pk for each in campaigns for pk in (each.result_0, each.ended, each.newest)})
    refusals = alerts.refusals({pk for each in campaigns for pk in alerts.datasets_of(each)})

    board = Board([], [], [])
    for campaign in campaigns:
        card = _card(campaign, summaries.get(campaign.pk), runs, series, refusals)
        group = board.archived if campaign.archived else board.urgent if card.alerts else board.calm
        group.append(card)
    return board


def _campaigns(team: Team) -> QuerySet[Any]:
    # Each subquery stops at the first rows of an index, however long the history is.
    return (
        Campaign.objects.filter(team=team)
        .select_related("network", "topic__source", "schedule")
        .defer("topic__keywords", "topic__report")
        .annotate(ended=run_in(State.DONE, State.FAILED), newest=run_in(*State.values))
        .annotate(**{name: run_in(State.DONE, back=back) for back, name in enumerate(_RECENT)})
    )


def _runs(ids: set[int]) -> dict[int, Run]:
    found = Run.objects.filter(pk__in=ids).select_related(
        "job", "network__dataset", "source__dataset"
    )
    return {run.pk: run for run in found.defer("result")}


def _card(
    campaign: Any,
    summary: Summary | None,
    runs: dict[int, Run],
    series: dict[int, RunFigures],
    refusals: dict[int, Alert],
) -> Card:
    recent = [series[pk] for name in _RECENT if (pk := getattr(campaign, name)) in series]
    alike = list(takewhile(lambda figures: figures.question == recent[0].question, recent))
    result, newest = runs.get(campaign.result_0), runs.get(campaign.newest)
    # The trend is the roster's too. Runs from before there were rosters give their own list.
    trend, now = [figures.of_list(figures.roster_reach) for figures in recent], None
    if summary and summary.reach_planned and (basis := series.get(summary.roster.run_id or 0)):
        now = basis.of_list(summary.reach_planned)
        trend = [now if figures.pk == now.pk else figures for figures in trend]
    found = [alerts.failure(runs.get(campaign.ended))]
    found += alerts.on_roster(summary) if summary else []
    found += [refusals.get(pk) for pk in alerts.datasets_of(campaign)]
    return Card(
        campaign=campaign,
        schedule=getattr(campaign, "schedule", None),
        job=newest.job if newest and newest.job.active else None,
        result=result,
        summary=summary,
        figures=now,
        change=change(trend[1], trend[0]) if len(trend) > 1 else None,
        sparkline=sparkline(trend[: len(alike)][::-1]),
        alerts=[] if campaign.archived else [alert for alert in found if alert],
        counted=next((figures for figures in alike if figures.observed is not None), None),
    )
