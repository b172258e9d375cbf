"""Request in, result out: the calls that the command line, the workers and the API share."""

from contextlib import suppress
from dataclasses import replace
from time import perf_counter

import numpy as np

from engine.accounts import Accounts
from engine.arrays import Ids
from engine.assessment.explanation import explain
from engine.assessment.proof import Prover
from engine.assessment.reach import reach_curve
from engine.errors import InputError
from engine.memory import OutOfRoom
from engine.network import Network
from engine.notes import cut_short_note, delta_notes, notes_on, unexplained_note, viral_note
from engine.progress import Progress, silent
from engine.request import GREEDY_SHARE, Request
from engine.result import Goal, Result
from engine.run import Run, open_run
from engine.selection.coverage import Candidate
from engine.selection.dssa import dssa
from engine.selection.full_list import full_list
from engine.selection.improve import Outcome, Task, improve
from engine.selection.limits import Limits
from engine.selection.schedule import Schedule
from engine.selection.ssa import ssa
from engine.selection.sure_seeds import with_sure_seeds
from engine.terms import Terms

_ALGORITHMS = {"dssa": dssa, "ssa": ssa}


def plan(
    network: Network, request: Request, terms: Terms = Terms(), progress: Progress = silent
) -> Result:
    """Choose a list, prove how good it is, and measure its reach."""
    started = perf_counter()
    with open_run(network, request, terms, progress) as run:
        result, seeds = _choose(run, started)
        return _finish(run, result, seeds, started)


def score(
    network: Network,
    seeds: Ids,
    request: Request,
    terms: Terms = Terms(),
    progress: Progress = silent,
) -> Result:
    """Judge a given list, with ours of the same cost (or, without fees, size) in `ours`.

    The request's k, budget and goal, and the terms' lists, play no part.
    """
    started, notes = perf_counter(), []
    seeds = np.array(list(dict.fromkeys(seeds.tolist())), np.int32)
    if not len(seeds):
        raise InputError("The list names no account of the network.", field="list")
    fees = terms.fees
    if fees is not None and (unpriced := int(np.isnan(fees[seeds]).sum())):
        notes.append(
            f"No fee is given for {unpriced:,} on the list, so ours has its size, not its cost."
        )
        fees = None
    budget = None if fees is None else float(fees[seeds].sum())
    request = replace(request, k=len(seeds) if fees is None else None, budget=budget, goal=None)

    with open_run(network, request, Terms(weights=terms.weights, fees=fees), progress) as run:
        ours, _ = _choose(run, started)
        assert ours.ceiling is not None
        curve = reach_curve(run.sampler, seeds, ours.samples["selection"], "given reach")
        floor = _prover(run).floor(
            seeds, max(2 * ours.samples["selection"], 1 << 16), "given floor"
        )
        given = replace(
            ours,
            seeds=network.accounts.names(seeds),
            curve=run.points(curve),
            proven_share=min(floor / ours.ceiling, 1.0),
            guarantee=None,
            spend_ceilings=None,
            notes=notes + delta_notes(request),
            ours=ours,
        )
        return _finish(run, given, seeds, started)


def _choose(run: Run, started: float) -> tuple[Result, Ids]:
    request, sampler, prover = run.request, run.sampler, _prover(run)
    limits, start, cut_short = with_sure_seeds(sampler, run.network, run.limits), None, False
    if _paper_applies(request, limits):
        try:
            start = _papers_list(run)
        except OutOfRoom:
            cut_short = True
    selected = perf_counter()

    guarantee = GREEDY_SHARE - request.epsilon
    task = Task(
        limits,
        share=request.prove if start else max(request.prove, guarantee),
        link_count=run.network.link_count,
        goal=request.goal_reach(sampler.population.total),
        exact=request.budget is None and request.goal is None,
    )
    outcome = improve(prover, task, start, run.preferred)
    if not start:
        selected = perf_counter()

    seeds, proof = outcome.seeds, outcome.proof
    curve = outcome.curve or reach_curve(sampler, seeds, outcome.pool_size)
    ceilings, spends, by_spend = prover.chart(proof, limits, len(seeds))
    result = Result(
        seeds=run.network.accounts.names(seeds),
        # A ceiling stays true when it is raised, and must not dip under an estimate's noise.
        curve=run.points(curve, np.maximum(ceilings, curve.reach)),
        audience=sampler.population.total,
        targeted=sampler.population.weights is not None,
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
        steps=None if request.steps is None else int(request.steps),
        algorithm=request.algorithm if start else None,
        epsilon=float(request.epsilon),
        delta=run.delta,
        random_seed=sampler.random_seed,
        samples={"selection": outcome.pool_size, "total": sampler.sets_used},
        seconds={"select": selected - started, "total": perf_counter() - started},
        notes=[],
    )
    notes = notes_on(result, request, outcome.spent, run.footprint.budget)
    if limits.sure:
        notes.append(viral_note(run.network.accounts.shown(limits.forced[-limits.sure :])))
    if cut_short:
        notes.insert(0, cut_short_note(request, run.footprint.budget))
    return replace(result, labels=_labels(run, seeds), notes=notes), seeds


def _paper_applies(request: Request, limits: Limits) -> bool:
    """The guarantee of SSA and D-SSA, and their cap on samples, hold only for a plain k."""
    return request.budget is None and request.goal is None and bool(limits.optional.all())


def _papers_list(run: Run) -> Candidate:
    request = run.request
    schedule = Schedule(run.sampler.population, run.limits.k, request.epsilon, run.delta)
    stops = _ALGORITHMS[request.algorithm](run.sampler, schedule)
    return full_list(stops, run.sampler, run.limits, run.preferred)


def _prover(run: Run) -> Prover:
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


def _labels(run: Run, ids: Ids) -> dict[str, str] | None:
    accounts = run.network.accounts
    pairs = zip(accounts.names(ids), accounts.labels(ids), strict=True)
    return {name: label for name, label in pairs if label and label != name} or None


def _finish(run: Run, result: Result, seeds: Ids, started: float) -> Result:
    explanation, named = None, seeds
    if run.footprint.explains:
        with suppress(OutOfRoom):
            explanation, substitutes = explain(run, seeds, result.samples["selection"])
            named = np.concatenate([seeds, substitutes])
    omitted = [unexplained_note()] if run.request.explain and not explanation else []
    return replace(
        result,
        explanation=explanation,
        labels=_labels(run, named),
        samples=result.samples | {"total": run.sampler.sets_used},
        seconds=result.seconds | {"total": perf_counter() - started},
        notes=[*run.chances.notes, *result.notes, *omitted],
    )


def warm_up(explain: bool = True) -> None:
    """Compile the kernels, or load them from the cache, by small runs that use them all."""
    size = 12
    sources = (np.arange(size)[:, None] + [1, 3]).ravel() % size
    ring = Network(
        Accounts.named(map(str, range(size))),
        np.arange(0, 2 * size + 1, 2),
        np.sort(sources.reshape(-1, 2)).ravel().astype(np.int32),
    )
    request = Request(k=3, epsilon=0.5, prove=0, threads=1, random_seed=0)
    plan(ring, replace(request, explain=explain))
    plan(
        ring,
        replace(request, budget=4),
        Terms(weights=np.ones(size), fees=np.linspace(1, size, size)),
    )
