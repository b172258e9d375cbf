"""Forward simulation: what single campaigns look like, which RR sets cannot tell."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numba import njit, uint64

from engine.arrays import Counts, Floats, Ids, read_only
from engine.network import Network
from engine.sampling.sampler import Sampler

MOST_STEPS = 30
"""Whatever happens later is counted in the last step."""
_FEWEST_TRIALS = 200
_MOST_TRIALS = 2000
_LINKS_TO_TRY = 1 << 27
_TRIALS_AT_ONCE = 20


class _Forward(NamedTuple):
    """The links out of account u are `starts[u]:starts[u + 1]` of `targets` and `chances`."""

    starts: Counts
    targets: Ids
    chances: Floats


@dataclass(frozen=True)
class Trials:
    reaches: Floats
    """Per trial, the weight reached."""
    interested: Floats
    """Per trial, the number of accounts reached that have any weight."""
    steps: Floats
    """The mean weight reached after 0, 1, 2 ... steps, until no more is."""
    chances: Floats
    """Per account, the share of trials that reached it."""


def simulate(sampler: Sampler, network: Network, chances: Floats, model: str, seeds: Ids) -> Trials:
    """`chances` has one probability per link."""
    order = np.argsort(network.sources, kind="stable")
    starts = np.concatenate([[0], np.cumsum(network.out_degrees())])
    forward = _Forward(starts, network.targets()[order], chances[order])
    weights = read_only(
        sampler.population.weights_of(np.arange(network.account_count, dtype=np.int32))
    )
    random = sampler.generator("simulation")

    steps, reached = np.zeros(MOST_STEPS + 1), np.zeros(network.account_count)
    outcomes = np.zeros((_MOST_TRIALS, 2))
    count = tried = 0
    while (
        done := min(count / _FEWEST_TRIALS, max(count / _MOST_TRIALS, tried / _LINKS_TO_TRY))
    ) < 1:
        sampler.progress("Simulating single campaigns", done)
        rows = outcomes[count : count + _TRIALS_AT_ONCE]
        tried += _spread(forward, model == "lt", seeds, weights, random, rows, steps, reached)
        count += _TRIALS_AT_ONCE
    last = int(np.flatnonzero(steps).max(initial=0))
    totals = np.cumsum(steps[: last + 1]) / count
    return Trials(outcomes[:count, 0], outcomes[:count, 1], totals, reached / count)


@njit(cache=True, nogil=True)
def _spread(
    forward: _Forward,
    thresholds: bool,
    seeds: Ids,
    weights: Floats,
    random: np.random.Generator,
    outcomes: Floats,
    steps: Floats,
    reached: Floats,
) -> int:
    """Run a trial for each row of `outcomes`, adding to the tallies. Return the links tried."""
    starts, targets, chances = forward
    queue, tried = np.empty(len(weights), np.int32), 0
    # Per account: what is left of its LT threshold; NaN before the draw, 0 or less once reached.
    resistance = np.empty(len(weights))
    for trial in range(len(outcomes)):
        resistance[:] = np.nan
        resistance[seeds] = 0
        queue[: len(seeds)] = seeds
        head, tail, step = 0, len(seeds), 0
        while head < tail:
            level, head = queue[head:tail], tail
            for account in level:
                steps[min(step, MOST_STEPS)] += weights[account]
                outcomes[trial, 0] += weights[account]
                outcomes[trial, 1] += weights[account] > 0
                reached[account] += 1
                tried += starts[account + 1] - starts[account]
                for link in range(starts[account], starts[account + 1]):
                    target = uint64(targets[uint64(link)])
                    left = resistance[target]
                    if left <= 0:
                        continue
                    if not thresholds:
                        left = 1.0 if random.random() >= chances[uint64(link)] else 0.0
                    else:
                        left = (1 - random.random() if np.isnan(left) else left) - chances[
                            uint64(link)
                        ]
                    resistance[target] = left
                    if left <= 0:
                        queue[tail] = target
                        tail += 1
            step += 1
        tried += len(weights) // 16
    return tried
