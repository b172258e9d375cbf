"""Request in, result out: the calls that the command line, the workers and the API share."""

from contextlib import suppress
from dataclasses import replace
from time import perf_counter

import numpy as np

from engine.assessment.reach import Curve, reach_curve
from engine.audience.coverage import unlinked_notes
from engine.network.graph import Network
from engine.planning.choice import select
from engine.planning.doubts import spread_notes
from engine.planning.explanation import explain
from engine.planning.forecasting.backtest import recent_backtest
from engine.planning.forecasting.figures import forecast_of
from engine.planning.heads import heads_of
from engine.planning.measurement import measure
from engine.planning.notes import (
    delta_notes,
    forecast_notes,
    times_note,
    unexplained_note,
)
from engine.planning.request import Request
from engine.planning.result import Result
from engine.planning.run import Run, open_run
from engine.planning.scoring import match
from engine.planning.terms import Terms
from engine.utils.arrays import Ids
from engine.utils.errors import InputError
from engine.utils.memory import OutOfRoom
from engine.utils.progress import Progress, silent


def plan(
    network: Network, request: Request, terms: Terms = Terms(), progress: Progress = silent
) -> Result:
    """Choose a list, prove how good it is, and measure its reach.

    `request` has the campaign's settings, and `terms` what it says of particular accounts.
    `progress` is told each stage, and may raise `Cancelled`. The method is that of Nguyen, Thai
    and Dinh, "Stop-and-Stare", followed by the proof in `docs/maintainer/proof.md`.
    """
    started = perf_counter()
    with open_run(network, request, terms, progress) as run:
        result, seeds = _choose(run, started)
        return _finish(run, _with_forecast(run, network, result, seeds), seeds, started)


def score(
    network: Network,
    seeds: Ids,
    request: Request,
    terms: Terms = Terms(),
    progress: Progress = silent,
) -> Result:
    """Judge a given list, with ours of the same cost (or, without fees, size) in `ours`.

    `seeds` are accounts of the network. The other arguments are those of `plan`, but the
    request's k, budget and goal play no part. Our list keeps to the terms, and the given one is
    measured whole whether it does or not. Its proven share is of the best list that they allow.
    """
    started = perf_counter()
    seeds = np.array(list(dict.fromkeys(seeds.tolist())), np.int32)
    if not len(seeds):
        raise InputError("The list names no account of the network.", field="list")
    matched = match(network.accounts, seeds, request, terms)
    with open_run(network, matched.request, matched.terms, progress) as run:
        ours, our_seeds = _choose(run, started)
        if run.reactions:
            ours = replace(ours, forecast=forecast_of(run.reactions, our_seeds, given=False))
        ours = replace(ours, heads=heads_of(run, ours, our_seeds))
        assert ours.ceiling is not None
        curve = reach_curve(run.sampler, seeds, ours.samples["selection"], "given reach")
        if run.reactions and run.sampler.population.exact_reach:
            curve = Curve(seeds, *[run.reactions.reach_of_given(seeds)] * 3)
        floor = run.prover.floor(seeds, max(2 * ours.samples["selection"], 1 << 16), "given floor")
        points = run.points(curve)
        if ours.budget is None:  # If there are fees at all, one of the list's is not known.
            points = [replace(point, cost=None) for point in points]
        given = replace(
            ours,
            seeds=network.accounts.names(seeds),
            curve=points,
            proven_share=min(floor / ours.ceiling, 1.0),
            guarantee=None,
            included=0,
            chosen_by="user",
            spend_ceilings=None,
            notes=matched.notes + delta_notes(request),
            ours=ours,
        )
        return _finish(run, _with_forecast(run, network, given, seeds), seeds, started)


def _choose(run: Run, started: float) -> tuple[Result, Ids]:
    """The pool that chose the list is freed on return, which leaves room for an explanation."""
    selection = select(run)
    return measure(run, selection, started), selection.outcome.seeds


def _with_forecast(run: Run, network: Network, result: Result, seeds: Ids) -> Result:
    """Add the forecast and its backtest or, under another rule, say if there could be one."""
    if not run.reactions:
        hint = [times_note(network.activity)] if network.activity else []
        return replace(result, notes=result.notes + hint)
    result = replace(
        result,
        forecast=forecast_of(run.reactions, seeds, given=result.ours is not None),
        backtest=recent_backtest(run.reactions.forecaster, run.request, run.sampler.progress),
    )
    return replace(result, notes=forecast_notes(result) + result.notes)


def _finish(run: Run, result: Result, seeds: Ids, started: float) -> Result:
    explanation, named = None, seeds
    if run.footprint.explains:
        with suppress(OutOfRoom):
            explanation, substitutes = explain(run, seeds, result.samples["selection"])
            named = np.concatenate([seeds, substitutes])
    omitted = [unexplained_note()] if run.request.explain and not explanation else []
    result = replace(result, explanation=explanation)
    result = replace(result, heads=heads_of(run, result, seeds))
    doubts = spread_notes(result, has_links=run.network.link_count > 0)
    if not (doubts or run.reactions):
        doubts = unlinked_notes(run.network, run.audience.weights)
    return replace(
        result,
        labels=run.labels(named),
        samples=result.samples | {"total": run.sampler.sets_used},
        seconds=result.seconds | {"total": perf_counter() - started},
        notes=[*doubts, *run.chances.notes, *result.notes, *omitted],
    )
