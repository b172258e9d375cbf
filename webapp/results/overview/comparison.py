"""Finished runs that are set beside each other, and what can fairly be said of them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from math import isclose

from engine.facade.basics import InputError, counted, listed
from engine.facade.questions import Horizon
from engine.facade.results import Result, proven_percent
from webapp.campaigns.answers import what_reach_counts
from webapp.campaigns.forecasts import of_people
from webapp.campaigns.models import Run
from webapp.results.overview.change import change, clear_of
from webapp.results.overview.run_figures import RunFigures, figures_of
from webapp.rounding import ceiling, money


@dataclass(frozen=True)
class ComparedRun:
    name: str
    run: Run
    figures: RunFigures
    result: Result

    @property
    def cost(self) -> str:
        return "" if self.result.cost is None else money(self.result.cost, self.result.currency)


def compare(runs: Sequence[Run], names: Sequence[str]) -> list[ComparedRun]:
    """Names that are given twice get their run's number, so that each line has its own."""
    results = []
    for run in runs:
        if run.result is None:
            raise InputError(f"Run {run.pk} has no result. Tick runs that show a reach.")
        results.append(run.read_result())
    chosen = Run.objects.filter(pk__in=[run.pk for run in runs])
    by_run = {each.pk: each for each in figures_of(chosen)}
    uses = Counter(names)
    return [
        ComparedRun(
            name if uses[name] == 1 else f"{name} (run {run.pk})", run, by_run[run.pk], result
        )
        for run, name, result in zip(runs, names, results, strict=True)
    ]


def same_audience(compared_runs: Sequence[ComparedRun]) -> bool:
    """Whether they count the same people in the same way, and just as many."""
    first = compared_runs[0].figures
    return all(
        compared.figures.scope == first.scope and isclose(compared.figures.audience, first.audience)
        for compared in compared_runs
    )


def any_forecast(compared_runs: Sequence[ComparedRun]) -> bool:
    """A forecast counts people whom the network has not seen yet, so it is never a share."""
    return any(compared.figures.forecast for compared in compared_runs)


def _mixed(series: Sequence[RunFigures]) -> bool:
    return len({bool(figures.forecast) for figures in series}) > 1


def warning(compared_runs: Sequence[ComparedRun], unlike: bool) -> str:
    """Why their figures do not mean the same. `unlike` says that their audiences differ."""
    series = [compared.figures for compared in compared_runs]
    if _mixed(series):
        assumed = " and ".join(
            f"“{compared.name}”" for compared in compared_runs if not compared.figures.forecast
        )
        return (
            f"A forecast counts people, while the reach of {assumed} rests on assumed "
            "probabilities and is no head count. Compare the lists, not the figures."
        )
    if any_forecast(compared_runs):
        if len({Horizon.parse((m.forecast or {})["horizon"]).length for m in series}) > 1:
            return "Their horizons differ, and more people react in a longer time."
        unlike = len({figures.scope for figures in series}) > 1
        return "Their audiences differ, so they do not count the same people." if unlike else ""
    if not unlike:
        return ""
    shares = "The chart shows each as a share of its own audience."
    if len({compared.figures.unit for compared in compared_runs}) > 1:
        weighted = " and ".join(
            f"“{s.name}”" for s in compared_runs if not s.figures.counts_accounts
        )
        return (
            f"Their reach is not in the same units: for {weighted} it is a sum of a topic's own "
            f"weights, not a number of accounts. {shares}"
        )
    return f"Their audiences differ, so the same reach does not mean the same. {shares}"


def counting(compared_runs: Sequence[ComparedRun]) -> str:
    """What the figures count, since each run's own headline leaves out the recruits."""
    by_sentence: dict[str, list[str]] = {}
    for compared in compared_runs:
        by_sentence.setdefault(what_reach_counts(compared.run), []).append(f"“{compared.name}”")
    if len(by_sentence) == 1:
        return next(iter(by_sentence))
    return " ".join(f"{listed(names)}: {said}" for said, names in by_sentence.items() if said)


