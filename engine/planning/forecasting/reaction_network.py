"""A forecast as a network, so that sampling, selection and the proof run on it unchanged.

Every account is an author, under its own number, and those likely to react are there again as
reactors. A recruit therefore does not count itself. An author's weight is that of the first-time
and occasional reactors whom only it will draw. Where the history shows onward spread, a reactor
links to itself as an author, so each step after the first takes two links.
"""

from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from engine.forecast.onward import onward_chance
from engine.network.accounts import Accounts
from engine.network.graph import Network
from engine.planning.forecasting.forecaster import Forecaster, Prediction
from engine.sampling.population import Population
from engine.selection.constraints import Limits
from engine.utils.arrays import Floats, Ids


@dataclass(frozen=True, eq=False)
class ReactionNetwork:
    forecaster: Forecaster
    prediction: Prediction
    network: Network
    population: Population
    onward: float | None
    steps: int
    """The most links of `network` that the message may cross."""

    @classmethod
    def of(cls, forecaster: Forecaster, steps: int, model: str) -> "ReactionNetwork":
        log = forecaster.log
        prediction, size = forecaster.at(log.end), log.size
        value = prediction.model.value
        onward = onward_chance(log, forecaster.horizon.length) if steps > 1 else None

        links = (value.rates > 0) & ((value.weights[value.reactors] > 0) | bool(onward))
        reactors, copies = np.unique(value.reactors[links], return_inverse=True)
        sources, targets = log.network_ids[value.authors[links]], size + copies
        chances = -np.expm1(-value.rates[links])
        if onward:
            sources = np.concatenate([sources, size + np.arange(len(reactors))])
            targets = np.concatenate([targets, log.network_ids[reactors]])
            chances = np.concatenate([chances, np.full(len(reactors), onward)])
        order = np.argsort(targets.astype(np.int64) << 32 | sources)
        table = forecaster.accounts.table
        network = Network(
            Accounts(pa.concat_tables([table, table.take(log.network_ids[reactors])])),
            np.searchsorted(targets[order], np.arange(size + len(reactors) + 1)),
            sources[order].astype(np.int32),
            probabilities=chances[order],
            audience_sizes=np.bincount(
                log.network_ids[log.pair_authors], minlength=size + len(reactors)
            ).astype(np.int32),
        )

        weights = np.concatenate([np.zeros(size), value.weights[reactors]])
        weights[log.network_ids] = value.unseen

        def exact_reach(seeds: Ids) -> Floats:
            return value.curve(log.own_ids(seeds))

        population = Population(
            len(weights),
            weights,
            recruitable=size,
            exact_reach=exact_reach if model == "ic" and not onward else None,
        )
        return cls(
            forecaster, prediction, network, population, onward, 2 * steps - 1 if onward else 1
        )

    @property
    def greedy_list(self) -> Ids:
        return self.forecaster.log.network_ids[self.prediction.seeds]

    def reach_of_given(self, seeds: Ids) -> Floats:
        """The direct reach of each prefix of a list of the analyst's own."""
        own = self.forecaster.log.own_ids(seeds)
        return self.forecaster.for_list(self.prediction, own).model.value.curve(own)

    def within(self, limits: Limits) -> Limits:
        """A campaign's limits, under which no reactor can be recruited."""
        more = 0, self.population.size - len(limits.fees)
        return replace(
            limits, optional=np.pad(limits.optional, more), fees=np.pad(limits.fees, more)
        )
