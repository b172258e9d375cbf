"""SSA, Algorithms 1 and 3 of Nguyen, Thai and Dinh. `docs/method.md` lists our corrections."""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from engine.algorithms import GREEDY_SHARE
from engine.algorithms.max_coverage import Candidate, MaxCoverage
from engine.algorithms.sample_sizes import Schedule
from engine.sampling.sampler import Sampler, Stream


def ssa(sampler: Sampler, schedule: Schedule) -> Iterator[Candidate]:
    """Yield each list at which the paper would return. Asking for another doubles on."""
    epsilon_1, epsilon_2, epsilon_3 = split_epsilon(schedule.epsilon)
    least_coverage = (1 + epsilon_1) * (1 + epsilon_2) * schedule.per_round(epsilon_3)  # Λ₁
    successes = 1 + (1 + epsilon_2) * schedule.per_round(epsilon_2)  # Λ₂
    stream = sampler.stream("selection", "")
    population = schedule.population
    pool = MaxCoverage(schedule.k, population.size, sampler.pool_room, population.recruitable)

    for i in count(1):
        size = schedule.first_size << i
        stream.stage = f"Choosing accounts on {size:,} samples"
        pool.add(stream.entries(size - pool.size))
        candidate = pool.choose()
        passed = False
        if candidate.covered >= least_coverage:  # C1
            most_trials = (
                2 * size * (1 + epsilon_2) / (1 - epsilon_2) * (epsilon_3 / epsilon_2) ** 2
            )
            fresh = sampler.stream(f"check {i}", stream.stage, stop_at=candidate.seeds)
            confirmed = estimate_influence(fresh, candidate, successes, int(most_trials))
            passed = candidate.covered / size <= (1 + epsilon_1) * confirmed  # C2
        if passed or size >= schedule.most_sets:
            yield candidate


def split_epsilon(epsilon: float) -> tuple[float, float, float]:
    """ε₁, ε₂ and ε₃ by Eq. 19 and 20."""
    epsilon_2 = epsilon_3 = epsilon / GREEDY_SHARE / 2
    epsilon_1 = (1 + epsilon / (GREEDY_SHARE - epsilon) / 2) / (1 + epsilon_2) - 1
    return epsilon_1, epsilon_2, epsilon_3


def estimate_influence(
    fresh: Stream, candidate: Candidate, successes: float, most_trials: int
) -> float:
    """Estimate-Inf: the share of the audience reached, or -1 if `most_trials` don't settle it."""
    missing = math.ceil(successes)
    while (trials := fresh.position) < most_trials:
        # Draw about as many sets as should bring the missing successes.
        step = min(missing * candidate.pool_size // candidate.covered + 64, most_trials - trials)
        hits = np.flatnonzero(np.concatenate(list(fresh.hits(step))))
        if len(hits) >= missing:
            return successes / (trials + int(hits[missing - 1]) + 1)
        missing -= len(hits)
    return -1