def turnover(first: ComparedRun, second: ComparedRun) -> str:
    before, after = set(first.result.seeds), set(second.result.seeds)
    if before == after:
        return "Both lists hold the same accounts."
    entered = len(after - before)
    return (
        f"{counted(entered, 'account')} entered, {len(before - after):,} left "
        f"and {len(before & after):,} stayed."
    )


def pair_headline(one: RunFigures, other: RunFigures) -> str:
    if _mixed([one, other]):
        return f"The earlier run {_gives(one)}, and the later {_gives(other)}."
    if one.forecast:
        if not clear_of(one, other):
            return (
                f"The forecast is about {one.about} people, then {other.about}. The ranges overlap."
            )
        return f"The forecast went from about {one.about} people to {other.about}."
    if one.scope != other.scope:
        return f"The earlier run reaches {one.share} of its audience, and the later {other.share}."
    if not clear_of(one, other):
        return f"Reach shows no clear change: about {one.about}, then {other.about}."
    went = f"from about {one.about} to {other.about}"
    if one.question != other.question:
        return f"With other settings, reach went {went}."
    move = change(one, other)
    return f"Reach is {move.text.lower()}, {went}{f' ({move.aside})' if move.aside else ''}."


def _gives(figures: RunFigures) -> str:
    if figures.forecast:
        return f"expects about {of_people(figures.about)} within {figures.ahead}"
    return f"has an assumed reach of {figures.about}"


def _leading_forecast(compared_runs: Sequence[ComparedRun]) -> str:
    if _mixed([compared.figures for compared in compared_runs]):
        return "Only some of these campaigns are forecasts, so none is named the leader."
    best, *others = sorted(compared_runs, key=lambda compared: -compared.figures.reach)
    if close := [compared for compared in others if not clear_of(best.figures, compared.figures)]:
        return (
            f"“{best.name}” and “{close[0].name}” expect about {best.figures.about} and "
            f"{close[0].figures.about} people, and their ranges overlap."
        )
    return (
        f"“{best.name}” expects the most people: about {best.figures.about} within "
        f"{best.figures.ahead}, with {counted(len(best.result.seeds), 'account')}."
    )


def leader(compared_runs: Sequence[ComparedRun]) -> str:
    """Names a winner only if its interval is clear of all the others."""
    if any_forecast(compared_runs):
        return _leading_forecast(compared_runs)
    best, *others = sorted(
        compared_runs, key=lambda compared: -compared.figures.reach / compared.figures.audience
    )
    close = [
        compared
        for compared in others
        if not clear_of(best.figures.as_share(), compared.figures.as_share())
    ]
    if close:
        return (
            f"“{best.name}” and “{close[0].name}” are too close to tell apart, at "
            f"{best.figures.share} and {close[0].figures.share} of their audience."
        )
    size = len(best.result.seeds)
    return (
        f"“{best.name}” reaches the largest share of its audience: {best.figures.share}, with "
        f"{counted(size, 'account')}."
    )


def figure_rows(first: ComparedRun, second: ComparedRun) -> list[tuple[str, str, str]]:
    one, other = _figures(first), _figures(second)
    return [(name, one[name], other[name]) for name in one if one[name] or other[name]]


def _figures(compared: ComparedRun) -> dict[str, str]:
    figures, result = compared.figures, compared.result
    foretold = {
        "People expected": figures.about,
        "80% range": figures.interval,
        "Horizon": figures.period,
        "Really reacted": figures.reacted,
    }
    assumed = {
        "Reach": figures.about,
        "95% interval": figures.interval,
        "Audience": figures.whole if figures.counts_accounts else f"{figures.whole} by weight",
        "Share reached": figures.share,
    }
    capped = result.ceiling is not None and not figures.forecast
    return {
        **dict.fromkeys(foretold | assumed, ""),
        **(foretold if figures.forecast else assumed),
        "Accounts": f"{len(result.seeds):,}",
        "Cost": compared.cost,
        "Proven ceiling": ceiling(result, result.ceiling or 0) if capped else "",
        "Proven share of the best": proven_percent(result.proven_share),
        "Goal": result.goal["status"].capitalize() if result.goal else "",
    }
