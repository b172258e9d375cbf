"""What one account adds to a roster, whom it would replace, and the most that it is worth."""

import math

import numpy as np

from engine.assessment.goal_check import standing
from engine.planning.aims import GoalAim
from engine.planning.card.gauge import Gauge
from engine.planning.card.shapes import Named, Priced, Substitute, Worth
from engine.planning.result import Estimate
from engine.planning.run import Run
from engine.sampling.index import Index
from engine.selection.constraints import Limits
from engine.selection.greedy_swap import extended
from engine.selection.sure_seeds import with_sure_seeds
from engine.utils.arrays import Counts, Floats, Ids

_OVERLAPS = 3
_MOST_SUBSTITUTES = 50
_POOL_WORK = 1 << 23
_FEWEST_SETS, _MOST_SETS, _SETS_AN_ACCOUNT = 1 << 8, 1 << 21, 2000
_NOBODY = np.empty(0, np.int32)


def worth_of(run: Run, held: Ids, account: int, has_places: bool = True) -> Worth:
    """Weigh an account, whether or not it is `held` or allowed.

    `has_places` is False where accounts outside the network take up every place.
    """
    gauge, limits, own = Gauge(run), run.limits, np.array([account], np.int32)
    rest = held[held != account]
    alone, shared = gauge.alone(account, rest, _OVERLAPS)
    adds = gauge.added(rest, own, "card adds")[0] if len(rest) else alone
    # The two come from different samples, and must not contradict each other.
    adds = {
        "reach": min(adds["reach"], alone["reach"]),
        "low": min(adds["low"], alone["low"]),
        "high": min(adds["high"], alone["high"]),
    }

    is_held = len(rest) < len(held)
    leaving = _NOBODY if is_held else _making_room(run, rest, account) if has_places else None
    base, gain, net = rest, adds, None
    if leaving is not None and len(leaving):
        base = rest[~np.isin(rest, leaving)]
        gain = gauge.added(base, own, "card entering")[0]
        net = _difference(gain, gauge.added(base, leaving, "card leaving")[-1])

    staying = limits.forced[limits.forced != account]
    money = limits.budget - limits.cost(staying)
    rivals = _NOBODY
    if has_places and (is_held or (run.has_fees and leaving is not None)):
        rivals = _substitutes(run, base, account, money)
    totals = np.array(
        [each["reach"] for each in gauge.added(base, rivals, "card substitutes")]
        if len(rivals)
        else []
    )
    rivals, totals = _enough(rivals, totals, gain["reach"])
    substitutes: list[Substitute] = [
        {**each, "adds": added}
        for each, added in zip(
            _priced(run, rivals), np.diff(totals, prepend=0).tolist(), strict=True
        )
    ]
    price = _price(limits.fees[rivals], totals, gain["reach"]) if run.has_fees else math.inf
    return {
        "alone": alone,
        "adds": adds,
        "overlaps": [
            {**named(run, other), "shared": reach}
            for other, reach in sorted(shared.items(), key=lambda pair: -pair[1])
            if reach > 1e-9
        ],
        "fits": leaving is not None,
        "replaces": _priced(run, _NOBODY if leaving is None else leaving),
        "net": net,
        "substitutes": substitutes,
        "most_fee": price if price < math.inf else None,
        "money_left": max(money, 0) if money < math.inf else None,
    }


def named(run: Run, account: int) -> Named:
    accounts = run.network.accounts
    (name,), (label,) = accounts.names([account]), accounts.labels([account])
    return {"account": name, "label": label if label and label != name else ""}


def _priced(run: Run, ids: Ids) -> list[Priced]:
    fees = run.limits.fees
    return [
        {**named(run, each), "fee": float(fees[each]) if run.has_fees else None}
        for each in ids.tolist()
    ]


def _making_room(run: Run, held: Ids, account: int) -> Ids | None:
    """Those whose leaving frees a place and its fee at least loss. None if nobody's would."""
    limits, aim = run.limits, run.aim
    is_met = isinstance(aim, GoalAim) and standing(run.sampler, held, aim.reach) != "short"
    # Once a goal is met, a longer or dearer list is no better.
    if is_met and (leaving := _leaving(run, limits.like(held), held, account)) is not None:
        return leaving
    return _leaving(run, limits, held, account)


