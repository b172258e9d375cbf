"""D-SSA, Algorithm 4 of Nguyen, Thai and Dinh. `docs/method.md` lists our corrections."""

import math
from collections.abc import Iterator
from itertools import count

from engine.request import GREEDY_SHARE
from engine.sampling.pool import Store
from engine.sampling.sampler import Sampler
from engine.selection.coverage import Candidate, max_coverage
from engine.selection.schedule import Schedule


def dssa(sampler: Sampler, schedule: Schedule) -> Iterator[Candidate]:
    """Yield each list at which the paper would return. Asking for another doubles on."""
    epsilon = schedule.epsilon
    least_coverage = 1 + (1 + epsilon) * schedule.per_round(epsilon)  # Λ₁
    stream, store = sampler.stream("selection", ""), Store()

    # Round 1 is left out: its check half has Λ sets, fewer than the Λ₁ that D1 asks to be covered.
    for t in count(2):
        size = schedule.first_size << (t - 1)
        stream.stage = f"Choosing accounts on {size:,} samples"
        sets = stream.fill(store, 2 * size)
        selection, check = sets.part(0, size), sets.part(size, 2 * size)
        candidate = max_coverage(selection, schedule.k, schedule.population.size)
        confirmed = check.covered_by(candidate.ranking)
        passed = (
            confirmed >= least_coverage  # D1
            and _error(epsilon, t, candidate.covered / size, confirmed / size) <= epsilon  # D2
        )
        if passed or size >= schedule.most_sets:
            yield candidate


def _error(epsilon: float, t: int, estimated: float, confirmed: float) -> float:
    """ε_t of lines 11 to 14, with both reaches as shares of the audience."""
    epsilon_1 = estimated / confirmed - 1
    epsilon_2 = epsilon * math.sqrt((1 + epsilon) / (2 ** (t - 1) * confirmed))
    epsilon_3 = epsilon_2 * math.sqrt((GREEDY_SHARE - epsilon) / (1 + epsilon / 3))
    checking = epsilon_1 + epsilon_2 + epsilon_1 * epsilon_2
    return checking * (GREEDY_SHARE - epsilon) + GREEDY_SHARE * epsilon_3
