"""Posts in a Parquet file, as their readers gave them, so that a topic need not read them again."""

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pyarrow as pa

from engine.network.stored_columns import ColumnFile, DamagedColumns
from engine.readers.posts.particulars import PARTICULARS
from engine.readers.posts.reading import (
    BATCH_COLUMNS,
    PostBatch,
    PostSource,
    PostsSummary,
    summarise_posts,
)
from engine.readers.report import Skipped
from engine.utils.notes import dump_notes, load_notes

FORMAT = 3
"""Format 1 lacks the `PARTICULARS`, and format 2 the last of them."""
_TEXTS = dict.fromkeys(("author", "text", "author_id"), pa.large_string())
_PLAIN = pa.schema({**_TEXTS, "time": pa.timestamp("us", "UTC")})
_FULL = [*_PLAIN, *PARTICULARS]
_FILE = ColumnFile("posts", FORMAT, pa.schema(_FULL), earlier=(_PLAIN, pa.schema(_FULL[:-1])))


def save_posts(posts: PostSource, path: Path) -> PostsSummary:
    """Read the posts once, to store them and to sum them up as `summarise_posts` does."""
    facts: dict[str, Any] = {}
    with _FILE.writing(path, facts) as writer:

        def written() -> Iterator[PostBatch]:
            for rows in posts.in_full():
                if len(rows):
                    writer.write_table(pa.table(rows).cast(_FILE.schema))
                yield PostBatch(*rows.select(BATCH_COLUMNS).columns)

        summary = summarise_posts(posts, written())
        facts |= {
            "posts": summary.posts,
            **dump_notes(posts.notes),
            "skipped": [asdict(each) for each in posts.skipped],
            "repeats": posts.repeats,
            "date_order_settled": posts.date_order_settled,
        }
    return summary


class StoredPosts:
    """Stands wherever the `Posts` that were saved did."""

    def __init__(self, path: Path) -> None:
        self._file, facts = _FILE.open(path)
        self._count: int = facts["posts"]
        self.share_read = 0.0
        self.notes = load_notes(facts)
        self.skipped = [Skipped(**each) for each in facts["skipped"]]
        self.repeats: int = facts["repeats"]
        self.date_order_settled: bool = facts["date_order_settled"]

    def __iter__(self) -> Iterator[PostBatch]:
        for columns in self._read(BATCH_COLUMNS):
            yield PostBatch(*columns)

    def in_full(self) -> Iterator[pa.RecordBatch]:
        for columns in self._read(self._file.schema_arrow.names):
            for field in list(_FILE.schema)[len(columns) :]:
                none = pa.scalar("" if field.type == pa.large_string() else None, field.type)
                columns.append(pa.repeat(none, len(columns[0])))
            yield pa.record_batch(columns, schema=_FILE.schema)

    def _read(self, names: list[str]) -> Iterator[list[pa.Array]]:
        given = 0
        for group in range(self._file.num_row_groups):
            with _FILE.checked():
                table = self._file.read_row_group(group, names, use_threads=False)
            given += len(table)
            self.share_read = given / self._count
            yield [column.combine_chunks() for column in table.columns]
        if given != self._count:
            raise DamagedColumns(_FILE.holds)


def open_posts(path: Path) -> StoredPosts:
    """Only the footer is read here, so iterating may still raise `DamagedColumns`."""
    return StoredPosts(path)
