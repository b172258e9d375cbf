"""The stages that choose a run's list: the paper's stop, then improvement and proof."""

from dataclasses import dataclass, replace
from time import perf_counter

import numpy as np

from engine.algorithms import GREEDY_SHARE
from engine.algorithms.dssa import dssa
from engine.algorithms.full_list import full_list
from engine.algorithms.max_coverage import Candidate
from engine.algorithms.sample_sizes import Schedule
from engine.algorithms.ssa import ssa
from engine.assessment.proof import Prover
from engine.assessment.reach import reach_curve
from engine.planning.improvement import Outcome, Task, improve
from engine.planning.notes import cut_short_note, notes_on, viral_note
from engine.planning.result import Goal, Result
from engine.planning.run import Run
from engine.selection.constraints import Limits
from engine.selection.sure_seeds import with_sure_seeds
from engine.utils.arrays import Ids
from engine.utils.memory import OutOfRoom

_ALGORITHMS = {"dssa": dssa, "ssa": ssa}


@dataclass(frozen=True)
class Selection:
    task: Task
    start: Candidate | None
    """The paper's list, where the paper applies."""
    outcome: Outcome
    selected: float
    """When the paper's algorithm stopped or, without it, when the list was final."""
    cut_short: bool
    """Whether the paper's algorithm ran out of memory."""


def select(run: Run) -> Selection:
    request, sampler = run.request, run.sampler
    limits, start, cut_short = run.limits, None, False
    if not sampler.population.exact_reach:
        limits = with_sure_seeds(sampler, run.network, limits)
    if _paper_applies(run, limits):
        try:
            start = _papers_list(run)
        except OutOfRoom:
            cut_short = True
    stopped = perf_counter()

    task = Task(
        limits,
        share=request.prove if start else max(request.prove, GREEDY_SHARE - request.epsilon),
        link_count=run.network.link_count,
        goal=run.goal,
        exact=request.budget is None and request.goal is None,
        rival=run.reactions.greedy_list if run.reactions else None,
    )
    outcome = improve(prover_of(run), task, start, run.preferred)
    return Selection(task, start, outcome, stopped if start else perf_counter(), cut_short)


def choose(run: Run, started: float) -> tuple[Result, Ids]:
    """Select a list, and measure it."""
    request, sampler, prover, selection = run.request, run.sampler, prover_of(run), select(run)
    task, start, outcome = selection.task, selection.start, selection.outcome
    limits, guarantee = task.limits, GREEDY_SHARE - request.epsilon
    seeds, proof = outcome.seeds, outcome.proof
    curve = outcome.curve or reach_curve(sampler, seeds, outcome.pool_size)
    ceilings, spends, by_spend = prover.chart(proof, limits, len(seeds))
    result = Result(
        seeds=run.network.accounts.names(seeds),
        # A ceiling stays true when it is raised, and must not dip under an estimate's noise.
        curve=run.points(curve, np.maximum(ceilings, curve.reach)),
        audience=sampler.population.total,
        targeted=run.audience.weights is not None,
        proven_share=proof.share,
        ceiling=max(proof.ceiling, float(curve.reach[-1])),
        prove=float(request.prove),
        guarantee=guarantee if start and seeds is start.seeds else None,
        included=len(run.limits.forced),
        budget=None if request.budget is None else float(request.budget),
        goal=_goal(task, outcome),
        spend_ceilings=[
            {"spend": spend, "ceiling": ceiling}
            for spend, ceiling in zip(spends.tolist(), by_spend.tolist(), strict=True)
        ]
        or None,
        model=request.model,
        probabilities=request.probabilities,
        steps=int(request.steps) if request.steps else 1 if run.reactions else None,
        algorithm=request.algorithm if start else None,
        epsilon=float(request.epsilon),
        delta=run.delta,
        random_seed=sampler.random_seed,
        samples={"selection": outcome.pool_size, "total": sampler.sets_used},
        seconds={"select": selection.selected - started, "total": perf_counter() - started},
        notes=[],
    )
    notes = notes_on(result, request, outcome.spent, run.footprint.budget)
    if limits.sure:
        notes.append(viral_note(run.network.accounts.shown(limits.forced[-limits.sure :])))
    if selection.cut_short:
        notes.insert(0, cut_short_note(request, run.footprint.budget))
    # The notes compare with all that the sampler could reach, which a forecast extends.
    labels = labels_of(run, seeds)
    return replace(result, audience=run.audience.total, labels=labels, notes=notes), seeds


def _paper_applies(run: Run, limits: Limits) -> bool:
    """The guarantee of SSA and D-SSA, and their cap on samples, hold only for a plain k."""
    plain = run.request.budget is None and run.request.goal is None
    return plain and bool(limits.optional[: run.audience.size].all())


def _papers_list(run: Run) -> Candidate:
    request = run.request
    schedule = Schedule(run.sampler.population, run.limits.k, request.epsilon, run.delta)
    stops = _ALGORITHMS[request.algorithm](run.sampler, schedule)
    if run.reactions:  # Few accounts draw anyone, so no larger pool would lengthen a short list.
        first = next(stops)
        return replace(first, seeds=run.limits.fill(first.seeds, run.preferred()))
    return full_list(stops, run.sampler, run.limits, run.preferred)


def prover_of(run: Run) -> Prover:
    # With fees the ceiling settles more slowly, and passes are cheaper than the samples they save.
    passes = (60 if run.request.prove > 0.95 else 30) * (2 if run.limits.fees.any() else 1)
    return Prover(run.sampler, run.delta, passes)


def _goal(task: Task, outcome: Outcome) -> Goal | None:
    if not task.goal:
        return None
    if outcome.goal_met:
        return {"reach": task.goal, "status": "met"}
    return {
        "reach": task.goal,
        "status": "impossible" if outcome.proof.ceiling < task.goal else "missed",
    }


def labels_of(run: Run, ids: Ids) -> dict[str, str] | None:
    accounts = run.network.accounts
    pairs = zip(accounts.names(ids), accounts.labels(ids), strict=True)
    return {name: label for name, label in pairs if label and label != name} or None
