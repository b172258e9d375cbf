"""One page of a campaign's runs."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from django.core.paginator import Page, Paginator
from django.utils.text import Truncator

from engine.facade.results import AccountForecast, Outcome
from webapp.campaigns.forecasts import people
from webapp.campaigns.models import Campaign, Run
from webapp.results.overview.change import Change, change
from webapp.results.overview.run_figures import RunFigures, all_in_heads, figures_of
from webapp.results.overview.verdicts import Verdict, predates_rosters, verdict_of

RUNS_A_PAGE = 20
NAMES_SHOWN = 6
OUTCOMES_SHOWN = 50


@dataclass(frozen=True)
class Entry:
    run: Run
    figures: RunFigures | None
    change: Change | None
    """From the result before it."""
    against: int | None
    """The run that it is best compared with."""
    verdict: Verdict | None
    moves: list[tuple[str, str]]
    """Who entered and left, by the advice of release 1.0.0."""
    accounts: list[tuple[str, str, int]]
    """The first accounts of a forecast whose outcome is known: name, forecast and count."""


def page_of(campaign: Campaign, number: str | None) -> Page:
    runs = campaign.runs.filter(scored=None, what_if__isnull=True).order_by("-pk").defer("result")
    listed = runs.select_related("job", "network__dataset", "source__dataset")
    return Paginator(listed, RUNS_A_PAGE).get_page(number)


def page_buttons(page: Page) -> list[tuple[str, int]]:
    """The buttons that lead to other pages."""
    at, last = page.number, page.paginator.num_pages
    offered = [("Newest", 1, at > 2), ("Newer", at - 1, at > 1)]
    offered += [("Older", at + 1, at < last), ("Oldest", last, at < last - 1)]
    return [(label, number) for label, number, useful in offered if useful]


def entries(page: Page, trend: Sequence[RunFigures]) -> list[Entry]:
    runs: list[Run] = list(page)
    ids = [run.pk for run in runs]
    figures_by_run = {figures.pk: figures for figures in figures_of(Run.objects.filter(pk__in=ids))}
    earlier = {after.pk: before for before, after in pairwise(trend)}
    # The database picks the labels out of the results, and only where someone entered.
    advised = {run.pk: run.advice for run in runs if run.advice and predates_rosters(run)}
    entering = [pk for pk, advice in advised.items() if advice["entered"]]
    labels = dict(Run.objects.filter(pk__in=entering).values_list("pk", "result__labels"))
    counted = Run.objects.filter(pk__in=[run.pk for run in runs if run.outcome])
    parts = ("result__seeds", "result__labels", "result__forecast__accounts")
    foretold = {pk: rest for pk, *rest in counted.values_list("pk", *parts)}

    def entry(run: Run) -> Entry:
        figures, before = figures_by_run.get(run.pk), earlier.get(run.pk)
        rival = advised.get(run.pk, {}).get("previous_run", before and before.pk)
        return Entry(
            run=run,
            figures=figures and figures.in_heads(),
            change=change(*all_in_heads([before, figures])) if before and figures else None,
            against=(run.repeat_of_id or rival) if figures else None,
            verdict=verdict_of(run),
            moves=_moves(run, labels.get(run.pk) or {}) if run.pk in advised else [],
            accounts=_accounts(run.outcome, *foretold[run.pk]) if run.outcome else [],
        )

    return [entry(run) for run in runs]


def _accounts(
    outcome: Outcome, seeds: list[str], labels: dict[str, str] | None, own: list[AccountForecast]
) -> list[tuple[str, str, int]]:
    columns = zip(seeds[:OUTCOMES_SHOWN], own, outcome["accounts"], strict=False)
    return [
        (Truncator((labels or {}).get(seed) or seed).chars(40), people(each["reach"]), observed)
        for seed, each, observed in columns
    ]


def _moves(run: Run, labels: dict[str, str]) -> list[tuple[str, str]]:
    advice = run.advice or {}
    labels = advice.get("previous_labels", {}) | labels
    moves = []
    headings = ("Entered", "Left") if run.advises_change else ("Would enter", "Would leave")
    for direction, heading in zip(("entered", "left"), headings, strict=True):
        if accounts := advice.get(direction):
            names = [Truncator(labels.get(a) or a).chars(40) for a in accounts[:NAMES_SHOWN]]
            more = len(accounts) - len(names)
            moves.append((heading, ", ".join(names) + (f" and {more:,} more" if more else "")))
    return moves
