"""Django's storage, with the two things more that both of its backends here offer."""

from collections.abc import Iterator
from contextlib import AbstractContextManager
from datetime import datetime
from typing import IO, Any, Protocol, cast

from django.core.files.storage import default_storage


class Store(Protocol):
    def save(self, name: str, content: Any) -> str:
        """The file appears whole or not at all."""

    def delete(self, name: str) -> None:
        """It never fails. What it has to leave behind goes at a later clean-up."""

    def path(self, name: str) -> str:
        """Raises `NotImplementedError` if the files are not on this machine."""

    def reading(self, name: str) -> AbstractContextManager[IO[bytes]]:
        """A stream that is not downloaded first. Raises `FileNotFoundError` if there is none."""

    def listing(self, folder: str) -> Iterator[tuple[str, datetime]]:
        """Every file at any depth, with the time of its writing."""


store = cast(Store, default_storage)
FOLDERS = ("uploads", "networks", "tables")
"""Seedwise touches nothing outside these."""
