"""Measures what accounts add to a list, on samples that had no part in naming them."""

import math

import numpy as np

from engine.assessment.binomial import wilson
from engine.planning.result import Estimate
from engine.planning.run import Run
from engine.sampling.entries import Entries, Ranking
from engine.sampling.sampler import Stream
from engine.utils.arrays import Counts, Floats, Ids

_HITS = 10_000
"""These settle a figure to about 2%."""
_MOST_SETS = 1 << 22
_MOST_WORK = 1 << 25
_SETS_AN_ACCOUNT = 10_000
_STAGE = "Measuring what it adds"


class Gauge:
    def __init__(self, run: Run) -> None:
        self._run, self._population = run, run.sampler.population

    def added(self, base: Ids, extra: Ids, name: str) -> list[Estimate]:
        """What each prefix of `extra` adds to `base`."""
        if self._is_exact:
            totals = self._exact(np.concatenate([base, extra]))
            gains = totals[len(base) + 1 :] - totals[len(base)]
            return [{"reach": gain, "low": gain, "high": gain} for gain in gains.tolist()]
        # A set that meets the base is kept as its first account, which here is no seed.
        stream = self._run.sampler.stream(name, _STAGE, stop_at=base)
        ranking, tally = Ranking.of(extra, self._population.size), np.zeros(len(extra) + 1, int)
        while portion := self._next_portion(stream, int(tally[:-1].sum())):
            for part in stream.first_hits(portion, ranking):
                tally += np.bincount(part, minlength=len(tally))
        shares = wilson(np.cumsum(tally[:-1]), stream.position)
        columns = ((share * self._population.total).tolist() for share in shares)
        return [
            {"reach": r, "low": low, "high": high} for r, low, high in zip(*columns, strict=True)
        ]

    def alone(self, account: int, others: Ids, most: int) -> tuple[Estimate, dict[int, float]]:
        """An account's own reach, and what it shares with those `others` that share most."""
        own, size = np.array([account], np.int32), self._population.size
        ranking = Ranking.of(np.concatenate([others, own]), size)

        def together(entries: Entries) -> Counts:
            sets, members = entries.members >> 32, entries.members & 0xFFFFFFFF
            holds = np.zeros(len(entries), bool)
            holds[sets[members == account]] = True
            return np.bincount(ranking.places[members[holds[sets]]], minlength=ranking.k + 1)[:-1]

        stream = self._run.sampler.stream("card overlap", "Looking for overlaps")
        tally = np.zeros(ranking.k, np.int64)
        while portion := self._next_portion(stream, int(tally[-1])):
            tally += sum(stream.digests(portion, together))
        places = [p for p in np.argsort(-tally[:-1], kind="stable")[:most].tolist() if tally[p]]
        if self._is_exact:
            reach = float(self._exact(own)[-1])
            shared = {
                int(others[p]): reach - self.added(others[p : p + 1], own, "")[0]["reach"]
                for p in places
            }
            return {"reach": reach, "low": reach, "high": reach}, shared
        total, sure = self._population.total, float(self._population.certain(own)[0])
        reach, low, high = (
            max(float(share[0]) * total, sure) for share in wilson(tally[-1:], stream.position)
        )
        shared = {int(others[p]): float(tally[p] * total / stream.position) for p in places}
        return {"reach": reach, "low": low, "high": high}, shared

    @property
    def _is_exact(self) -> bool:
        return bool(self._run.reactions) or self._population.leaves_no_chance

    def _exact(self, seeds: Ids) -> Floats:
        """The reach of each prefix, from the empty one. A forecast's is in people, as on pages."""
        if reactions := self._run.reactions:
            curve = reactions.prediction.model.heads.curve(reactions.forecaster.log.own_ids(seeds))
        else:
            curve = self._population.certain(seeds)
        return np.concatenate([[0], curve])

    def _next_portion(self, stream: Stream, hits: int) -> int:
        """Stopping by the hits biases a figure by about one part in as many, which is nothing."""
        if not stream.position:
            return 32
        most = min(_MOST_SETS, _SETS_AN_ACCOUNT * self._population.size)
        if hits >= _HITS or stream.work_seen >= _MOST_WORK:
            return 0
        affordable = math.ceil((_MOST_WORK - stream.work_seen) / stream.mean_work)
        return min(3 * stream.position, most - stream.position, affordable)
