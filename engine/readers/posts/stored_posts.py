"""Posts in a Parquet file, as their readers gave them, so that a topic need not read them again."""

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pyarrow as pa

from engine.network.stored_columns import ColumnFile, DamagedColumns
from engine.readers.posts.reading import PostBatch, PostSource, PostsSummary, summarise_posts
from engine.readers.report import Skipped
from engine.utils.notes import dump_notes, load_notes

FORMAT = 1
_TEXTS = dict.fromkeys(("author", "text", "author_id"), pa.large_string())
_FILE = ColumnFile("posts", FORMAT, pa.schema({**_TEXTS, "time": pa.timestamp("us", "UTC")}))


def save_posts(posts: PostSource, path: Path) -> PostsSummary:
    """Read the posts once, to store them and to sum them up as `summarise_posts` does."""
    facts: dict[str, Any] = {}
    with _FILE.writing(path, facts) as writer:

        def write(batch: PostBatch) -> None:
            columns = [batch.authors, batch.texts, batch.author_ids, batch.times]
            if len(batch.texts):
                writer.write_table(pa.table(columns, _FILE.schema.names).cast(_FILE.schema))

        summary = summarise_posts(posts, write)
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
        given = 0
        for group in range(self._file.num_row_groups):
            with _FILE.checked():
                table = self._file.read_row_group(group, use_threads=False)
            given += len(table)
            self.share_read = given / self._count
            yield PostBatch(*(column.combine_chunks() for column in table.columns))
        if given != self._count:
            raise DamagedColumns(_FILE.holds)


def open_posts(path: Path) -> StoredPosts:
    """Only the footer is read here, so iterating may still raise `DamagedColumns`."""
    return StoredPosts(path)
