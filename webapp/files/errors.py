"""Failures of the place where things are kept, which say nothing about any one file."""

import errno

from django.db import DatabaseError

from engine.facade.basics import InputError

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_POSTGRES_DISK_FULL = "53100"


class StorageError(InputError):
    """The same work can succeed later, unchanged."""

    status = 503


class DiskFull(StorageError):
    status = 507

    def __init__(self) -> None:
        super().__init__(
            "The disk that Seedwise writes to is full, so this could not be saved. "
            "Free some space and try again."
        )


def storage_trouble(error: BaseException | None) -> StorageError | None:
    """What to tell the user, if the error is one of a full disk or of an absent bucket."""
    if isinstance(error, StorageError):
        return error
    if isinstance(error, OSError) and error.errno in _NO_ROOM:
        return DiskFull()
    if isinstance(error, DatabaseError) and (
        getattr(error.__cause__, "sqlite_errorname", "") == "SQLITE_FULL"
        or getattr(error.__cause__, "sqlstate", "") == _POSTGRES_DISK_FULL
    ):
        return DiskFull()
    return None
