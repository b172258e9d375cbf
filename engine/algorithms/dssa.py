"""D-SSA, Algorithm 4 of Nguyen, Thai and Dinh. `docs/method.md` lists our corrections.

The check half of a round is the stream's next sets, as printed. Only whether each holds a seed
matters, so they are grown just until that is known. Work on a round also ends as soon as it is
seen to be hopeless, which can delay the stop but never bring it forward.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from engine.algorithms import GREEDY_SHARE
from engine.algorithms.max_coverage import Candidate, MaxCoverage
from engine.algorithms.sample_sizes import Schedule
from engine.sampling.sampler import Sampler, Stream

_HOPE = 3.5
"""Standard errors by which a share may exceed what has been seen of it."""


def dssa(sampler: Sampler, schedule: Schedule) -> Iterator[Candidate]:
    """Yield each list at which the paper would return. Asking for another doubles on."""
    epsilon = schedule.epsilon
    least_coverage = 1 + (1 + epsilon) * schedule.per_round(epsilon)  # Λ₁
    stream, best_share = sampler.stream("selection", ""), 1.0
    population = schedule.population
    pool = MaxCoverage(schedule.k, population.size, sampler.pool_room, population.recruitable)

    # Round 1 is left out: its check half has Λ sets, fewer than the Λ₁ that D1 asks to be covered.
    for t in count(2):
        size = schedule.first_size << (t - 1)
        if best_share * size < least_coverage and size < schedule.most_sets:
            continue
        stream.stage = f"Choosing accounts on {size:,} samples"
        pool.add(stream.entries(size - pool.size))
        candidate = pool.choose()
        best_share = _at_most(candidate.covered, size)
        check = stream.stopping_at(candidate.seeds)
        if size >= schedule.most_sets or _Round(t, epsilon, least_coverage, candidate).on(check):
            yield candidate


@dataclass(frozen=True)
class _Round:
    t: int
    epsilon: float
    least_coverage: float
    candidate: Candidate

    def passes(self, confirmed: float) -> bool:
        """Lines 9 to 15, for a check half of which `confirmed` sets hold a seed."""
        if confirmed < self.least_coverage:  # D1
            return False
        epsilon, size = self.epsilon, self.candidate.pool_size
        epsilon_1 = self.candidate.covered / confirmed - 1
        epsilon_2 = epsilon * math.sqrt((1 + epsilon) / (2 ** (self.t - 1) * confirmed / size))
        epsilon_3 = epsilon_2 * math.sqrt((GREEDY_SHARE - epsilon) / (1 + epsilon / 3))
        checking = epsilon_1 + epsilon_2 + epsilon_1 * epsilon_2
        return checking * (GREEDY_SHARE - epsilon) + GREEDY_SHARE * epsilon_3 <= epsilon  # D2

    def on(self, check: Stream) -> bool:
        """Whether the round passes on this check half, which is drawn only until that is clear."""
        size, confirmed, seen = self.candidate.pool_size, 0, 0
        # More confirmed sets never fail where fewer pass.
        needed = bisect_left(range(size + 1), True, key=self.passes)
        hope, step = _at_most(self.candidate.covered, size), size // 8 + 1
        while confirmed < needed:
            if confirmed + hope * (size - seen) < needed:
                return False
            step = min(step, size - seen)
            confirmed, seen = confirmed + check.hit_count(step), seen + step
            hope, likely = _at_most(confirmed, seen), (needed - confirmed) * seen // (confirmed + 1)
            # A round that looks like failing is looked at more often.
            step = min(likely + size // 64 + 1, seen * (3 if likely < size - seen else 1))
        return True


def _at_most(hits: int, sets: int) -> float:
    """A share that is hardly ever exceeded by a list that covers so many of so many sets."""
    return (hits + _HOPE * math.sqrt(hits * (1 - hits / sets)) + _HOPE**2) / sets
