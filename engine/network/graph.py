"""A network as flat arrays of incoming links, with the account names beside them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.network.accounts import Accounts
from engine.network.activity import Activity
from engine.utils.arrays import Counts, Floats, Ids
from engine.utils.notes import Note


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """Who influences whom, without repeated links or self-links.

    The accounts that influence account v are `sources[offsets[v]:offsets[v + 1]]`, in rising
    order. `strengths` and `probabilities` hold one value per link, in the order of `sources`.
    """

    accounts: Accounts
    offsets: Counts
    sources: Ids
    strengths: Floats | None = None
    """None when every link is equally strong."""
    probabilities: Floats | None = None
    """None unless the file gave them."""
    notes: tuple[Note, ...] = ()
    """What was guessed, merged or skipped in reading it, for callers of the Python API."""
    audience_sizes: Ids | None = None
    """The out-degrees, kept where counting them would mean reading a very large file."""
    activity: Activity | None = None
    """The reactions behind the links. None unless at least one has a time."""

    def __repr__(self) -> str:
        return f"<Network of {self.account_count:,} accounts and {self.link_count:,} links>"

    @property
    def account_count(self) -> int:
        return len(self.offsets) - 1

    @property
    def link_count(self) -> int:
        return len(self.sources)

    @cached_property
    def largest_in_degree(self) -> int:
        return int(self.in_degrees().max(initial=0))

    def in_degrees(self) -> Counts:
        """How many accounts influence each account."""
        return np.diff(self.offsets)

    def out_degrees(self) -> Counts:
        """How many accounts each account influences."""
        if self.audience_sizes is not None:
            return self.audience_sizes.astype(np.int64)
        degrees = np.zeros(self.account_count, np.int64)
        np.add.at(degrees, self.sources, 1)  # `bincount` would copy every link to 64 bits.
        return degrees

    def targets(self) -> Ids:
        """The influenced end of each link, in the order of `sources`."""
        return np.repeat(np.arange(self.account_count, dtype=np.int32), self.in_degrees())
