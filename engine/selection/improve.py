"""Choose again on ever larger pools, until the share asked for is proven or the work is spent."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Ids
from engine.assessment.proof import MOST_ROUNDS, Proof, Prover
from engine.assessment.reach import Curve
from engine.sampling.index import Index
from engine.selection.coverage import Candidate
from engine.selection.full_list import completed
from engine.selection.goal import meet_goal
from engine.selection.limits import Limits
from engine.selection.search import best_list

STANDARD_WORK = 1 << 25
THOROUGH_WORK = 1 << 27
"""The most members in one pool: for a share up to 95%, and above."""

_QUICK_SETS = 1 << 15
_STANDARD_SETS = 1 << 17
_AMPLE_WORK = 1 << 22
_AMPLE_PER_ACCOUNT = 100
"""A smaller first pool might prove the share, but would leave a percent of reach unused."""
_MOST_GROWTH = 12
_SETTLED = 0.015
"""A share that no number of samples could prove is pursued only to this sampling error."""


@dataclass(frozen=True)
class Task:
    limits: Limits
    share: float
    """The share to prove; 0 only judges the paper's list."""
    goal: float = 0
    exact: bool = True
    """Whether the list must have k accounts even if the last add nothing."""


@dataclass(frozen=True)
class Outcome:
    seeds: Ids
    pool_size: int
    """Of the pool that chose the seeds."""
    proof: Proof
    curve: Curve | None = None
    """A goal's list is measured as it is chosen."""
    goal_met: bool = False
    work_spent: bool = False


def improve(
    prover: Prover, task: Task, start: Candidate | None, preferred: Callable[[], Ids]
) -> Outcome:
    """`start` is the paper's list, where the paper applies. `preferred` breaks ties at the end."""
    pilot = prover.sampler.stream("pilot", "Choosing accounts", stop_at=task.limits.forced)
    pilot.take(1024)
    work = THOROUGH_WORK if task.share > 0.95 else STANDARD_WORK
    least = start.pool_size if start else 1024
    most = max(int(work / pilot.mean_size), least)
    first = _QUICK_SETS
    if task.share > 0.9:
        ample = min(_AMPLE_WORK / pilot.mean_size, _AMPLE_PER_ACCOUNT * len(task.limits.fees))
        first = max(int(ample), _STANDARD_SETS)
    size = min(max(first, least * (2 if task.share else 1)), most)

    round_ = 0
    while True:
        kept = start if start and (not task.share or size <= start.pool_size) else None
        outcome = _round(prover, task, round_, size, kept, preferred)
        growth, round_ = _growth(outcome.proof, task.share), round_ + 1
        if growth == 1 or size >= most or round_ == MOST_ROUNDS:
            return replace(outcome, work_spent=growth > 1)
        size = most if 1.5 * size * growth > most else int(size * growth)
        del outcome  # It holds the pool.


def _round(
    prover: Prover,
    task: Task,
    round_: int,
    size: int,
    kept: Candidate | None,
    preferred: Callable[[], Ids],
) -> Outcome:
    sampler, limits = prover.sampler, task.limits

    def draw(name: str) -> Index:
        # Every allowed list holds the forced accounts, so a set that meets one is settled.
        stage = f"Improving and proving the list on {size:,} samples"
        pool = sampler.stream(f"{name} {round_}", stage, stop_at=limits.forced).take(size)
        return Index.of(pool, sampler.population.size)

    if task.goal:
        curve, met = meet_goal(
            sampler, draw("goal"), limits, task.goal, f"reach {round_}", preferred
        )
        if met:
            limits = limits.like(curve.seeds)
        index = draw("ceiling")
        proof = prover.prove(index, limits, curve.seeds, best_list(index, limits), round_)
        return Outcome(curve.seeds, size, proof, curve, met)

    index = draw("ceiling")
    leader = best_list(index, limits)
    seeds = kept.seeds if kept else leader.seeds
    seeds = completed(seeds, sampler, limits, preferred, size, task.exact)
    return Outcome(
        seeds, kept.pool_size if kept else size, prover.prove(index, limits, seeds, leader, round_)
    )


def _growth(proof: Proof, wanted: float) -> float:
    """By how much to enlarge the pool, given that sampling error falls with its square root."""
    if proof.share >= wanted:
        return 1
    if not proof.share or not proof.share_on_pool:
        return _MOST_GROWTH if proof.index.size < _STANDARD_SETS else 1
    error, allowed = 1 - proof.share / proof.share_on_pool, 1 - wanted / proof.share_on_pool
    if allowed <= 0 and error <= _SETTLED:
        return 1
    aim = allowed if allowed > 0 else _SETTLED
    return float(np.clip(1.2 * (error / aim) ** 2, 2, _MOST_GROWTH))
