"""Completes reposts whose text was cut short, from the originals elsewhere in the same files."""

from collections.abc import Iterable, Iterator
from typing import IO

import pyarrow as pa
import pyarrow.compute as pc

from engine.network.accounts import name_keys
from engine.readers.posts.cells import filled, with_original, without_mark

_SHORTEST_BEGINNING = 10


class CutReposts:
    """Holds such reposts on disk, since an original may come before or after them."""

    def __init__(self, spool: IO[bytes]) -> None:
        self._spool = spool
        self._writer: pa.ipc.RecordBatchStreamWriter | None = None
        self._ids: set[str] = set()
        self._beginnings: set[int] = set()
        self._lengths: dict[str, tuple[int, ...]] = {}
        # As bytes, since one emoji makes a Python string take four times the room.
        self._originals: dict[str | int, bytes] = {}

    def hold(self, posts: pa.RecordBatch) -> pa.RecordBatch:
        """Keep back the reposts that are cut short, and return the other posts."""
        cut = posts.filter(pc.invert(posts["is_whole"]))
        if not len(cut):
            return posts
        self._writer = self._writer or pa.ipc.new_stream(self._spool, cut.schema)
        self._writer.write_batch(cut)
        self._ids.update(cut["repost_id"].filter(filled(cut["repost_id"])).to_pylist())
        for author, beginning in _beginnings(cut):
            if len(beginning) >= _SHORTEST_BEGINNING:
                self._beginnings.add(hash((author, beginning)))
                if len(beginning) not in (lengths := self._lengths.get(author, ())):
                    self._lengths[author] = (*lengths, len(beginning))
        return posts.filter(posts["is_whole"])

    def completed(self, all_posts: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        """The reposts that were held. `all_posts` is read only if there are any."""
        if self._writer is None:
            return
        self._writer.close()
        for posts in all_posts:
            self._remember_originals(posts.filter(posts["is_whole"]))
        self._spool.seek(0)
        for cut in pa.ipc.open_stream(self._spool):
            originals = [
                self._originals.get(post_id) or self._originals.get(hash(beginning), b"")
                for post_id, beginning in zip(
                    cut["repost_id"].to_pylist(), _beginnings(cut), strict=True
                )
            ]
            texts = with_original(cut["text"], pa.array(originals, pa.large_string()))
            yield cut.set_column(cut.schema.get_field_index("text"), "text", texts)

    def _remember_originals(self, posts: pa.RecordBatch) -> None:
        """Another repost that is whole shows the original as well as the original does."""
        authors, ids = (
            pc.if_else(posts["is_repost"], posts[f"repost_{part}"], posts[part])
            for part in ("author", "id")
        )
        columns = (name_keys(authors), ids, without_mark(posts["text"]))
        for author, post_id, text in zip(*(c.to_pylist() for c in columns), strict=True):
            if post_id in self._ids:
                self._originals.setdefault(post_id, text.encode())
            if lengths := self._lengths.get(author):
                spaced = " ".join(text.split())
                for length in lengths:
                    if (key := hash((author, spaced[:length]))) in self._beginnings:
                        self._originals.setdefault(key, text.encode())


def _beginnings(cut: pa.RecordBatch) -> list[tuple[str, str]]:
    """For each repost, whom it reposts and how the original begins."""
    authors, texts = name_keys(cut["repost_author"]), without_mark(cut["text"])
    return [
        (author, " ".join(text.removesuffix("…").removesuffix("...").split()))
        for author, text in zip(authors.to_pylist(), texts.to_pylist(), strict=True)
    ]
