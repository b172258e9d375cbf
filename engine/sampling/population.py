"""The accounts of a network, how much each counts, and whom a list reaches whatever happens."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numba import njit

from engine.network.graph import Network
from engine.network.probabilities import Chances
from engine.utils.arrays import Floats, Ids


@dataclass(frozen=True)
class SureLinks:
    """The links of probability 1, which pass the message on under either model."""

    network: Network
    chances: Chances
    steps: int | None
    """The most links that the message may cross."""

    def first_places(self, seeds: Ids) -> Ids:
        """Per account, the place of the first seed that is sure to reach it, or `len(seeds)`."""
        return _first_places(*self._outgoing, seeds, self.network.account_count, self.steps or 0)

    def upstream(self, account: int) -> Ids:
        """The accounts that are sure to reach this one, given no limit on steps, nearest first."""
        sources, targets = self._outgoing
        order = np.argsort(targets, kind="stable")
        return _spread_from(targets[order], sources[order], account, self.network.account_count)

    @cached_property
    def are_all(self) -> bool:
        """Whether every other link has probability 0, so that all outcomes are the same."""
        chances = self.chances.by_link
        if (by_degree := self.chances.by_degree) is not None:
            chances = by_degree[1:][np.bincount(self.network.in_degrees())[1:] > 0]
        assert chances is not None
        return not ((chances > 0) & (chances < 1)).any()

    @cached_property
    def _outgoing(self) -> tuple[Ids, Ids]:
        """The sources of the sure links in rising order, and their targets."""
        network, by_degree = self.network, self.chances.by_degree
        if by_degree is None:
            links = np.flatnonzero(self.chances.of_links(network) >= 1)
            targets = np.searchsorted(network.offsets, links, side="right") - 1
        else:
            degrees = network.in_degrees()
            accounts = np.flatnonzero((by_degree >= 1)[degrees])
            degrees = degrees[accounts]
            shifts = network.offsets[accounts] - (np.cumsum(degrees) - degrees)
            targets, links = np.repeat(accounts, degrees), np.repeat(shifts, degrees)
            links += np.arange(len(links))
        pairs = network.sources[links].astype(np.int64) << 32 | targets
        pairs.sort()
        return (pairs >> 32).astype(np.int32), pairs.astype(np.int32)


@dataclass(frozen=True)
class Population:
    size: int
    weights: Floats | None = None
    """None when each counts 1."""
    sure_links: SureLinks | None = None
    recruitable: int | None = None
    """If set, only the first so many accounts can be seeds."""
    exact_reach: Callable[[Ids], Floats] | None = None
    """The expected reach of each prefix of a list, where a formula gives it."""

    @cached_property
    def total(self) -> float:
        """The paper's n, or Γ with a topic."""
        return self.size if self.weights is None else float(self.weights.sum())

    @property
    def leaves_no_chance(self) -> bool:
        """Whether what is `certain` is all that happens."""
        return bool(self.sure_links and self.sure_links.are_all)

    def weights_of(self, accounts: Ids) -> Floats:
        return np.ones(len(accounts)) if self.weights is None else self.weights[accounts]

    def certain(self, seeds: Ids) -> Floats:
        """The weight that each prefix of a list reaches in every outcome."""
        gains = self.weights_of(seeds)
        if self.sure_links:
            places = self.sure_links.first_places(seeds)
            reached = np.flatnonzero(places < len(seeds)).astype(np.int32)
            gains = np.bincount(places[reached], self.weights_of(reached), len(seeds)).astype(float)
        return np.cumsum(gains).clip(max=self.total)

    def is_exhausted_by(self, seeds: Ids) -> bool:
        """Whether the list reaches everyone who counts, in every outcome."""
        return bool(len(seeds) and self.certain(seeds)[-1] >= self.total)

    def heaviest(self, k: int) -> float:
        """The weight of the k heaviest accounts, which the best list reaches at least."""
        if self.weights is None:
            return k
        return float(np.partition(self.weights[: self.recruitable], -k)[-k:].sum())


@njit(cache=True, nogil=True)
def _spread_from(starts: Ids, ends: Ids, account: int, account_count: int) -> Ids:
    """Breadth first along links whose `starts` are in rising order."""
    seen, queue = np.zeros(account_count, np.bool_), np.empty(account_count, np.int32)
    seen[account], queue[0], head, tail = True, account, 0, 1
    while head < tail:
        link = np.searchsorted(starts, queue[head])
        while link < len(starts) and starts[link] == queue[head]:
            if not seen[ends[link]]:
                seen[ends[link]], queue[tail] = True, ends[link]
                tail += 1
            link += 1
        head += 1
    return queue[:tail]


@njit(cache=True, nogil=True)
def _first_places(sources: Ids, targets: Ids, seeds: Ids, account_count: int, steps: int) -> Ids:
    """Spread from each seed in turn, breadth first. `steps` is 0 for no limit.

    A later seed passes through an account again if it gets there with more steps to spare.
    """
    places = np.full(account_count, len(seeds), np.int32)
    spare, queue = np.full(account_count, -1, np.int32), np.empty(account_count, np.int32)
    for place, seed in enumerate(seeds):
        if spare[seed] == steps:
            continue
        spare[seed], queue[0], head, tail = steps, seed, 0, 1
        while head < tail:
            account, head = queue[head], head + 1
            places[account] = min(places[account], place)
            onward = spare[account] - 1 if steps else 0
            link = np.searchsorted(sources, account)
            while onward >= 0 and link < len(sources) and sources[link] == account:
                target, link = targets[link], link + 1
                if spare[target] < onward:
                    spare[target], queue[tail] = onward, target
                    tail += 1
    return places
