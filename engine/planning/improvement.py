"""Choose again on ever larger pools, until the share asked for is proven or the work is spent."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from engine.algorithms.max_coverage import Candidate
from engine.assessment.proof import MOST_ROUNDS, Proof, Prover
from engine.assessment.reach import Curve
from engine.planning.aims import Aim, GoalAim, SizeAim
from engine.planning.goal import meet_goal
from engine.planning.result import ChosenBy
from engine.sampling.index import Index
from engine.sampling.pool import Pool
from engine.sampling.sampler import Sampler
from engine.selection.constraints import Limits
from engine.selection.contenders import index_for
from engine.selection.fill_to_k import completed
from engine.selection.greedy_swap import best_list
from engine.utils.arrays import Ids
from engine.utils.memory import OutOfRoom

STANDARD_WORK = 1 << 25
"""The most members in one pool, for a share up to 95%."""
_MORE = 4
"""So many times as much for a higher share, and again up to so many times for a large network."""
_PICKS_A_MEMBER = 4
"""Sets that are stopped, or dense with links, cost more than their members. So many picks count
as one."""
_FEWEST_SETS = 256

_QUICK_SETS = 1 << 15
_STANDARD_SETS = 1 << 17
_AMPLE_WORK = 1 << 22
_AMPLE_PER_ACCOUNT = 100
_AMPLE_PER_SEED = 250
"""A smaller first pool might prove the share, but would leave a percent of reach unused. Greedy
loses about 0.5% to noise on a pool of which it covers so many sets for each seed."""
_LIKELY_GAP = 0.015
"""How far above a good list the bound tends to stay."""
_MOST_GROWTH = 12
_SETTLED = 0.015
"""A share that no number of samples could prove is pursued only to this sampling error."""


@dataclass(frozen=True)
class Task:
    aim: Aim
    limits: Limits
    share: float
    """The share to prove; 0 only judges the paper's list."""
    link_count: int
    rival: Ids | None = None
    """A list found without samples. Where reach is exact, it is taken if it is no worse."""


@dataclass(frozen=True)
class Outcome:
    seeds: Ids
    pool_size: int
    """Of the pool that chose the seeds."""
    proof: Proof
    method: ChosenBy | None
    """None where the seeds are those of the `start`."""
    curve: Curve | None = None
    """A goal's list is measured as it is chosen."""
    goal_met: bool = False
    spent: Literal["work", "memory", ""] = ""
    """The budget that ended the rounds early."""


def improve(
    prover: Prover, task: Task, start: Candidate | None, preferred: Callable[[], Ids]
) -> Outcome:
    """`start` is the paper's list, where the paper applies. `preferred` breaks ties at the end."""
    pilot = prover.sampler.stream("pilot", "Choosing accounts", stop_at=task.limits.forced).survey()
    cost = max(pilot.mean_size, pilot.mean_work / _PICKS_A_MEMBER)
    work = min(max(STANDARD_WORK, _MORE * task.link_count), _MORE * STANDARD_WORK)
    work *= _MORE if task.share > 0.95 else 1
    least = start.pool_size if start else 1024 if 1024 * cost < _AMPLE_WORK else _FEWEST_SETS
    workable = max(int(work / cost), least)
    most = int(min(workable, pilot.most_sets()))
    first = _first_size(prover, task, start, cost)
    size = min(max(first, least * (2 if task.share else 1)), most)

    for round_ in range(MOST_ROUNDS):
        if size < _FEWEST_SETS:
            break
        kept = start if start and (not task.share or size <= start.pool_size) else None
        try:
            if isinstance(task.aim, GoalAim):
                outcome = _meet(prover, task.limits, task.aim.reach, round_, size, preferred)
            else:
                outcome = _maximise(prover, task, round_, size, kept, preferred)
        except OutOfRoom:  # The pilot misjudged the sets.
            size = most = size // 2
            continue
        growth = _growth(outcome.proof, task.share)
        if growth == 1:
            return outcome
        if size >= most or round_ == MOST_ROUNDS - 1:
            return replace(outcome, spent="memory" if most < workable else "work")
        size = most if 1.5 * size * growth > most else int(size * growth)
        del outcome  # It holds the pool.
    raise OutOfRoom


