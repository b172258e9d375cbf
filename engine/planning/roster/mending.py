"""The least change that makes a held list allowed and whole again, and the best list beside it."""

from dataclasses import replace

import numpy as np

from engine.assessment.goal_check import standing
from engine.planning.aims import GoalAim, SizeAim
from engine.planning.goal import meet_goal
from engine.planning.run import Run
from engine.sampling.index import Index
from engine.selection.constraints import Limits
from engine.selection.fill_to_k import completed
from engine.selection.greedy_swap import best_list
from engine.selection.sure_seeds import with_sure_seeds
from engine.utils.arrays import Ids

_WORK = 1 << 23
"""The picks spent on one pool. Nothing is proven here, so one pool is all that a list takes."""
_FEWEST_SETS, _MOST_SETS = 1 << 15, 1 << 21
_SETS_AN_ACCOUNT = 200


def kept_of(run: Run, held: Ids) -> Ids:
    """The held accounts that are still allowed, with any that must be added, in the held order.

    Where they no longer fit into k or the budget, those that add least go.
    """
    limits = run.limits
    free = held[limits.optional[held]]
    if len(free) > limits.places or limits.cost(free) > limits.money:
        members = np.zeros_like(limits.optional)
        members[free] = True
        among = replace(limits, optional=members)
        free = among.fill(best_list(_pool(run, among, "trim"), among).seeds, free)
    return _in_order_of(held, np.union1d(limits.forced, free))


def refilled(run: Run, kept: Ids) -> Ids:
    """An allowed list with the best accounts that fit into what it leaves of k and the budget."""
    if isinstance(aim := run.aim, GoalAim) and standing(run.sampler, kept, aim.reach) == "met":
        return kept
    optional = run.limits.optional.copy()
    optional[kept] = False
    limits = replace(run.limits, forced=kept, optional=optional)
    if not limits.places or not len(limits.affordable):
        return kept
    return _in_order_of(kept, _best(run, limits, "refill"))


def replanned(run: Run) -> Ids:
    """The best list that can be found with only the run's own limits."""
    limits = run.limits
    if not limits.places or not len(limits.affordable):
        return limits.forced
    return _best(run, limits, "re-plan")


def _best(run: Run, limits: Limits, name: str) -> Ids:
    sampler = run.sampler
    if not sampler.population.exact_reach:
        limits = with_sure_seeds(sampler, run.network, limits)
    index = _pool(run, limits, name)
    if isinstance(aim := run.aim, GoalAim):
        return meet_goal(sampler, index, limits, aim.reach, name, run.preferred)[0].seeds
    seeds = best_list(index, limits).seeds
    return completed(seeds, sampler, limits, run.preferred, index.size, isinstance(aim, SizeAim))


def _pool(run: Run, limits: Limits, name: str) -> Index:
    population = run.sampler.population
    stream = run.sampler.stream(name, "Looking for replacements", stop_at=limits.forced).survey()
    size = min(_WORK / stream.mean_work, _MOST_SETS, _SETS_AN_ACCOUNT * population.size)
    return Index.of(
        stream.take(int(min(max(size, _FEWEST_SETS), stream.most_sets()))), population.size
    )


def _in_order_of(first: Ids, accounts: Ids) -> Ids:
    """The accounts, led by those that are in `first`, in its order."""
    ordered = [first[np.isin(first, accounts)], accounts[~np.isin(accounts, first)]]
    return np.concatenate(ordered).astype(np.int32)
