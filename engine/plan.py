"""Request in, result out: the one call that the command line and the workers share."""

import secrets
from time import perf_counter

import numpy as np

from engine.accounts import Accounts
from engine.arrays import Floats
from engine.assessment.reach import reach_curve
from engine.errors import InputError
from engine.network import Network
from engine.probabilities import Rule, assign
from engine.progress import Progress, silent
from engine.request import GREEDY_SHARE, MOST_DELTA, Request
from engine.result import Point, Result
from engine.sampling.sampler import Population, Sampler, available_cores
from engine.sampling.tables import build_tables
from engine.selection.dssa import dssa
from engine.selection.full_list import full_list
from engine.selection.schedule import Schedule
from engine.selection.ssa import ssa

_ALGORITHMS = {"dssa": dssa, "ssa": ssa}


def plan(
    network: Network, request: Request, weights: Floats | None = None, progress: Progress = silent
) -> Result:
    """Choose `request.k` seeds and measure their reach, in `weights` if there are any."""
    started = perf_counter()
    request.check_size(network.account_count)
    population = _population(network, weights)
    random_seed = secrets.randbelow(2**31) if request.random_seed is None else request.random_seed
    delta = min(request.delta or 1 / population.size, MOST_DELTA)
    schedule = Schedule(population, int(request.k), request.epsilon, delta)

    progress("Preparing the network", None)
    chances = assign(network, Rule.parse(request.probabilities), request.model)
    tables = build_tables(network, chances, request.model, population.weights)
    threads = request.threads or available_cores()
    with Sampler(tables, population, random_seed, threads, progress) as sampler:
        stops = _ALGORITHMS[request.algorithm](sampler, schedule)
        chosen = full_list(stops, sampler, network, schedule.k)
        selected = perf_counter()
        del stops  # It holds the pool.
        curve = reach_curve(sampler, chosen.seeds)

    notes = [*chances.notes, *_exhaustion_note(curve, population)]
    if request.delta is not None and request.delta > MOST_DELTA:
        notes.append(f"Delta (δ) was lowered from {request.delta} to its limit of {MOST_DELTA}.")
    return Result(
        seeds=network.accounts.names(chosen.seeds),
        curve=curve,
        audience=population.total,
        targeted=weights is not None,
        proven_share=GREEDY_SHARE - request.epsilon,
        model=request.model,
        probabilities=request.probabilities,
        algorithm=request.algorithm,
        epsilon=float(request.epsilon),
        delta=float(delta),
        random_seed=int(random_seed),
        samples={"selection": chosen.pool_size, "total": sampler.sets_used},
        seconds={"select": selected - started, "total": perf_counter() - started},
        notes=notes,
    )


def warm_up() -> None:
    """Compile every kernel, or load it from the cache, by planning on two accounts."""
    pair = Network(Accounts.named("ab"), np.array([0, 0, 1]), np.zeros(1, np.int32))
    plan(pair, Request(k=1, epsilon=0.5, threads=1), weights=np.ones(2))


def _population(network: Network, weights: Floats | None) -> Population:
    if weights is None:
        return Population(network.account_count)
    weights = np.asarray(weights, np.float64)
    if (weights < 0).any() or not 0 < weights.sum() < np.inf:
        raise InputError(
            "Weights must be finite and not negative, and at least one account in the network "
            "needs a weight above 0.",
            field="weights",
        )
    return Population(network.account_count, weights)


def _exhaustion_note(curve: list[Point], population: Population) -> list[str]:
    if len(curve) < 2 or curve[-2].reach < population.total:
        return []
    enough = next(point.k for point in curve if point.reach >= population.total)
    leaders = "first account" if enough == 1 else f"first {enough:,} accounts"
    return [
        f"The audience is exhausted: the {leaders} reached it in every fresh sample, "
        "so the rest of the list adds nothing measurable."
    ]