def _first_size(prover: Prover, task: Task, start: Candidate | None, cost: float) -> int:
    """A pool that should give a good list and prove it in one round."""

    def proving(reached: float) -> float:
        """For a list that reaches this share of the audience."""
        return (
            (prover.error_scale() / (1 - task.share - _LIKELY_GAP)) ** 2 * (1 - reached) / reached
        )

    # A walk that ends at a sure seed is kept as one member, but may be a long one.
    quick = min(_QUICK_SETS, _AMPLE_WORK / cost) if task.limits.sure else _QUICK_SETS
    if task.share <= 0.9:
        return int(quick)
    ample = min(_AMPLE_WORK / cost, _AMPLE_PER_ACCOUNT * len(task.limits.fees))
    if task.share <= 0.95 and start:
        reached = start.covered / start.pool_size
        choosing = _AMPLE_PER_SEED * len(start.seeds) / reached
        ample = min(ample, max(choosing, proving(reached)))
    elif task.share <= 0.95 and task.limits.sure:
        sure = prover.sampler.stream("sure share", "Choosing accounts", stop_at=task.limits.forced)
        hits = sum(map(sure.hit_count, sure.portions(8192, _AMPLE_WORK)))
        return int(max(proving((hits + 1) / (sure.sets_seen + 2)), quick))
    return max(int(ample), _STANDARD_SETS)


def _maximise(
    prover: Prover,
    task: Task,
    round_: int,
    size: int,
    kept: Candidate | None,
    preferred: Callable[[], Ids],
) -> Outcome:
    """One round for a size or a budget. A `kept` list is only proven."""
    sampler, limits = prover.sampler, task.limits

    def whole(seeds: Ids) -> Ids:
        return completed(seeds, sampler, limits, preferred, size, isinstance(task.aim, SizeAim))

    index = index_for(_pool(sampler, limits, f"ceiling {round_}", size), limits)
    leader = best_list(index, limits)
    method: ChosenBy | None = None if kept else "greedy-swap"
    seeds = whole(kept.seeds if kept else leader.seeds)
    if (exact_reach := sampler.population.exact_reach) and task.rival is not None:
        rival = whole(task.rival)
        if exact_reach(rival)[-1] >= exact_reach(seeds)[-1]:
            seeds, method = rival, "exact-greedy"
    proof = prover.prove(index, limits, seeds, leader, round_)
    return Outcome(seeds, kept.pool_size if kept else size, proof, method)


def _meet(
    prover: Prover,
    limits: Limits,
    goal: float,
    round_: int,
    size: int,
    preferred: Callable[[], Ids],
) -> Outcome:
    """One round for a goal. A list that meets it is proven against those of its cost or size."""
    sampler = prover.sampler
    curve, met = meet_goal(
        sampler,
        Index.of(_pool(sampler, limits, f"goal {round_}", size), sampler.population.size),
        limits,
        goal,
        f"reach {round_}",
        preferred,
    )
    if met:
        limits = limits.like(curve.seeds)
    index = index_for(_pool(sampler, limits, f"ceiling {round_}", size), limits)
    proof = prover.prove(index, limits, curve.seeds, best_list(index, limits), round_)
    return Outcome(curve.seeds, size, proof, "goal-search", curve, met)


def _pool(sampler: Sampler, limits: Limits, name: str, size: int) -> Pool:
    # Every allowed list holds the forced accounts, so a set that meets one is settled.
    stage = f"Improving and proving the list on {size:,} samples"
    return sampler.stream(name, stage, stop_at=limits.forced).take(size)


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
