"""A network's activity, numbered so that the past of any cut is a prefix of every array."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from engine.network.activity import Activity
from engine.utils.arrays import Counts, Ids


@dataclass(frozen=True, eq=False)
class Log:
    """Accounts and (author, reactor) pairs are numbered in the order in which they first appear.

    So later events change no number, and can break no tie, in what is computed at a cut.
    """

    network_ids: Ids
    """The network's number for each account. Those without events come last."""
    account_debuts: Counts
    authors: Ids
    """This and the next three have one value per event."""
    reactors: Ids
    pairs: Ids
    times: Counts
    pair_authors: Ids
    pair_reactors: Ids
    pair_debuts: Counts
    pair_starts: Counts
    pair_times: Counts
    """The events of pair p are at `pair_times[pair_starts[p]:pair_starts[p + 1]]`."""

    @classmethod
    def of(cls, activity: Activity, account_count: int) -> "Log":
        times = np.array(activity.times, np.int64)
        ends = np.column_stack([activity.reactors, activity.authors]).ravel()
        numbers, active, firsts = _numbered(ends)
        reactors, authors = numbers[0::2].copy(), numbers[1::2].copy()
        pairs, _, first_events = _numbered(authors.astype(np.int64) << 32 | reactors)
        silent = np.ones(account_count, np.bool_)
        silent[active] = False
        return cls(
            network_ids=np.concatenate([active, np.flatnonzero(silent)]).astype(np.int32),
            account_debuts=times[firsts // 2],
            authors=authors,
            reactors=reactors,
            pairs=pairs,
            times=times,
            pair_authors=authors[first_events],
            pair_reactors=reactors[first_events],
            pair_debuts=times[first_events],
            pair_starts=np.concatenate([[0], np.cumsum(np.bincount(pairs))]),
            pair_times=times[np.argsort(pairs, kind="stable")],
        )

    @property
    def size(self) -> int:
        return len(self.network_ids)

    @property
    def end(self) -> int:
        """The cut that has every event before it."""
        return int(self.times[-1]) + 1

    def own_ids(self, network_ids: Ids) -> Ids:
        numbers = np.empty(self.size, np.int32)
        numbers[self.network_ids] = np.arange(self.size)
        return numbers[network_ids]

    def accounts_before(self, cut: int) -> int:
        return int(np.searchsorted(self.account_debuts, cut))

    def pairs_before(self, cut: int) -> int:
        return int(np.searchsorted(self.pair_debuts, cut))

    def pairs_between(self, start: int, end: int) -> Ids:
        """The distinct pairs with an event from `start` up to, but not including, `end`."""
        first, last = np.searchsorted(self.times, [start, end])
        seen = np.zeros(self.pairs_before(end), np.bool_)
        seen[self.pairs[first:last]] = True
        return np.flatnonzero(seen).astype(np.int32)


def _numbered(values: np.ndarray) -> tuple[Ids, np.ndarray, Counts]:
    """Each value's number by first appearance, the distinct values, and where each first stands."""
    coded = pa.array(values).dictionary_encode()
    numbers = np.array(coded.indices, np.int32)
    firsts = np.flatnonzero(np.diff(np.maximum.accumulate(numbers), prepend=-1))
    return numbers, coded.dictionary.to_numpy(), firsts
