"""Measures lists beside a roster, each of them once."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from engine.assessment.goal_check import Standing, standing
from engine.assessment.pairs import measure_pair
from engine.assessment.reach import reach_curve
from engine.network.accounts import Accounts
from engine.planning.aims import GoalAim, goal_of
from engine.planning.forecasting.figures import forecast_of
from engine.planning.heads import apart, counts_heads, estimates_of, totals_in_heads
from engine.planning.result import Estimate, HeadCount, Result, with_recruits
from engine.planning.roster.shapes import Change, Gain, Held, Leaver, Member
from engine.planning.run import Run
from engine.planning.terms import Terms
from engine.utils.arrays import Ids

_NOBODY = np.empty(0, np.int32)
_NOTHING: Estimate = {"reach": 0, "low": 0, "high": 0}


def same(one: Ids, other: Ids) -> bool:
    return len(one) == len(other) and bool(np.isin(one, other).all())


class Judge:
    def __init__(
        self,
        open_run: Callable[[], Run],
        accounts: Accounts,
        terms: Terms,
        held: Held,
        result: Result | None,
        forecasts: bool,
    ) -> None:
        self._open_run, self._accounts, self._listed_fees = open_run, accounts, terms.fees
        self._weights, self._forecasts = terms.weights, forecasts
        self._counts_heads = forecasts or counts_heads(terms.weights)
        self._head_curves: dict[bytes, list[Estimate]] = {}
        self._roster, self._result = held, result
        self._found = self._accounts.find_each(held.accounts)
        self.held = self.known(held.accounts)
        self.proposed = self.known(held.proposed) if held.proposed else None
        self._of_result = self.known(result.seeds) if result else _NOBODY
        self._curves: dict[bytes, list[Estimate]] = {}
        self._goals: dict[bytes, Standing] = {}
        self._gains: dict[tuple[bytes, bytes], Gain] = {}

    @cached_property
    def run(self) -> Run:
        """Opened only if needed, since under a forecast that means learning from the history."""
        return self._open_run()

    def known(self, names: Sequence[str]) -> Ids:
        found = self._accounts.find_each(names)
        return np.array(list(dict.fromkeys(found[found >= 0].tolist())), np.int32)

    def reach(self, seeds: Ids) -> Estimate:
        if self._result and same(seeds, self._of_result):
            seeds = self._of_result
        return self._curve(seeds)[-1] if len(seeds) else _NOTHING

    def heads(self, seeds: Ids) -> HeadCount | None:
        if self._forecasts:
            return None
        if not len(seeds):
            return {"recruits": 0, "others": 0, "low": 0, "high": 0}
        if self._result and same(seeds, self._of_result):
            seeds = self._of_result
        return apart(self._in_heads(seeds), seeds, self._weights)[-1]

    def goal(self, seeds: Ids) -> Standing | None:
        if not isinstance(self.run.aim, GoalAim):
            return None
        if (key := np.sort(seeds).tobytes()) not in self._goals:
            self._goals[key] = standing(self.run.sampler, seeds, goal_of(self.run.aim))
        return self._goals[key]

    def gain(self, before: Ids, after: Ids) -> Gain:
        if same(before, after):
            return {"share": 0, "low": 0, "high": 0}
        if (key := (before.tobytes(), after.tobytes())) not in self._gains:
            gain = measure_pair(self.run.sampler, before, after).gain()
            share, low, high = (value if math.isfinite(value) else None for value in gain)
            self._gains[key] = {"share": share, "low": low, "high": high}
        return self._gains[key]

    def saving(self, before: Ids, after: Ids) -> float:
        limits = self.run.limits
        old, new = map(limits.cost if limits.fees.any() else len, (before, after))
        return float(1 - new / old) if old else 0

    def change(self, seeds: Ids) -> Change:
        new = seeds[~np.isin(seeds, self.held)]
        ordered = np.concatenate([self.held[np.isin(self.held, seeds)], new])
        if self._result and same(seeds, self._of_result):
            ordered = self._of_result
        return {
            "add": self.members(self._accounts.names(new), ordered),
            "drop": self.leavers(seeds),
            "reach": self.reach(ordered),
            "heads": self.heads(ordered),
            "cost": self.run.limits.cost(seeds) if self.run.has_fees else None,
            "goal": self.goal(seeds),
            "gain": self.gain(self.held, seeds),
        }

    def leavers(self, seeds: Ids) -> list[Leaver]:
        limits, signed = self.run.limits, set(self._roster.commitments.signed)
        staying, leavers = set(seeds.tolist()), list[Leaver]()
        crowded = len(self.held) > limits.k or limits.cost(self.held) > limits.budget * (1 + 1e-12)
        for name, account in zip(self._roster.accounts, self._found.tolist(), strict=True):
            if name in signed or account in staying:
                continue
            if account < 0:
                leavers.append({"account": name, "why": "gone"})
            elif not limits.optional[account]:
                leavers.append({"account": name, "why": "not_allowed"})
            else:
                leavers.append({"account": name, "why": "no_room" if crowded else "replaced"})
        return leavers

    def members(self, names: Sequence[str], within: Ids) -> list[Member]:
        added, added_heads = (
            _gains(within, curve(within) if len(names) else [])
            for curve in (self._curve, self._in_heads)
        )
        found = self._accounts.find_each(names)
        present, fees = found.clip(min=0), self._listed_fees
        rows = zip(
            names,
            found.tolist(),
            self._accounts.labels(present),
            self._accounts.details(present),
            strict=True,
        )
        return [
            {
                "account": name,
                "label": label if account >= 0 and label and label != name else "",
                "in_network": account >= 0,
                "fee": None
                if account < 0 or fees is None or np.isnan(fees[account])
                else float(fees[account]),
                "added": added.get(account, 0),
                "added_heads": added_heads.get(account, 0),
                "details": details if account >= 0 else [],
            }
            for name, account, label, details in rows
        ]

    def _curve(self, seeds: Ids) -> list[Estimate]:
        if (key := seeds.tobytes()) not in self._curves:
            self._curves[key] = self._measured(seeds) if len(seeds) else []
        return self._curves[key]

    def _in_heads(self, seeds: Ids) -> list[Estimate]:
        """Like `_curve`, with each account of the audience counting 1."""
        if self._counts_heads or not len(seeds):
            return self._curve(seeds)
        if self._result and self._result.heads and np.array_equal(seeds, self._of_result):
            return with_recruits(self._result.heads["curve"])
        if (key := seeds.tobytes()) not in self._head_curves:
            self._head_curves[key] = totals_in_heads(self.run, seeds)
        return self._head_curves[key]

    def _measured(self, seeds: Ids) -> list[Estimate]:
        if (result := self._result) and np.array_equal(seeds, self._of_result):
            if result.forecast:
                return result.forecast["curve"]
            return result.estimates
        if self.run.reactions:
            return forecast_of(self.run.reactions, seeds, given=True)["curve"]
        return estimates_of(reach_curve(self.run.sampler, seeds, name="roster reach"))


def _gains(seeds: Ids, curve: list[Estimate]) -> dict[int, float]:
    totals = [point["reach"] for point in curve]
    return dict(zip(seeds.tolist(), np.diff(totals, prepend=0).tolist(), strict=False))
