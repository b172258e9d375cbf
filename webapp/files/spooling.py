"""Request bodies on a full disk.

Waitress writes a large body to a temporary file before Django hears of the request. If that
fails it drops the connection, and the sender learns nothing.
"""

import io
from contextlib import suppress
from typing import Any

from waitress import parser
from waitress.buffers import OverflowableBuffer

from webapp.files.errors import storage_trouble


class LostBody(io.BytesIO):
    """Stands for a body that there was no room for."""


class _Buffer(OverflowableBuffer):
    """Out of room, it frees what it took and hears the sender out, so that it can be answered."""

    lost = False

    def append(self, piece: bytes) -> None:
        if self.lost:
            return
        try:
            super().append(piece)
        except OSError as error:
            if not storage_trouble(error):
                raise
            self.lost = True
            with suppress(OSError):  # Closing tries the write once more.
                self.close()
            self.buf = None

    def getfile(self) -> Any:
        return LostBody() if self.lost else super().getfile()


def survive_full_disk() -> None:
    parser.OverflowableBuffer = _Buffer  # Waitress has no setting for it.
