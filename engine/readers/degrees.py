"""How links are spread over a network's accounts, and what that suggests about its reading."""

from dataclasses import dataclass

import numpy as np

from engine.accounts import Accounts
from engine.arrays import Counts
from engine.readers.wording import quoted

_BINS = 40
_LEAST_HUB = 10
_HUB_RATIO = 4


@dataclass(frozen=True)
class DegreeBin:
    """So many `accounts` have from `low` to `high` links, both included."""

    low: int
    high: int
    accounts: int


def distribution(degrees: Counts) -> list[DegreeBin]:
    """At most 41 bins, none empty, which widen evenly on a logarithmic axis."""
    counts = np.bincount(degrees, minlength=1)
    edges = np.unique(np.append(0, np.geomspace(1, len(counts), _BINS + 1).round().astype(int)))
    totals = np.add.reduceat(counts, edges[:-1])
    return [
        DegreeBin(int(low), int(end) - 1, int(total))
        for low, end, total in zip(edges, edges[1:], totals, strict=False)
        if total
    ]


def reversal_warning(accounts: Accounts, ins: Counts, outs: Counts, direction: str) -> list[str]:
    """Audiences are far more unequal than attention, so the hubs should be the influencers."""
    if direction == "both" or ins.max() < max(_LEAST_HUB, _HUB_RATIO * outs.max()):
        return []
    other = "reverse" if direction == "forward" else "forward"
    return [
        f"The network looks reversed: {quoted(accounts.shown([int(ins.argmax())])[0])} is "
        f"influenced by {ins.max():,} accounts, while no account influences more than "
        f'{outs.max():,}. If that account is a popular one, choose the direction "{other}".'
    ]
