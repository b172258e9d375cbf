"""The few accounts with the highest values, found without sorting or copying all of them."""

import numpy as np
from numba import njit, uint64

from engine.utils.arrays import Floats, Ids


def leaders(values: Floats, accounts: Ids, count: int) -> Ids:
    """Up to `count` of the accounts whose value is above 0, highest first, the earlier on a tie."""
    kept, start, least = accounts[:0], 0, 0.0
    while count and start < len(accounts):
        found, start = _above(values, accounts, start, least, 4 * count + 256)
        kept = np.concatenate([kept, found])
        kept = kept[np.argsort(-values[kept], kind="stable")[:count]]
        if len(kept) == count:
            least = float(values[kept[-1]])
    return kept


@njit(cache=True, nogil=True)
def _above(values: Floats, accounts: Ids, start: int, least: float, most: int) -> tuple[Ids, int]:
    """The next `most` accounts from `start` whose value is above `least`, and where they end."""
    found, count = np.empty(min(most, len(accounts)), np.int32), 0
    for i in range(start, len(accounts)):
        if values[uint64(accounts[uint64(i)])] > least:
            found[count] = accounts[i]
            count += 1
            if count == most:
                return found, i + 1
    return found[:count], len(accounts)
