"""Rates, a campaign's weights and the overlap of audiences, put together at one cut."""

from dataclasses import dataclass, replace

import numpy as np

from engine.forecast.direct_reach import DirectReach
from engine.forecast.log import Log
from engine.forecast.rates import FADING, WINDOWS, Rates, earlier_cuts
from engine.utils.arrays import Floats, Ids

_OVERLAP_PRIOR = 50
_INTEREST_PRIOR = 3
"""An author's new reactors are taken to be like everyone's, as firmly as if so many were seen."""
_FAINT = 0.01
"""Someone who reacts to anyone at a lower rate will hardly ever react to two authors. So it needs
no links, and counts towards each author's `unseen`, which spares most of the work."""


@dataclass(frozen=True, eq=False)
class Model:
    """The same reactions counted in the campaign's weights, which choose a list, and in heads."""

    value: DirectReach
    heads: DirectReach
    new_value: Floats
    new_heads: Floats
    """Each account's first-time reactors, before those that it shares are taken off."""
    shared: Floats | float = 0.0
    """The share of those that is taken off."""

    @classmethod
    def of(cls, log: Log, rates: Rates, weights: Floats) -> "Model":
        """As if no two authors shared a first-time reactor."""
        known, size = len(rates.pairs), log.size
        authors, reactors = log.pair_authors[:known], log.pair_reactors[:known]
        linked = (np.bincount(reactors, rates.pairs, size) >= _FAINT)[reactors]
        links = authors[linked], reactors[linked], rates.pairs[linked].astype(float)
        new = np.pad(rates.new, (0, size - len(rates.new)))

        def counted_in(worth: Floats) -> tuple[DirectReach, Floats]:
            theirs, strangers = worth[reactors], new * worth[0]
            if worth.min() < worth.max():
                total = np.bincount(authors, theirs, size) + _INTEREST_PRIOR * theirs.mean()
                strangers = new * (total / (np.bincount(authors, minlength=size) + _INTEREST_PRIOR))
            faint = np.bincount(authors, np.where(linked, 0, rates.pairs * theirs), size)
            return DirectReach(*links, worth, faint + strangers), strangers

        heads = counted_in((weights > 0).astype(float))
        value = heads if np.array_equal(weights, heads[0].weights) else counted_in(weights)
        return cls(value[0], heads[0], value[1], heads[1])

    def scaled(self, factor: float) -> "Model":
        reaches = self.value.scaled(factor), self.heads.scaled(factor)
        return Model(*reaches, self.new_value * factor, self.new_heads * factor, self.shared)

    def sharing(self, own_shares: Floats) -> "Model":
        """Count only each author's own share of its first-time reactors."""
        shared = 1 - own_shares
        value, heads = (
            replace(reach, unseen=reach.unseen - new * shared)
            for reach, new in ((self.value, self.new_value), (self.heads, self.new_heads))
        )
        return replace(self, value=value, heads=heads, shared=shared)

    def alone(self, seeds: Ids) -> Floats:
        """The people expected to react to each account."""
        own = self.heads.of_authors(seeds)
        known = -np.expm1(-own.rates) * own.weights[own.reactors]
        unseen = own.unseen + self.new_heads * self.shared
        return np.asarray((np.bincount(own.authors, known, len(unseen)) + unseen)[seeds])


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