def _leaving(run: Run, limits: Limits, held: Ids, account: int) -> Ids | None:
    fees, free = limits.fees, held[~np.isin(held, limits.forced)]
    places = len(held) + 1 - limits.k
    money = limits.cost(held) + fees[account] - limits.budget * (1 + 1e-12)

    def suffice(leaving: Ids) -> bool:
        return len(leaving) >= places and limits.cost(leaving) >= money

    if suffice(_NOBODY):
        return _NOBODY
    if not suffice(free):
        return None
    staying = np.append(np.setdiff1d(held, free), np.int32(account))
    anchors = _anchors(run, staying, free)
    index = _pool(run, anchors, "card room")
    everyone = np.append(held, np.int32(account))
    sole = index.times_covered(everyone) == 1
    losses = np.array([np.count_nonzero(sole[_sets(index, each)]) for each in free.tolist()], float)
    losses[np.isin(free, anchors)] = np.inf
    # Of accounts that the sample cannot tell apart, the one that was chosen last goes.
    free, losses = free[::-1], losses[::-1]

    burdens = fees[free] + 1e-12 if money > 0 else 1
    ordered = free[np.argsort(losses / burdens, kind="stable")]
    count = max(places, int(np.searchsorted(np.cumsum(fees[ordered]), money)) + 1)
    several = ordered[:count]
    for each in several[::-1].tolist():  # A dear one at the end may make earlier ones needless.
        several = fewer if suffice(fewer := several[several != each]) else several
    options = [several]
    if places <= 1 and (enough := fees[free] >= money).any():
        options.insert(0, free[enough][[np.argmin(losses[enough])]])
    return max(options, key=lambda leaving: _covered(index, everyone[~np.isin(everyone, leaving)]))


def _anchors(run: Run, staying: Ids, free: Ids) -> Ids:
    """Where sets may stop: at those that stay and, if much goes viral, at a few of the others."""
    optional = np.zeros_like(run.limits.optional)
    optional[free] = True
    among = Limits(staying, optional, np.zeros(len(optional)), len(staying) + len(free) // 2)
    return with_sure_seeds(run.sampler, run.network, among).forced


def _substitutes(run: Run, base: Ids, account: int, money: float) -> Ids:
    """The cheapest allowed accounts that add as much, or else the nearest. Without fees, one."""
    optional = run.limits.optional & (run.limits.fees <= money * (1 + 1e-12))
    optional[base] = optional[account] = False
    fees, places = run.limits.fees, min(max(run.limits.k - len(base), 1), _MOST_SUBSTITUTES)
    limits = Limits(base, optional, fees, len(base) + (places if run.has_fees else 1))
    if not optional.any():
        return _NOBODY
    index = _pool(run, base, "card rivals")
    strongest = extended(index, limits, base, np.broadcast_to(1.0, len(fees))).seeds[len(base) :]
    if not run.has_fees or not len(strongest):
        return strongest

    # In sets, since under a forecast the pool may count a weight where the gauge counts people.
    counts, wanted = index.frequencies, max(len(_sets(index, account)), 1)

    def totals(seeds: Ids) -> Counts:
        return index.covered_by_prefixes(seeds)

    options, thrifty = [strongest], extended(index, limits, base, fees).seeds[len(base) :]
    # Where places are few, cheap accounts that together fall short are no substitute.
    if places == _MOST_SUBSTITUTES or totals(thrifty)[-1] >= wanted:
        options.insert(0, thrifty)
    if len(equals := np.flatnonzero(optional & (counts >= wanted)).astype(np.int32)):
        options.insert(0, equals[[np.argmin(fees[equals] / counts[equals])]])
    cut = [_enough(seeds, totals(seeds).astype(float), wanted) for seeds in options]
    best = min(range(len(cut)), key=lambda i: _price(fees[cut[i][0]], cut[i][1], wanted))
    return options[best]


def _enough(seeds: Ids, totals: Floats, wanted: float) -> tuple[Ids, Floats]:
    """The shortest start of a list that adds what is wanted, or all of it that adds anything."""
    if not len(totals) or totals[-1] <= 0:
        return seeds[:0], totals[:0]
    count = int(np.searchsorted(totals, max(min(wanted, totals[-1]) * (1 - 1e-9), 1e-300))) + 1
    return seeds[:count], totals[:count]


def _price(fees: Floats, totals: Floats, wanted: float) -> float:
    """What so much reach costs, at the price per unit that these accounts together ask."""
    return float(fees.sum() * wanted / totals[-1]) if len(totals) else math.inf


def _difference(first: Estimate, second: Estimate) -> Estimate:
    """Of two figures from independent samples."""
    change = first["reach"] - second["reach"]
    margin = math.hypot(*((each["high"] - each["low"]) / 2 for each in (first, second)))
    return {"reach": change, "low": change - margin, "high": change + margin}


def _pool(run: Run, stops: Ids, name: str) -> Index:
    size = run.sampler.population.size
    stream = run.sampler.stream(name, "Comparing it with others", stop_at=stops).survey(512)
    count = min(_POOL_WORK / stream.mean_work, _MOST_SETS, _SETS_AN_ACCOUNT * size)
    return Index.of(stream.take(int(min(max(count, _FEWEST_SETS), stream.most_sets()))), size)


def _sets(index: Index, account: int) -> Ids:
    return index.holders[index.starts[account] : index.starts[account + 1]]


def _covered(index: Index, seeds: Ids) -> int:
    return int(index.covered_by_prefixes(seeds)[-1])
