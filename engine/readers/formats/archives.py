"""Zip archives of many files that are one export."""

import io
import re
from zipfile import ZipFile

from engine.readers.formats.refusals import refuse_by_members

# For each, the files to read. The first names the owner of the posts in the others.
_ARCHIVES = ((r"(?:.*/)?account\.js", r"(?:.*/)?tweets?(?:-part\d+)?\.js"),)


def export_in(names: list[str]) -> list[str]:
    """The members that make a known export, in the order to read them. Empty if there is none."""
    for patterns in _ARCHIVES:
        found = [[name for name in names if re.fullmatch(each, name)] for each in patterns]
        if all(found):
            return [name for part in found for name in part]
    refuse_by_members(names)
    return []


class Members(io.RawIOBase):
    """Some members of an archive, end to end. It can seek only to its start."""

    def __init__(self, archive: ZipFile, names: list[str]) -> None:
        self._parts = [archive.open(name) for name in names]

    def read(self, size: int = -1) -> bytes:
        text = b""
        for part in self._parts:
            text += part.read(size - len(text) if size >= 0 else -1)
        return text

    def seek(self, offset: int, whence: int = 0) -> int:
        for part in self._parts:
            part.seek(0)
        return 0
