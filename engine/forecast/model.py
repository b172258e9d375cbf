"""Rates, a campaign's weights and the overlap of audiences, put together at one cut."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ids
from engine.forecast.direct_reach import DirectReach
from engine.forecast.log import Log
from engine.forecast.rates import FADING, WINDOWS, Rates, earlier_cuts

_OVERLAP_PRIOR = 50
_INTEREST_PRIOR = 3
"""An author's new reactors are taken to be like everyone's, as firmly as if so many were seen."""


@dataclass(frozen=True, eq=False)
class Model:
    """The same reactions counted in the campaign's weights, which choose a list, and in heads."""

    value: DirectReach
    heads: DirectReach
    new_heads: Floats
    """Each account's first-time reactors, before those that it shares are taken off."""

    @classmethod
    def of(cls, log: Log, rates: Rates, weights: Floats) -> "Model":
        """As if no two authors shared a first-time reactor."""
        known = len(rates.pairs)
        authors, reactors = log.pair_authors[:known], log.pair_reactors[:known]
        pair_rates, new = rates.pairs.astype(float), np.zeros(log.size)
        new[: len(rates.new)] = rates.new
        audiences = np.bincount(authors, minlength=log.size) + _INTEREST_PRIOR

        def counted_in(worth: Floats) -> DirectReach:
            theirs = worth[reactors]
            total = np.bincount(authors, theirs, log.size) + _INTEREST_PRIOR * theirs.mean()
            return DirectReach(authors, reactors, pair_rates, worth, new * (total / audiences))

        heads = counted_in((weights > 0).astype(float))
        value = heads if np.array_equal(weights, heads.weights) else counted_in(weights)
        return cls(value, heads, heads.unseen)

    def scaled(self, factor: float) -> "Model":
        return Model(self.value.scaled(factor), self.heads.scaled(factor), self.new_heads * factor)

    def sharing(self, own_shares: Floats) -> "Model":
        """Count only each author's own share of its first-time reactors."""
        value, heads = (reach.keeping(own_shares) for reach in (self.value, self.heads))
        return Model(value, heads, self.new_heads)

    def alone(self, seeds: Ids) -> Floats:
        """The people expected to react to each account."""
        own = self.heads.of_authors(seeds)
        known = -np.expm1(-own.rates) * own.weights[own.reactors]
        return np.bincount(own.authors, known, len(own.weights))[seeds] + self.new_heads[seeds]


def own_shares(log: Log, cut: int, horizon: int, seeds: Ids) -> Floats:
    """The share of each author's first-time reactors who react to nobody else on a list.

    It is counted in the windows before the cut, and drawn towards the share on the list itself.
    """
    listed = np.zeros(log.size, np.bool_)
    listed[seeds] = True
    own, new = np.zeros(log.size), np.zeros(log.size)
    for age, start in enumerate(reversed(earlier_cuts(log, cut, horizon, WINDOWS))):
        pairs = log.pairs_between(start, start + horizon)
        authors, reactors = log.pair_authors[pairs], log.pair_reactors[pairs]
        on_list = listed[authors]
        alone = np.bincount(reactors[on_list], minlength=log.size)[reactors] == on_list
        first_time = pairs >= log.pairs_before(start)
        np.add.at(new, authors[first_time], FADING**age)
        np.add.at(own, authors[first_time & alone], FADING**age)
    usual = (own[seeds].sum() + 1) / (new[seeds].sum() + 1)
    return np.asarray((own + _OVERLAP_PRIOR * usual) / (new + _OVERLAP_PRIOR))
