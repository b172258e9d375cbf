"""What a network file holds, whatever its format, before a direction is applied."""

from dataclasses import dataclass

from engine.accounts import Accounts
from engine.scratch import Column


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
