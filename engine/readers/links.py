"""What a network file holds, whatever its format, before a direction is applied."""

from dataclasses import dataclass

from engine.accounts import Accounts
from engine.arrays import Counts, Floats, Ids
from engine.readers.tables.splitting import Mask


@dataclass(frozen=True)
class Links:
    """One entry per row of the file, repeats and self-links included."""

    accounts: Accounts
    sources: Ids
    targets: Ids
    values: Floats | None = None
    lines: Counts | None = None
    """Kept only with probabilities, to say where two of them disagree."""
    direction: str = "forward"
    reason: str = ""
    """What in the file declares the direction, if anything does."""
    mutual: Mask | None = None
    """The rows that go both ways, in a file where only some do."""
