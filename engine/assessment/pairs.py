"""Two lists on the same fresh sets, where only the sets that tell them apart add noise."""

import math
from dataclasses import dataclass

import numpy as np

from engine.assessment.binomial import Z
from engine.sampling.entries import Entries, Ranking
from engine.sampling.sampler import Sampler, Stream
from engine.utils.arrays import Counts, Ids

_PRECISION = 0.003
"""The half-width aimed at for the ratio of the two reaches; a large gain needs less."""
_PILOT_HITS = 400
_LEAST_SETS = 1 << 12
_MOST_WORK = 1 << 27


@dataclass(frozen=True)
class Pair:
    only_first: float
    only_second: float
    both: float
    set_worth: float
    """The reach that one covered set stands for."""
    exact: bool = False

    @property
    def first(self) -> float:
        return (self.only_first + self.both) * self.set_worth

    @property
    def second(self) -> float:
        return (self.only_second + self.both) * self.set_worth

    def gain(self) -> tuple[float, float, float]:
        """second / first − 1, and the ends of its 95% interval."""
        if not self.first:
            gain = math.inf if self.second else 0.0
            return gain, gain, gain
        ratio, spread = self.second / self.first, math.exp(Z * self.error())
        return ratio - 1, ratio / spread - 1, ratio * spread - 1

    def error(self) -> float:
        """The standard error of ln(second / first), by the delta method for paired counts."""
        if self.exact:
            return 0
        hits = (self.only_first + self.both) * (self.only_second + self.both)
        return math.sqrt((self.only_first + self.only_second) / max(hits, 1))


def measure_pair(sampler: Sampler, first: Ids, second: Ids) -> Pair:
    if sampler.population.leaves_no_chance:
        one, other = (sampler.population.certain(seeds).max(initial=0) for seeds in (first, second))
        return Pair(float(one), float(other), 0, 1, exact=True)
    rankings = [Ranking.of(seeds, sampler.population.size) for seeds in (first, second)]

    def tally(entries: Entries) -> Counts:
        one, other = (entries.first_hits(ranking) < ranking.k for ranking in rankings)
        return np.bincount(one + 2 * other, minlength=4)[1:]

    def stream(name: str) -> Stream:
        stage = "Comparing with the previous list"
        return sampler.stream(name, stage, stop_at=np.intersect1d(first, second))

    def pair(counts: Counts, size: int) -> Pair:
        only_first, only_second, both = counts.tolist()
        return Pair(only_first, only_second, both, sampler.population.total / size)

    # The size is fixed on a separate pilot, so that stopping cannot bias the estimate.
    pilot, counts = stream("pair pilot"), np.zeros(3, np.int64)
    for portion in pilot.portions(_MOST_WORK, _MOST_WORK // 8):
        counts += sum(pilot.digests(min(portion, max(pilot.position, 1024)), tally))
        if counts.sum() >= _PILOT_HITS and pilot.position >= 1024:
            break
    rough = pair(counts + 1, pilot.position)
    aim = max(_PRECISION, abs(math.log(rough.second / rough.first)) / 50)
    wanted = max(pilot.position * (Z * rough.error() / aim) ** 2, _LEAST_SETS)
    size = math.ceil(min(wanted, _MOST_WORK / pilot.mean_work))
    return pair(np.sum(list(stream("pair").digests(size, tally)), axis=0), size)
