"""Forward simulation: what single campaigns look like, which RR sets cannot tell."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numba import float64, int64, njit, uint64

from engine.network.graph import Network
from engine.sampling.sampler import Sampler
from engine.utils.arrays import Counts, Floats, Ids, read_only

MOST_STEPS = 30
"""Whatever happens later is counted in the last step."""
_FEWEST_TRIALS = 200
_MOST_TRIALS = 2000
_LINKS_TO_TRY = 1 << 26
_TRIALS_AT_ONCE = 20
_STEP = np.uint64(0x9E3779B97F4A7C15)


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
    forward = _turned(read_only(network.offsets), read_only(network.sources), read_only(chances))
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
        state = random.integers(2**64, dtype=np.uint64)
        tried += _spread(
            forward, model == "lt", sampler.steps, seeds, weights, state, rows, steps, reached
        )
        count += _TRIALS_AT_ONCE
    last = int(np.flatnonzero(steps).max(initial=0))
    totals = np.cumsum(steps[: last + 1]) / count
    return Trials(outcomes[:count, 0], outcomes[:count, 1], totals, reached / count)


@njit(cache=True, nogil=True)
def _turned(offsets: Counts, sources: Ids, chances: Floats) -> _Forward:
    # Counted two slots on and filled one slot on, so that each cursor ends as the next start.
    starts = np.zeros(len(offsets) + 1, np.int64)
    for source in sources:
        starts[source + 2] += 1
    starts = np.cumsum(starts)
    forward = _Forward(starts[:-1], np.empty(len(sources), np.int32), np.empty(len(sources)))
    for target in range(len(offsets) - 1):
        for link in range(offsets[target], offsets[target + 1]):
            place = starts[sources[link] + 1]
            forward.targets[place], forward.chances[place] = target, chances[link]
            starts[sources[link] + 1] += 1
    return forward


@njit(inline="always")
def _uniform(state: np.uint64) -> float:
    """Splitmix64, in (0, 1]. Numba calls NumPy's generators too slowly for a draw per link."""
    state = (state ^ (state >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> uint64(27))) * uint64(0x94D049BB133111EB)
    return float64(int64(state >> uint64(11)) + 1) * 2.0**-53


@njit(cache=True, nogil=True)
def _spread(
    forward: _Forward,
    thresholds: bool,
    last_step: int,
    seeds: Ids,
    weights: Floats,
    state: np.uint64,
    outcomes: Floats,
    steps: Floats,
    reached: Floats,
) -> int:
    """Run a trial for each row of `outcomes`, adding to the tallies. Return the links tried."""
    starts, targets, chances = forward
    queue, tried = np.empty(len(weights) + 1, np.int32), 0
    # Per account, what is left of its threshold: 0 or less once it is reached. Under IC that is
    # 1, and a link that succeeds takes all of it.
    resistance = np.empty(len(weights))
    for trial in range(len(outcomes)):
        for account in range(len(weights)):
            state += _STEP
            resistance[account] = _uniform(state) if thresholds else 1.0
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
                if step == last_step:
                    continue
                tried += starts[account + 1] - starts[account]
                for link in range(starts[account], starts[account + 1]):
                    target, push = uint64(targets[uint64(link)]), chances[uint64(link)]
                    if not thresholds:
                        state += _STEP
                        push = float64(_uniform(state) <= push)
                    left = resistance[target]
                    resistance[target], queue[uint64(tail)] = left - push, target
                    tail += (left > 0) & (left <= push)
            step += 1
        tried += len(weights) // 4
    return tried
