"""What every stage of one run shares."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.assessment.proof import Prover
from engine.assessment.reach import Curve
from engine.network.graph import Network
from engine.network.probabilities import Chances, Rule, assign
from engine.planning.aims import Aim, aim_of
from engine.planning.checks import check
from engine.planning.footprint import Footprint, footprint_of
from engine.planning.forecasting.forecaster import Forecaster
from engine.planning.forecasting.reaction_network import ReactionNetwork
from engine.planning.request import MOST_DELTA, Request
from engine.planning.result import Point
from engine.planning.terms import Terms
from engine.sampling.grower import available_cores
from engine.sampling.population import Population, SureLinks
from engine.sampling.sampler import Sampler
from engine.sampling.tables import build_tables
from engine.selection.constraints import Limits
from engine.utils.arrays import Floats, Ids
from engine.utils.progress import Progress


@dataclass(frozen=True)
class Run:
    network: Network
    request: Request
    limits: Limits
    has_fees: bool
    chances: Chances
    sampler: Sampler
    delta: float
    footprint: Footprint
    audience: Population
    """Who counts. Under a forecast the sampler's population differs, as its network does."""
    reactions: ReactionNetwork | None
    """Under a forecast, what `network` and the sampler's population come from."""

    @property
    def aim(self) -> Aim:
        return aim_of(self.request, self.audience.total)

    @property
    def prover(self) -> Prover:
        # With fees the ceiling settles more slowly, and passes cost less than the samples saved.
        passes = (60 if self.request.prove > 0.95 else 30) * (2 if self.limits.fees.any() else 1)
        return Prover(self.sampler, self.delta, passes)

    @cached_property
    def best_linked(self) -> Ids:
        return np.argsort(-self.network.out_degrees(), kind="stable").astype(np.int32)

    def preferred(self) -> Ids:
        """Where samples tell nobody apart: the heaviest accounts, then the best linked."""
        weights = self.sampler.population.weights_of(self.best_linked)
        return self.best_linked[np.argsort(-weights, kind="stable")]

    def labels(self, ids: Ids) -> dict[str, str] | None:
        """The label of each of these accounts that has one other than its name."""
        pairs = zip(
            self.network.accounts.names(ids), self.network.accounts.labels(ids), strict=True
        )
        return {name: label for name, label in pairs if label and label != name} or None

    def points(self, curve: Curve, ceilings: Floats | None = None) -> list[Point]:
        nothing = [None] * len(curve.seeds)
        # Fourteen digits keep 0.1 + 0.2 from showing as 0.30000000000000004.
        costs = [float(f"{cost:.14g}") for cost in np.cumsum(self.limits.fees[curve.seeds])]
        columns = (
            *(values.tolist() for values in (curve.reach, curve.low, curve.high)),
            nothing if ceilings is None else ceilings.tolist(),
            costs if self.has_fees else nothing,
        )
        return [Point(k, *row) for k, row in enumerate(zip(*columns, strict=True), start=1)]


@contextmanager
def open_run(network: Network, request: Request, terms: Terms, progress: Progress) -> Iterator[Run]:
    audience, limits = check(network, request, terms)
    footprint = footprint_of(network, request, terms.weights is not None or terms.fees is not None)
    delta = float(min(request.delta or 1 / audience.size, MOST_DELTA))
    population, reactions = audience, None
    steps = None if request.steps is None else int(request.steps)
    if request.forecasts:
        forecaster = Forecaster(network, request, terms, limits, progress)
        reactions = ReactionNetwork.of(forecaster, steps or 1, request.model)
        network, population, steps = reactions.network, reactions.population, reactions.steps
        limits = reactions.within(limits)

    progress("Preparing the network", None)
    chances = assign(network, Rule.parse(request.probabilities), request.model)
    population = replace(population, sure_links=SureLinks(network, chances, steps))
    tables = build_tables(network, chances, request.model, population.weights)
    random_seed = secrets.randbelow(2**31) if request.random_seed is None else request.random_seed
    threads = request.threads or available_cores()
    with Sampler(
        tables, population, int(random_seed), threads, progress, footprint.room, steps
    ) as sampler:
        has_fees = terms.fees is not None
        yield Run(
            network,
            request,
            limits,
            has_fees,
            chances,
            sampler,
            delta,
            footprint,
            audience,
            reactions,
        )
