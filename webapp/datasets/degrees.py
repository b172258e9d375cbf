"""How many accounts have how many links, as the bars of the import report's plot."""

from dataclasses import dataclass
from itertools import zip_longest
from math import ceil, log10

import numpy as np

from engine.facade.basics import Counts

# The axis starts a little below one account, so that a band with just one still has a bar.
_FOOT = 0.3


@dataclass(frozen=True)
class Bar:
    accounts: int
    height: float
    """In percent of the plot."""


@dataclass(frozen=True)
class Band:
    least: int
    most: int
    outgoing: Bar
    incoming: Bar

    @property
    def tick(self) -> str:
        for size, mark in ((10**6, "M"), (1000, "k")):
            if self.least >= size:
                return f"{self.least // size}{mark}"
        return str(self.least)


@dataclass(frozen=True)
class Plot:
    bands: list[Band]
    levels: list[Bar]


def in_bands(degrees: Counts) -> list[int]:
    """How many accounts have 0 links, 1, 2 to 3, 4 to 7 and so on."""
    return list(np.bincount(np.frexp(degrees)[1]).tolist())


def plot(outgoing: list[int], incoming: list[int]) -> Plot:
    """Both scales are logarithmic, as a few accounts have most of the links."""
    decades = max(ceil(log10(max(*outgoing, *incoming))), 1)

    def bar(accounts: int) -> Bar:
        share = (log10(accounts) + _FOOT) / (decades + _FOOT) if accounts else 0
        return Bar(accounts, round(100 * share, 1))

    pairs = zip_longest(outgoing, incoming, fillvalue=0)
    return Plot(
        [Band(2**i // 2, 2**i - 1, bar(out), bar(into)) for i, (out, into) in enumerate(pairs)],
        [bar(10**power) for power in range(decades + 1)],
    )
