"""D-SSA: Algorithm 4 of Nguyen, Thai and Dinh, "Stop-and-Stare". Numbers are its lines.

`docs/maintainer/method.md` lists our corrections to the printed text.
"""

import math
from collections.abc import Iterator
from functools import partial
from itertools import count

from engine.algorithms import GREEDY_SHARE
from engine.algorithms.early_exit import EarlyExit, FullCount
from engine.algorithms.max_coverage import Candidate, MaxCoverage
from engine.algorithms.sample_sizes import Schedule
from engine.sampling.sampler import Sampler


def dssa(sampler: Sampler, schedule: Schedule, early_exit: bool = True) -> Iterator[Candidate]:
    """Yield each list at which the paper would return. Asking for another doubles on.

    `sampler` draws the RR sets. `schedule` has k, ε, δ and the sizes of lines 1 to 3. Without
    `early_exit`, every round is run and every set of its check half is drawn.
    """
    counter = EarlyExit() if early_exit else FullCount()
    stream, pool = sampler.stream("selection", ""), MaxCoverage.on(sampler, schedule.k)
    for t in count(1):  # 4, 5
        size = schedule.first_size << (t - 1)
        capped = size >= schedule.most_sets  # 17
        if not capped and counter.cannot_cover(size, _least_coverage(schedule)):
            continue
        stream.stage = f"Choosing accounts on {size:,} samples"
        pool.add(stream.entries(size - pool.size))  # 6
        candidate = pool.choose()  # 8
        check_half = stream.stopping_at(candidate.seeds)  # 7
        if capped or counter.passes(check_half, candidate, partial(_stops, schedule, t, candidate)):
            yield candidate  # 16, 18


def _least_coverage(schedule: Schedule) -> float:
    """Λ₁ of line 3."""
    return 1 + (1 + schedule.epsilon) * schedule.per_round(schedule.epsilon)


def _stops(schedule: Schedule, t: int, candidate: Candidate, confirmed: int) -> bool:
    """Whether round t ends the search, if `confirmed` sets of its check half hold a seed."""
    if confirmed < _least_coverage(schedule):  # 9, condition D1
        return False
    epsilon = schedule.epsilon
    checked_share = confirmed / candidate.pool_size  # 10, as a share of n
    epsilon_1 = candidate.covered / confirmed - 1  # 11
    epsilon_2 = epsilon * math.sqrt((1 + epsilon) / (2 ** (t - 1) * checked_share))  # 12
    epsilon_3 = epsilon_2 * math.sqrt((GREEDY_SHARE - epsilon) / (1 + epsilon / 3))  # 13
    checking = epsilon_1 + epsilon_2 + epsilon_1 * epsilon_2
    epsilon_t = checking * (GREEDY_SHARE - epsilon) + GREEDY_SHARE * epsilon_3  # 14
    return epsilon_t <= epsilon  # 15, condition D2
