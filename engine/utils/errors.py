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


class Cancelled(SeedwiseError):
    """Raised by a progress callback to stop the work."""
