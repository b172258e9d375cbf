"""Request in, result out: the calls that the command line, the workers and the API share."""

from dataclasses import replace
from time import perf_counter

import numpy as np

from engine.accounts import Accounts
from engine.arrays import Ids
from engine.assessment.explanation import explain
from engine.assessment.proof import Prover
from engine.assessment.reach import reach_curve
from engine.errors import InputError
from engine.network import Network
from engine.notes import delta_notes, notes_on
from engine.progress import Progress, silent
from engine.request import GREEDY_SHARE, Request
from engine.result import Goal, Result
from engine.run import Run, open_run
from engine.selection.coverage import Candidate
from engine.selection.dssa import dssa
from engine.selection.full_list import full_list
from engine.selection.improve import Outcome, Task, improve
from engine.selection.schedule import Schedule
from engine.selection.ssa import ssa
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
    start = _papers_list(run)
    selected = perf_counter()

    guarantee = GREEDY_SHARE - request.epsilon
    task = Task(
        run.limits,
        share=request.prove if start else max(request.prove, guarantee),
        goal=request.goal_reach(sampler.population.total),
        exact=request.budget is None and request.goal is None,
    )
    outcome = improve(prover, task, start, run.preferred)
    if not start:
        selected = perf_counter()

    seeds, proof = outcome.seeds, outcome.proof
    curve = outcome.curve or reach_curve(sampler, seeds, outcome.pool_size)
    ceilings, spends, by_spend = prover.chart(proof, run.limits, len(seeds))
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
        algorithm=request.algorithm if start else None,
        epsilon=float(request.epsilon),
        delta=run.delta,
        random_seed=sampler.random_seed,
        samples={"selection": outcome.pool_size, "total": sampler.sets_used},
        seconds={"select": selected - started, "total": perf_counter() - started},
        notes=[],
    )
    return replace(
        result, labels=_labels(run, seeds), notes=notes_on(result, request, outcome.work_spent)
    ), seeds


def _papers_list(run: Run) -> Candidate | None:
    """SSA or D-SSA. Their guarantee and their cap on samples hold only for a plain k."""
    request = run.request
    if request.budget is not None or request.goal is not None or not run.limits.optional.all():
        return None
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
    if run.request.explain:
        explanation, substitutes = explain(run, seeds, result.samples["selection"])
        named = np.concatenate([seeds, substitutes])
    return replace(
        result,
        explanation=explanation,
        labels=_labels(run, named),
        samples=result.samples | {"total": run.sampler.sets_used},
        seconds=result.seconds | {"total": perf_counter() - started},
        notes=[*run.chances.notes, *result.notes],
    )


def warm_up(explain: bool = True) -> None:
    """Compile the kernels, or load them from the cache, by planning on two accounts."""
    pair = Network(Accounts.named("ab"), np.array([0, 0, 1]), np.zeros(1, np.int32))
    request = Request(k=1, epsilon=0.5, prove=0.5, explain=explain, threads=1, random_seed=0)
    plan(pair, replace(request, probabilities="constant:0.5"), Terms(weights=np.ones(2)))
