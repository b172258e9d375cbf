"""SSA: Algorithms 1 and 3 of Nguyen, Thai and Dinh, "Stop-and-Stare". Numbers are their lines.

`docs/maintainer/method.md` lists our corrections to the printed text.
"""

import math
from collections.abc import Iterator
from itertools import count

from engine.algorithms import GREEDY_SHARE
from engine.algorithms.early_exit import EarlyExit, FullCount
from engine.algorithms.max_coverage import Candidate, MaxCoverage
from engine.algorithms.sample_sizes import Schedule
from engine.sampling.sampler import Sampler, Stream


def ssa(sampler: Sampler, schedule: Schedule, early_exit: bool = True) -> Iterator[Candidate]:
    """Yield each list at which the paper would return. Asking for another doubles on.

    `sampler` draws the RR sets. `schedule` has k, ε, δ and the sizes of lines 2 and 3. Without
    `early_exit`, each check draws all the sets that it is allowed.
    """
    counter = EarlyExit() if early_exit else FullCount()
    epsilon_1, epsilon_2, epsilon_3 = split_epsilon(schedule.epsilon)  # 1
    least_coverage = (1 + epsilon_1) * (1 + epsilon_2) * schedule.per_round(epsilon_3)  # 3, Λ₁
    stream, pool = sampler.stream("selection", ""), MaxCoverage.on(sampler, schedule.k)
    for i in count(1):  # 5
        size = schedule.first_size << i
        stream.stage = f"Choosing accounts on {size:,} samples"
        pool.add(stream.entries(size - pool.size))  # 4, 6
        candidate = pool.choose()  # 7
        if candidate.covered >= least_coverage:  # 8, condition C1
            most = 2 * size * (1 + epsilon_2) / (1 - epsilon_2) * (epsilon_3 / epsilon_2) ** 2  # 9
            fresh = sampler.stream(f"check {i}", stream.stage, stop_at=candidate.seeds)
            checked = _estimate_inf(fresh, candidate, schedule, epsilon_2, int(most), counter)  # 10
            if candidate.covered / size <= (1 + epsilon_1) * checked:  # 11, condition C2
                yield candidate  # 12
                continue
        if size >= schedule.most_sets:  # 13
            yield candidate  # 14


def split_epsilon(epsilon: float) -> tuple[float, float, float]:
    """ε₁, ε₂ and ε₃ by Eq. 19 and 20."""
    epsilon_2 = epsilon_3 = epsilon / GREEDY_SHARE / 2
    epsilon_1 = (1 + epsilon / (GREEDY_SHARE - epsilon) / 2) / (1 + epsilon_2) - 1
    return epsilon_1, epsilon_2, epsilon_3


def _estimate_inf(
    fresh: Stream,
    candidate: Candidate,
    schedule: Schedule,
    epsilon: float,
    most_trials: int,
    counter: FullCount,
) -> float:
    """Algorithm 3: the share of n that the list reaches, or -1 if `most_trials` don't settle it."""
    successes = 1 + (1 + epsilon) * schedule.per_round(epsilon)  # 1, Λ₂
    trials = counter.trials_until(fresh, candidate, math.ceil(successes), most_trials)  # 2 to 6
    return successes / trials if trials else -1  # 7, 8
