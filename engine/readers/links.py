"""What a network file holds, whatever its format, before a direction is applied."""

from dataclasses import dataclass, field

import numpy as np

from engine.network.accounts import Accounts
from engine.network.spill import Column
from engine.utils.arrays import Counts, Ids


@dataclass(frozen=True)
class Timing:
    """When and how the rows of some `Links` happened. The rest is as in `Activity`."""

    times: Column
    """In microseconds, or `NO_TIME`."""
    kinds: Column | None = None
    kind_names: tuple[str, ...] = ()
    post_authors: Ids = field(default_factory=lambda: np.empty(0, np.int32))
    post_times: Counts = field(default_factory=lambda: np.empty(0, np.int64))


@dataclass(frozen=True)
class Links:
    """One entry per row of the file, repeats and self-links included. Long columns are on disk."""

    accounts: Accounts
    sources: Column
    targets: Column
    values: Column | None = None
    lines: Column | None = None
    """Kept only with probabilities, to say where two of them disagree."""
    direction: str = "forward"
    reason: str = ""
    """What in the file declares the direction, if anything does."""
    mutual: Column | None = None
    """The rows that go both ways, in a file where only some do."""
    timing: Timing | None = None
    kinds_found: dict[str, int] = field(default_factory=dict)
    """How many reactions of each kind the file has, chosen or not."""
