"""The quantities that SSA and D-SSA share (lines 1 to 3 of each)."""

import math
from dataclasses import dataclass
from functools import cached_property

from engine.algorithms import GREEDY_SHARE
from engine.sampling.population import Population


def upsilon(epsilon: float, log_inverse_delta: float) -> float:
    """Υ(ε, δ) of Table 1. It takes ln(1/δ), since δ / C(n, k) is too small for a float."""
    return (2 + 2 * epsilon / 3) * log_inverse_delta / epsilon**2


@dataclass(frozen=True)
class Schedule:
    population: Population
    k: int
    epsilon: float
    delta: float

    @cached_property
    def most_sets(self) -> float:
        """N_max: a pool this large carries the guarantee without any check."""
        n, k, epsilon = self.population.size, self.k, self.epsilon
        log_lists = math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)
        needed = upsilon(epsilon, math.log(6) - math.log(self.delta) + log_lists)
        spread = self.population.total / self.population.heaviest(k)
        return 8 * GREEDY_SHARE / (2 + 2 * epsilon / 3) * needed * spread

    @cached_property
    def most_rounds(self) -> int:
        """i_max of SSA and t_max of D-SSA."""
        least = upsilon(self.epsilon, math.log(3) - math.log(self.delta))
        return math.ceil(math.log2(2 * self.most_sets / least))

    def per_round(self, epsilon: float) -> float:
        """Υ(ε, δ / (3 t_max))."""
        return upsilon(epsilon, math.log(3 * self.most_rounds) - math.log(self.delta))

    @property
    def first_size(self) -> int:
        """Λ."""
        return math.ceil(self.per_round(self.epsilon))
