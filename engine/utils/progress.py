"""How long work reports where it is."""

from collections.abc import Callable

Progress = Callable[[str, float | None], None]
"""Called often, on the caller's thread, with a stage in plain words and the share of that stage
that is done (None if unknown). It stops the work by raising, usually `Cancelled`."""


def silent(stage: str, done: float | None) -> None:
    """The progress callback of a caller who does not watch."""
