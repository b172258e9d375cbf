"""The accounts of a network, how much each counts, and whom a list reaches whatever happens."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numba import njit

from engine.arrays import Counts, Floats, Ids
from engine.network import Network
from engine.probabilities import Chances


@dataclass(frozen=True)
class SureLinks:
    """The links of probability 1, which pass the message on under either model."""

    network: Network
    chances: Chances

    def first_places(self, seeds: Ids) -> Ids:
        """Per account, the place of the first seed that is sure to reach it, or `len(seeds)`."""
        return _first_places(*self._outgoing, seeds)

    @cached_property
    def _outgoing(self) -> tuple[Counts, Ids]:
        network, by_degree = self.network, self.chances.by_degree
        if by_degree is None:
            sure = self.chances.of_links(network) >= 1
        else:
            sure = np.repeat(by_degree[network.in_degrees()] >= 1, network.in_degrees())
        links = np.flatnonzero(sure)
        links = links[np.argsort(network.sources[links], kind="stable")]
        starts = np.searchsorted(network.sources[links], np.arange(network.account_count + 1))
        return starts, (np.searchsorted(network.offsets, links, side="right") - 1).astype(np.int32)


@dataclass(frozen=True)
class Population:
    size: int
    weights: Floats | None = None
    """None when each counts 1."""
    sure_links: SureLinks | None = None

    @cached_property
    def total(self) -> float:
        """The paper's n, or Γ with a topic."""
        return self.size if self.weights is None else float(self.weights.sum())

    def weights_of(self, accounts: Ids) -> Floats:
        return np.ones(len(accounts)) if self.weights is None else self.weights[accounts]

    def certain(self, seeds: Ids) -> Floats:
        """The weight that each prefix of a list reaches in every outcome."""
        gains = self.weights_of(seeds)
        if self.sure_links:
            places = self.sure_links.first_places(seeds)
            gains = np.bincount(places, self.weights, len(seeds) + 1)[:-1].astype(np.float64)
        return np.cumsum(gains).clip(max=self.total)

    def heaviest(self, k: int) -> float:
        """The weight of the k heaviest accounts, which the best list reaches at least."""
        return k if self.weights is None else float(np.partition(self.weights, -k)[-k:].sum())


@njit(cache=True, nogil=True)
def _first_places(starts: Counts, targets: Ids, seeds: Ids) -> Ids:
    places = np.full(len(starts) - 1, len(seeds), np.int32)
    for place, seed in enumerate(seeds):
        waiting = [seed]
        while waiting:
            account = waiting.pop()
            if places[account] > place:
                places[account] = place
                waiting.extend(targets[starts[account] : starts[account + 1]])
    return places
