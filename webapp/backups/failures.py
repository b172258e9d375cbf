"""What the two commands say when they fail."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.management import CommandError
from django.db import DatabaseError

from engine.facade.basics import InputError


@contextmanager
def explained(outcome: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise CommandError(f"{outcome}. {error}") from error
    except OSError as error:
        raise CommandError(f"{outcome}: {error.strerror or error}.") from error
    except DatabaseError as error:
        raise CommandError(f"{outcome}. The database says: {error}") from error
