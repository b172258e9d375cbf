"""The reach of a list in one step, which has a formula and needs no samples."""

import heapq
from dataclasses import dataclass, replace

import numpy as np
from numba import njit

from engine.utils.arrays import Counts, Flags, Floats, Ids


@dataclass(frozen=True, eq=False)
class DirectReach:
    """Each link is taken with the chance 1 − exp(−rate), and independently of the others."""

    authors: Ids
    reactors: Ids
    rates: Floats
    weights: Floats
    """What each account counts for as a reactor."""
    unseen: Floats
    """For each account, the weight of the people without a link whom it alone will draw."""

    def scaled(self, factor: float) -> "DirectReach":
        return replace(self, rates=self.rates * factor, unseen=self.unseen * factor)

    def of_authors(self, authors: Ids) -> "DirectReach":
        """Only the links from some accounts, which is quicker to work on."""
        wanted = np.zeros(len(self.weights), np.bool_)
        wanted[authors] = True
        links = wanted[self.authors]
        return replace(
            self,
            authors=self.authors[links],
            reactors=self.reactors[links],
            rates=self.rates[links],
        )

    def curve(self, seeds: Ids) -> Floats:
        """The expected reach of each prefix of a list."""
        own, order = self.of_authors(seeds), np.argsort(seeds)
        places = order[np.searchsorted(seeds, own.authors, sorter=order)]
        reactors, numbers = np.unique(own.reactors, return_inverse=True)
        # The same sums as greedy's, on no more accounts than these links have.
        by_author = _by_author(
            places.astype(np.int32), numbers.astype(np.int32), own.rates, len(seeds)
        )
        forced, none = np.arange(len(seeds), dtype=np.int32), np.empty(0)
        allowed = forced, np.empty(0, np.bool_), none, none, len(seeds), 0.0, np.inf
        return _greedy(*by_author, self.weights[reactors], self.unseen[seeds], *allowed)[1]

    def total(self, seeds: Ids) -> float:
        return float(self.curve(seeds)[-1]) if len(seeds) else 0.0

    def greedy(
        self,
        forced: Ids,
        optional: Flags,
        fees: Floats,
        burdens: Floats,
        k: int,
        money: float,
        goal: float,
    ) -> tuple[Ids, Floats]:
        """Add the account with the most gain for its burden, until a bound is met.

        Return the list and its curve. `money` is for the optional accounts.
        """
        by_author = _by_author(self.authors, self.reactors, self.rates, len(self.weights))
        allowed = np.array(forced, np.int32), optional, fees, np.array(burdens)
        bounds = k, float(money), float(goal)
        return _greedy(*by_author, self.weights.copy(), self.unseen, *allowed, *bounds)

    def factor_for(self, seeds: Ids, reach: float, least: float, most: float) -> float:
        """By how much every rate must be multiplied for a list to reach so many."""
        own = self.of_authors(seeds)
        reactors, places = np.unique(own.reactors, return_inverse=True)
        rates, weights = np.bincount(places, own.rates), self.weights[reactors]
        unseen = self.unseen[seeds].sum()
        while most > least * (1 + 1e-6):
            factor = (least * most) ** 0.5
            enough = factor * unseen - (weights * np.expm1(-factor * rates)).sum() >= reach
            least, most = (least, factor) if enough else (factor, most)
        return most


@njit(cache=True, nogil=True)
def _by_author(
    authors: Ids, reactors: Ids, rates: Floats, account_count: int
) -> tuple[Counts, Ids, Floats]:
    """Where each author's links start, and their reactors and chances."""
    # Counted two slots on and filled one slot on, so that each cursor ends as the next start.
    starts = np.zeros(account_count + 2, np.int64)
    targets, chances = np.empty(len(authors), np.int32), np.empty(len(authors))
    for author in authors:
        starts[author + 2] += 1
    for account in range(account_count):
        starts[account + 2] += starts[account + 1]
    for link, author in enumerate(authors):
        place = starts[author + 1]
        targets[place], chances[place] = reactors[link], -np.expm1(-rates[link])
        starts[author + 1] += 1
    return starts, targets, chances


@njit(cache=True, nogil=True)
def _greedy(
    starts: Counts,
    reactors: Ids,
    chances: Floats,
    left: Floats,
    unseen: Floats,
    forced: Ids,
    optional: Flags,
    fees: Floats,
    burdens: Floats,
    k: int,
    money: float,
    goal: float,
) -> tuple[Ids, Floats]:
    """`left` is the weight not yet reached. A gain only falls, so it is renewed when it leads."""

    def gain(account: int) -> float:
        total = unseen[account]
        for link in range(starts[account], starts[account + 1]):
            total += chances[link] * left[reactors[link]]
        return float(total)

    queue = [(0.0, 0)][:0]
    for account in range(len(optional)):
        if optional[account] and gain(account) > 0:
            queue.append((-gain(account) / (burdens[account] + 1e-12), account))
    heapq.heapify(queue)

    seeds, curve, count, reach = np.empty(k, np.int32), np.empty(k), 0, 0.0
    while count < len(forced) or (count < k and reach < goal and len(queue)):
        if count < len(forced):
            account = int(forced[count])
        else:
            before, account = heapq.heappop(queue)
            if fees[account] > money:
                continue
            now = -gain(account) / (burdens[account] + 1e-12)
            if now > before:
                heapq.heappush(queue, (now, account))
                continue
            money -= fees[account]
        reach += gain(account)
        for link in range(starts[account], starts[account + 1]):
            left[reactors[link]] *= 1 - chances[link]
        seeds[count], curve[count] = account, reach
        count += 1
    return seeds[:count], curve[:count]
