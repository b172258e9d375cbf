"""Finding accounts by a part of their id or label."""

import numpy as np
import pyarrow.compute as pc

from engine.network.accounts import Accounts, as_text, name_keys
from engine.utils.arrays import Ids

_AT_ONCE = 1 << 20
_EXACT, _STARTS, _HOLDS, _NONE = range(4)


def search(accounts: Accounts, text: str, most: int) -> tuple[Ids, int]:
    """The best hits, and how many accounts match in all.

    Exact hits come first, and then those that start with the text.
    """
    wanted = name_keys(as_text([text]))[0].as_py()
    if not wanted:
        return np.empty(0, np.int32), 0
    ranks = np.full(len(accounts), _NONE, np.int8)
    for column in {"name", "label"} & set(accounts.table.column_names):
        for start in range(0, len(accounts), _AT_ONCE):
            keys = name_keys(as_text(accounts.table[column].slice(start, _AT_ONCE)).fill_null(""))
            places = np.asarray(pc.find_substring(keys, wanted))
            found = np.where(places < 0, _NONE, np.where(places, _HOLDS, _STARTS)).astype(np.int8)
            found[np.asarray(pc.equal(keys, wanted))] = _EXACT
            own = ranks[start : start + _AT_ONCE]
            np.minimum(own, found, out=own)
    best = np.concatenate([np.flatnonzero(ranks == rank)[:most] for rank in range(_NONE)])[:most]
    return best.astype(np.int32), int(np.count_nonzero(ranks < _NONE))
