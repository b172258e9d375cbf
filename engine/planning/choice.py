"""Selects a run's list, in the way that its aim calls for."""

from dataclasses import dataclass, replace
from time import perf_counter

from engine.algorithms import GREEDY_SHARE
from engine.algorithms.dssa import dssa
from engine.algorithms.full_list import full_list
from engine.algorithms.max_coverage import Candidate
from engine.algorithms.sample_sizes import Schedule
from engine.algorithms.ssa import ssa
from engine.planning.aims import BudgetAim, GoalAim, SizeAim
from engine.planning.improvement import Outcome, Task, improve
from engine.planning.result import ChosenBy, WhySkipped
from engine.planning.run import Run
from engine.selection.constraints import Limits
from engine.selection.sure_seeds import with_sure_seeds
from engine.utils.memory import OutOfRoom

_ALGORITHMS = {"dssa": dssa, "ssa": ssa}


@dataclass(frozen=True)
class Selection:
    limits: Limits
    """The campaign's, with any sure seeds."""
    outcome: Outcome
    chosen_by: ChosenBy
    skipped: WhySkipped | None
    """Why the paper's algorithm gave no list, if it gave none."""
    selected: float
    """When the paper's algorithm stopped or, without it, when the list was final."""


def select(run: Run) -> Selection:
    """Choose a list and prove it. The paper's guarantee and cap hold only for a plain size."""
    limits = run.limits
    if not run.sampler.population.exact_reach:
        limits = with_sure_seeds(run.sampler, run.network, limits)
    match run.aim:
        case SizeAim():
            return _for_size(run, limits)
        case BudgetAim():
            return _without_paper(run, limits, "budget")
        case GoalAim():
            return _without_paper(run, limits, "goal")


def _for_size(run: Run, limits: Limits) -> Selection:
    if not run.limits.optional[: run.audience.size].all():
        return _without_paper(run, limits, "constraints")
    if limits.sure:
        return _without_paper(run, limits, "viral")
    try:
        start = _papers_list(run)
    except OutOfRoom:
        return _without_paper(run, limits, "memory")
    stopped = perf_counter()
    outcome = improve(run.prover, _task(run, limits, run.request.prove), start, run.preferred)
    return Selection(limits, outcome, outcome.method or _paper(run), None, stopped)


def _without_paper(run: Run, limits: Limits, why: WhySkipped) -> Selection:
    """The proof must then give at least what the paper would have guaranteed."""
    share = max(run.request.prove, GREEDY_SHARE - run.request.epsilon)
    outcome = improve(run.prover, _task(run, limits, share), None, run.preferred)
    assert outcome.method
    return Selection(limits, outcome, outcome.method, why, perf_counter())


def _task(run: Run, limits: Limits, share: float) -> Task:
    rival = run.reactions.greedy_list if run.reactions else None
    return Task(run.aim, limits, share, run.network.link_count, rival)


def _paper(run: Run) -> ChosenBy:
    return "ssa" if run.request.algorithm == "ssa" else "dssa"


def _papers_list(run: Run) -> Candidate:
    request = run.request
    schedule = Schedule(run.sampler.population, run.limits.k, request.epsilon, run.delta)
    stops = _ALGORITHMS[request.algorithm](run.sampler, schedule)
    if run.reactions:  # Few accounts draw anyone, so no larger pool would lengthen a short list.
        first = next(stops)
        return replace(first, seeds=run.limits.fill(first.seeds, run.preferred()))
    return full_list(stops, run.sampler, run.limits, run.preferred)
