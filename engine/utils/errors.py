"""The one family of exceptions that the engine raises."""


class SeedwiseError(Exception):
    """Base of every error that Seedwise raises on purpose."""


class InputError(SeedwiseError, ValueError):
    """A file or setting cannot be used. The message names the cause and the mend.

    `field` names the setting at fault, where there is one, so that a form can point at it.
    """

    def __init__(self, message: str, *, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class WrongKind(InputError):
    """A file holds something other than what it was given as: "accounts" or a "network"."""

    def __init__(self, message: str, looks_like: str = "") -> None:
        super().__init__(message)
        self.looks_like = looks_like


class Cancelled(SeedwiseError):
    """Raised by a progress callback to stop the work."""
