"""Posts from exports that overlap, where no id that holds across files tells them apart."""

import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.accounts import name_keys
from engine.progress import Progress
from engine.readers import Posts
from engine.readers.posts.cells import filled
from engine.readers.posts.reading import _REPEATED, _SHORTEST_GLOBAL_ID
from engine.readers.report import Report
from engine.readers.tables.numbering import Seen
from engine.readers.tables.splitting import Rows
from engine.readers.wording import counted

_FEW_FILES = 3


class AppendedPosts(Posts):
    """Counts a post as often as the one file that has it most often.

    That matters for posts with neither id nor time, and for ids that only number a file's rows.
    Each gets a stand-in id: its place among its file's posts with that author, time and text.
    """

    def __init__(self, posts: Posts, progress: Progress) -> None:
        super().__init__(posts._files, progress)
        self._file_report: Report | None = None
        self._alike: dict[int, dict[object, int]] = {}

    def rows(self) -> Iterator[pa.RecordBatch]:
        yield from super().rows()
        if len(self._files) > _FEW_FILES:
            self.notes = _in_brief(self.notes, self.repeats)

    def _identify(
        self, rows: Rows, posts: dict[str, pa.Array], seen: Seen, report: Report
    ) -> dict[str, pa.Array]:
        if report is not self._file_report:  # Each file has its own.
            self._file_report, self._alike = report, {}
        lengths, timed = (
            np.asarray(pc.binary_length(posts["id"])),
            np.asarray(filled(posts["time"])),
        )
        vague = np.flatnonzero((lengths < _SHORTEST_GLOBAL_ID) & (timed == (lengths > 0)))
        if len(vague):
            ids = posts["id"].to_pylist()
            parts = (name_keys(posts["author"]), posts["time"], posts["text"])
            keys = zip(*(part.take(vague).to_pylist() for part in parts), strict=True)
            for row, (author, time, text) in zip(vague, keys, strict=True):
                alike = self._alike.setdefault(hash((author, time, text)), {})
                place = alike.setdefault(ids[row] or len(alike), len(alike))
                ids[row] = f"{place:09} {time} {text}" if place or not time else ""
            posts = posts | {"id": pa.array(ids, posts["id"].type)}
        return super()._identify(rows, posts, seen, report)


def _in_brief(notes: list[str], repeats: int) -> list[str]:
    """A year of daily exports would otherwise say the same things 365 times."""
    alike: dict[str, list[str]] = {}
    for note in notes:
        if _REPEATED not in note:
            alike.setdefault(re.sub(r"^File \d+: ", "", note), []).append(note)
    brief = [
        each[0] if len(each) == 1 else f"In {len(each):,} files: {said}"
        for said, each in alike.items()
    ]
    return brief + [f"Skipped {counted(repeats, 'row')} {_REPEATED}."] * bool(repeats)
