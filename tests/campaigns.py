"""Seeded small campaigns, with every kind of limit, whose best list brute force can find."""

import random
from dataclasses import dataclass

import numpy as np

from engine.planning.request import Request
from engine.planning.terms import Terms
from tests import naive

SIZE = 9

# Account 0 looks best, but 1 and 2 together cover all that it does and more: greedy misses.
TRAP = {
    (0, 3): 1, (0, 4): 1, (0, 6): 1, (0, 7): 1,
    (1, 3): 1, (1, 4): 1, (1, 5): 0.9, (2, 6): 1, (2, 7): 1, (2, 8): 0.9,
}  # fmt: skip


@dataclass
class Campaign:
    model: str
    links: dict
    weights: list | None
    fees: list | None
    k: int | None
    budget: float | None
    include: list
    exclude: list

    def request(self, **settings):
        return Request(
            k=self.k, budget=self.budget, model=self.model, probabilities="file", **settings
        )

    def terms(self):
        return Terms(
            weights=self.weights and np.array(self.weights, float),
            fees=self.fees and np.array(self.fees, float),
            include=np.array(self.include, np.int32),
            exclude=np.array(self.exclude, np.int32),
        )

    def lists(self):
        budget = np.inf if self.budget is None else self.budget
        return list(
            naive.allowed_lists(SIZE, self.k, budget, self.fees, self.include, self.exclude)
        )

    def reach(self):
        return naive.exact_reach(SIZE, self.links, self.model, self.weights)


def random_campaign(seed):
    rng = random.Random(seed)
    if seed % 10 == 0:
        return Campaign("ic", TRAP, None, None, 2, None, [], [])
    model = rng.choice(["ic", "lt"])
    links = TRAP if model == "ic" and seed % 3 == 0 else naive.random_links(SIZE, 8, model, seed)
    weights = rng.choice([None, [1] + [rng.choice([0, 0.5, 1, 4]) for _ in range(SIZE - 1)]])
    first, second, third, *_ = rng.sample(range(SIZE), SIZE)
    include, exclude = rng.choice([[], [], [first]]), rng.choice([[], [second]])
    k, budget, fees = rng.randint(1, 4), None, None
    if rng.random() < 0.6:
        fees = [rng.choice([0, 1, 2, 3, 5, 8]) for _ in range(SIZE)]
        fees[third] = rng.choice([fees[third], np.nan])
        k, budget = rng.choice([None, k]), fees[first] + rng.randint(0, 9)
    return Campaign(model, links, weights, fees, k, budget, include, exclude)
