"""Finished runs that are set beside each other, and what can fairly be said of them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from math import isclose

from engine.forecast.horizon import Horizon
from engine.planning.notes import proven_percent
from engine.planning.result import Result
from engine.utils.errors import InputError
from engine.utils.wording import counted
from webapp.campaigns.forecasts import of_people
from webapp.campaigns.models import Run
from webapp.results.overview.change import change, clear_of
from webapp.results.overview.run_figures import Mark, marks_of
from webapp.results.rounding import ceiling, money


@dataclass(frozen=True)
class Side:
    name: str
    run: Run
    mark: Mark
    result: Result

    @property
    def cost(self) -> str:
        return "" if self.result.cost is None else money(self.result.cost)


def sides_of(runs: Sequence[Run], names: Sequence[str]) -> list[Side]:
    """Names that are given twice get their run's number, so that each line has its own."""
    results = []
    for run in runs:
        if run.result is None:
            raise InputError(f"Run {run.pk} has no result. Tick runs that show a reach.")
        results.append(Result.from_dict(run.result))
    marks = {mark.pk: mark for mark in marks_of(Run.objects.filter(pk__in=[r.pk for r in runs]))}
    uses = Counter(names)
    return [
        Side(name if uses[name] == 1 else f"{name} (run {run.pk})", run, marks[run.pk], result)
        for run, name, result in zip(runs, names, results, strict=True)
    ]


def same_audience(sides: Sequence[Side]) -> bool:
    """Whether they count the same people in the same way, and just as many."""
    first = sides[0].mark
    return all(
        side.mark.scope == first.scope and isclose(side.mark.audience, first.audience)
        for side in sides
    )


def any_forecast(sides: Sequence[Side]) -> bool:
    """A forecast counts people whom the network has not seen yet, so it is never a share."""
    return any(side.mark.forecast for side in sides)


def _mixed(marks: Sequence[Mark]) -> bool:
    return len({bool(mark.forecast) for mark in marks}) > 1


def warning(sides: Sequence[Side], unlike: bool) -> str:
    """Why their figures do not mean the same. `unlike` says that their audiences differ."""
    marks = [side.mark for side in sides]
    if _mixed(marks):
        assumed = " and ".join(f"“{side.name}”" for side in sides if not side.mark.forecast)
        return (
            f"A forecast counts people, while the reach of {assumed} rests on assumed "
            "probabilities and is no head count. Compare the lists, not the figures."
        )
    if any_forecast(sides):
        if len({Horizon.parse((m.forecast or {})["horizon"]).length for m in marks}) > 1:
            return "Their horizons differ, and more people react in a longer time."
        unlike = len({mark.scope for mark in marks}) > 1
        return "Their audiences differ, so they do not count the same people." if unlike else ""
    if not unlike:
        return ""
    shares = "The chart shows each as a share of its own audience."
    if len({side.mark.unit for side in sides}) > 1:
        weighted = " and ".join(f"“{s.name}”" for s in sides if not s.mark.counts_accounts)
        return (
            f"Their reach is not in the same units: for {weighted} it is a sum of a topic's own "
            f"weights, not a number of accounts. {shares}"
        )
    return f"Their audiences differ, so the same reach does not mean the same. {shares}"


def turnover(first: Side, second: Side) -> str:
    before, after = set(first.result.seeds), set(second.result.seeds)
    if before == after:
        return "Both lists hold the same accounts."
    entered = len(after - before)
    return (
        f"{counted(entered, 'account')} entered, {len(before - after):,} left "
        f"and {len(before & after):,} stayed."
    )


def pair_headline(one: Mark, other: Mark) -> str:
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


def _gives(mark: Mark) -> str:
    if mark.forecast:
        return f"expects about {of_people(mark.about)} within {mark.ahead}"
    return f"has an assumed reach of {mark.about}"


def _leading_forecast(sides: Sequence[Side]) -> str:
    if _mixed([side.mark for side in sides]):
        return "Only some of these campaigns are forecasts, so none is named the leader."
    best, *others = sorted(sides, key=lambda side: -side.mark.reach)
    if close := [side for side in others if not clear_of(best.mark, side.mark)]:
        return (
            f"“{best.name}” and “{close[0].name}” expect about {best.mark.about} and "
            f"{close[0].mark.about} people, and their ranges overlap."
        )
    return (
        f"“{best.name}” expects the most people: about {best.mark.about} within "
        f"{best.mark.ahead}, with {counted(len(best.result.seeds), 'account')}."
    )


def leader(sides: Sequence[Side]) -> str:
    """Names a winner only if its interval is clear of all the others."""
    if any_forecast(sides):
        return _leading_forecast(sides)
    best, *others = sorted(sides, key=lambda side: -side.mark.reach / side.mark.audience)
    close = [side for side in others if not clear_of(best.mark.as_share(), side.mark.as_share())]
    if close:
        return (
            f"“{best.name}” and “{close[0].name}” are too close to tell apart, at "
            f"{best.mark.share} and {close[0].mark.share} of their audience."
        )
    size = len(best.result.seeds)
    return (
        f"“{best.name}” reaches the largest share of its audience: {best.mark.share}, with "
        f"{counted(size, 'account')}."
    )


def figures(first: Side, second: Side) -> list[tuple[str, str, str]]:
    one, other = _figures(first), _figures(second)
    return [(name, one[name], other[name]) for name in one if one[name] or other[name]]


def _figures(side: Side) -> dict[str, str]:
    mark, result = side.mark, side.result
    foretold = {
        "People expected": mark.about,
        "80% range": mark.interval,
        "Horizon": mark.period,
        "Really reacted": mark.reacted,
    }
    assumed = {
        "Reach": mark.about,
        "95% interval": mark.interval,
        "Audience": mark.whole if mark.counts_accounts else f"{mark.whole} by weight",
        "Share reached": mark.share,
    }
    capped = result.ceiling is not None and not mark.forecast
    return {
        **dict.fromkeys(foretold | assumed, ""),
        **(foretold if mark.forecast else assumed),
        "Accounts": f"{len(result.seeds):,}",
        "Cost": side.cost,
        "Proven ceiling": ceiling(result, result.ceiling or 0) if capped else "",
        "Proven share of the best": proven_percent(result.proven_share),
        "Goal": result.goal["status"].capitalize() if result.goal else "",
    }
