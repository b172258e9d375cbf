"""A Parquet file as comma-separated text, so that every reader of tables can read it."""

import json
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import IO

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from engine.readers.tables.workbooks import NEEDS_QUOTES, written
from engine.utils.errors import InputError

_BATCH_ROWS = 2048
_MOST_COLUMN_BYTES = 256 << 20
"""Of one batch. A long text that is stored once may stand in every row."""
_NOTHING, _COMMA, _QUOTE = (pa.scalar(text, pa.large_string()) for text in ("", ",", '"'))


class ParquetTable:
    """Serves as a workbook of one sheet. A nested field is a column, such as `user.name`."""

    format = "Parquet"
    unpacked_bytes = 0
    """It is read a part at a time."""

    def __init__(self, opened: Callable[[], AbstractContextManager[IO[bytes]]]) -> None:
        self._opened = opened
        self.sheets = ["Table"]

    def find(self, name: str) -> str:
        return self.sheets[0]

    def text(self, name: str) -> Iterator[tuple[bytes, float]]:
        """The titles and then blocks of rows, each with the share read."""
        with self._opened() as stream, _readable():
            texts = [each.path for each in pq.ParquetFile(stream).schema]
            file = pq.ParquetFile(stream, read_dictionary=texts, buffer_size=1 << 20)
            titles = _flat(file.schema_arrow.empty_table()).column_names
            block, done = f"{','.join(map(written, titles))}\n".encode(), 0
            for batch in file.iter_batches(_BATCH_ROWS, use_threads=False):
                columns = _flat(pa.Table.from_batches([batch])).columns
                cells = [_cells(column.combine_chunks()) for column in columns]
                lines = pc.binary_join_element_wise(*cells, _COMMA).cast(pa.large_binary())
                done += len(batch)
                yield block + b"\n".join([*lines.to_pylist(), b""]), done / file.metadata.num_rows
                block = b""
            yield block, 1.0


@contextmanager
def _readable() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
        raise InputError(
            "The Parquet file is incomplete, damaged or encrypted. Export it again, or as CSV."
        ) from error


def _flat(table: pa.Table) -> pa.Table:
    """Without the row numbers that pandas adds."""
    while any(pa.types.is_struct(kind) for kind in table.schema.types):
        table = table.flatten()
    counters = [
        field.name
        for field in table.schema
        if field.name.startswith("__index_level_") and pa.types.is_integer(field.type)
    ]
    return table.drop_columns(counters)


def _cells(column: pa.Array) -> pa.Array:
    kind = column.type
    if pa.types.is_dictionary(kind):
        distinct = _cells(column.dictionary)
        size = pc.sum(pc.binary_length(distinct).take(column.indices), min_count=0).as_py()
        if size > _MOST_COLUMN_BYTES:
            raise InputError("The Parquet file has very long cells. Export it without that column.")
        return distinct.take(column.indices).fill_null("")
    if pa.types.is_string(kind) or pa.types.is_large_string(kind):
        column.validate(full=True)
        text = pc.replace_substring_regex(column.cast(pa.large_string()), "\r\n|[\r\n]", " ")
        doubled = pc.replace_substring(text, '"', '""')
        quoted = pc.binary_join_element_wise(_QUOTE, doubled, _QUOTE, _NOTHING)
        needs_quotes = pc.match_substring_regex(text, NEEDS_QUOTES.pattern)
        return pc.if_else(needs_quotes, quoted, text).fill_null("")
    if pa.types.is_timestamp(kind):
        column = column.view(pa.timestamp(kind.unit))  # Its values are in UTC, whatever its zone.
    if pa.types.is_integer(kind) or pa.types.is_timestamp(kind) or pa.types.is_date(kind):
        return column.cast(pa.large_string()).fill_null("")
    if pa.types.is_float32(kind):
        column = column.cast(pa.string()).cast(pa.float64())  # Or 0.1 would gain digits.
    return pa.array(map(_cell, column.to_pylist()), pa.large_string())


def _cell(value: object) -> str:
    if value is None or value != value or value == []:
        return ""
    if isinstance(value, bytes):
        value = value.decode(errors="replace")
    elif isinstance(value, list | dict):
        value = json.dumps(value, ensure_ascii=False, default=str)
    return written(value)
