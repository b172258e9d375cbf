"""From a selected list to its result: the curve, the ceilings and the notes."""

from dataclasses import replace
from time import perf_counter

import numpy as np

from engine.algorithms import GREEDY_SHARE
from engine.assessment.reach import reach_curve
from engine.planning.aims import Aim, GoalAim
from engine.planning.choice import Selection
from engine.planning.improvement import Outcome
from engine.planning.notes import cut_short_note, notes_on, viral_note
from engine.planning.result import Goal, Result
from engine.planning.run import Run


def measure(run: Run, selection: Selection, started: float) -> Result:
    """`started` is the `perf_counter` at which the run began."""
    request, sampler, outcome, limits = (
        run.request,
        run.sampler,
        selection.outcome,
        selection.limits,
    )
    seeds, proof = outcome.seeds, outcome.proof
    chart = run.prover.chart(proof, limits, len(seeds))
    curve = outcome.curve or reach_curve(sampler, seeds, outcome.pool_size)
    ceilings, spends, by_spend = chart()
    result = Result(
        seeds=run.network.accounts.names(seeds),
        labels=run.labels(seeds),
        # A ceiling stays true when it is raised, and must not dip under an estimate's noise.
        curve=run.points(curve, np.maximum(ceilings, curve.reach)),
        audience=sampler.population.total,
        targeted=run.audience.weights is not None,
        proven_share=proof.share,
        ceiling=max(proof.ceiling, float(curve.reach[-1])),
        prove=float(request.prove),
        guarantee=None if outcome.method else GREEDY_SHARE - request.epsilon,
        included=len(run.limits.forced),
        budget=None if request.budget is None else float(request.budget),
        goal=_goal(run.aim, outcome),
        spend_ceilings=[
            {"spend": spend, "ceiling": ceiling}
            for spend, ceiling in zip(spends.tolist(), by_spend.tolist(), strict=True)
        ]
        or None,
        model=request.model,
        probabilities=request.probabilities,
        steps=int(request.steps) if request.steps else 1 if run.reactions else None,
        algorithm=None if selection.skipped else request.algorithm,
        algorithm_skipped=selection.skipped,
        chosen_by=selection.chosen_by,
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
    if selection.skipped == "memory":
        notes.insert(0, cut_short_note(request, run.footprint.budget))
    # The notes compare with all that the sampler could reach, which a forecast extends.
    return replace(result, audience=run.audience.total, notes=notes)


def _goal(aim: Aim, outcome: Outcome) -> Goal | None:
    if not isinstance(aim, GoalAim):
        return None
    if outcome.goal_met:
        return {"reach": aim.reach, "status": "met"}
    impossible = outcome.proof.ceiling < aim.reach
    return {"reach": aim.reach, "status": "impossible" if impossible else "missed"}
