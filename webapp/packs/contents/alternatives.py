"""A list's curve, and how it compares with the lists that anyone could have made."""

from bisect import bisect_right
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from engine.facade.basics import counted
from engine.facade.results import Point, Result
from webapp.packs.contents import measures
from webapp.packs.contents.measures import Measure
from webapp.packs.contents.source import Source
from webapp.packs.pack import Account, Comparison, Curve, Figure, Line
from webapp.rounding import estimate, share

BEST_CONNECTED, RANDOM = "Best-connected accounts", "Random pick"
_NAMES = {"most links": BEST_CONNECTED, "random": RANDOM}
_LEVEL = 0.02
"""Within this share of each other, two lists count as level."""
_ROUNDING = 1 + 1e-9


@dataclass(frozen=True)
class Subject:
    """A list to compare."""

    name: str
    size: int
    cost: float | None
    reach: float
    """In the measure of the simple lists."""
    aim: float
    """In the measure that the run chose its list for, which may be a weight."""


def competes_on_spend(result: Result) -> bool:
    best = result.ours or result
    return bool(result.cost) and (best.budget is not None or bool(result.goal))


def baseline_measure(source: Source) -> Measure:
    assert source.run
    return measures.of_baselines(source.run, source.result)


def subject_of(source: Source, name: str, result: Result, k: int) -> Subject:
    """The first k of the run's list, or of ours beside it."""
    reach = measures.totals(result, baseline_measure(source))[k - 1]["reach"]
    return Subject(name, k, result.curve[k - 1].cost, reach, result.curve[k - 1].reach)


def curve_of(source: Source, lists: dict[str, list[Account]], measure: Measure) -> Curve | None:
    """The first of the `lists` is the pack's own."""
    accounts = next(iter(lists.values()))
    if not (accounts and (end := accounts[-1].total)):
        return None
    by_spend = competes_on_spend(source.result) and any(a.fee and a.fee.value for a in accounts)
    lines = [_line(name, each, by_spend) for name, each in lists.items()]
    widest = max(line.xs[-1] for line in lines) * _ROUNDING
    if baseline_measure(source).unit == measure.unit:
        points = _baselines(source.result).get(BEST_CONNECTED, [])
        kept = [each for each in points if _place(each, by_spend) <= widest]
        xs = [_place(each, by_spend) for each in kept]
        ys = [measure.figure(each.reach).value for each in kept]
        lines += [Line(BEST_CONNECTED, xs, ys)] if kept else []
    currency = f" ({source.currency.strip()})" if source.currency else ""
    return Curve(
        heading=f"Reach against {'spend' if by_spend else 'accounts recruited'}",
        caption=_returns(lines[0], by_spend),
        across=f"Spend on fees{currency}" if by_spend else "Accounts recruited",
        by_spend=by_spend,
        lines=lines,
        end=end,
    )


def can_compare(source: Source, subject: Subject) -> bool:
    """Whether the simple lists were measured as far as this one goes."""
    result, points = source.result, _baselines(source.result).get(BEST_CONNECTED)
    if not points:
        return False
    if competes_on_spend(result):
        allowed = result.cost if result.goal else (result.ours or result).budget
        return subject.cost is not None and subject.cost <= (allowed or 0) * _ROUNDING
    return subject.size <= points[-1].k


def comparison_of(
    source: Source, subject: Subject, preface: str = "", ours: Subject | None = None
) -> Comparison | None:
    result = source.result
    if not (baselines := _baselines(result)):
        return None
    by_spend, measure = competes_on_spend(result), baseline_measure(source)
    place = (subject.cost or 0) if by_spend else subject.size
    if by_spend and not result.goal and subject.cost == result.cost:
        place = max(place, result.budget or 0)  # Both had the whole budget to spend.
    reaches = {name: _reach_at(points, place, by_spend) for name, points in baselines.items()}
    bars = {subject.name: subject.reach, **({ours.name: ours.reach} if ours else {}), **reaches}
    rival = "the same spend on" if by_spend else "the same number of"
    verdict = _verdict(subject.reach, reaches[BEST_CONNECTED], f"{rival} best-connected accounts")
    sentence = f"{subject.name} {verdict}."
    in_weight = _baselines(result, in_heads=False).get(BEST_CONNECTED)
    if in_weight and result.heads and result.heads["weighted"]:
        theirs = _reach_at(in_weight, place, by_spend)
        by_weight = _verdict(subject.aim, theirs, "they do")
        sentence += f" With keener accounts counting for more, as the brief asks, it {by_weight}."
    captions = [
        preface,
        "The obvious alternative is to recruit the best-connected accounts: those with the most "
        "links to others in the data. Their audiences often overlap. Both simple lists keep to the "
        "same limits as the plan.",
        _on_measure(result, measure),
    ]
    return Comparison(
        sentence=sentence,
        caption=" ".join(filter(None, captions)),
        measure=measure.title,
        bars=[(name, measure.figure(reach)) for name, reach in bars.items()],
    )


def _on_measure(result: Result, measure: Measure) -> str:
    if result.forecast:
        is_plain = measure.unit == "people"
        return "" if is_plain else "The figures are what the list was chosen for, not its forecast."
    return "The figures count the recruits."


def _verdict(own: float, theirs: float, rival: str) -> str:
    if abs(own - theirs) <= _LEVEL * theirs:
        return f"reaches about as far as {rival}"
    if own > 1000 * theirs:
        return f"reaches further than {rival}"
    if own >= 2 * theirs:
        return f"reaches {estimate(own / theirs, own / theirs / 20)} times as far as {rival}"
    way = "further" if own > theirs else "less"
    return f"reaches {share(abs(own - theirs), theirs)} {way} than {rival}"


def _baselines(result: Result, in_heads: bool = True) -> dict[str, list[Point]]:
    found = result.explanation["baselines"] if result.explanation else []
    if in_heads and result.heads and result.heads["weighted"]:
        found = result.heads["baselines"] or []
    return {_NAMES[each["name"]]: [Point(**point) for point in each["curve"]] for each in found}


def _place(point: Point, by_spend: bool) -> float:
    return (point.cost or 0) if by_spend else point.k


def _reach_at(points: list[Point], place: float, by_spend: bool) -> float:
    xs, ys = [0.0, *(_place(p, by_spend) for p in points)], [0.0, *(p.reach for p in points)]
    if points and len(points) < points[-1].k:  # A long curve is stored at some sizes only.
        return float(np.interp(place, xs, ys))
    return ys[bisect_right(xs, place * _ROUNDING) - 1]


def _line(name: str, accounts: list[Account], by_spend: bool) -> Line:
    steps = [(each.fee.value if each.fee else 0) if by_spend else 1 for each in accounts]
    totals = [each.total or Figure(0, "") for each in accounts]
    return Line(name, [round(x, 6) for x in accumulate(steps)], [each.value for each in totals])


def _returns(line: Line, by_spend: bool) -> str:
    """How soon most of the reach is had, if that is well before the end."""
    size, whole = len(line.ys), line.ys[-1]
    count = next(place for place, y in enumerate(line.ys, start=1) if y >= 0.8 * whole)
    if not whole or line.xs[count - 1] > 0.7 * line.xs[-1]:
        return ""
    first = "account brings" if count == 1 else f"{counted(count, 'account')} bring"
    price = f", for {share(line.xs[count - 1], line.xs[-1])} of the fees" if by_spend else ""
    part = share(line.ys[count - 1], whole)
    return f"Of the {size:,}, the first {first} {part} of the reach{price}."
