"""What the Parquet files of activity and of posts share: their label, and their checks."""

import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from engine.network.storage import replacing
from engine.utils.errors import InputError, SeedwiseError


class DamagedColumns(InputError):
    def __init__(self, holds: str) -> None:
        super().__init__(f"The stored file of {holds} is missing or damaged. Import it again.")


@dataclass(frozen=True)
class ColumnFile:
    """One kind of file. Its facts are JSON in the footer, and every page has a checksum."""

    holds: str
    format: int
    schema: pa.Schema
    earlier: tuple[pa.Schema, ...] = ()
    """The schemas of older formats, which still open."""

    @contextmanager
    def writing(self, path: Path, facts: dict[str, Any]) -> Iterator[pq.ParquetWriter]:
        """The `facts` are stored as they are when the block ends."""
        with (
            replacing(Path(path)) as partial,
            pq.ParquetWriter(
                partial, self.schema, compression="snappy", write_page_checksum=True
            ) as writer,
        ):
            yield writer
            label = json.dumps({"holds": self.holds, "format": self.format, **facts})
            checksum = str(zlib.crc32(label.encode()))
            writer.add_key_value_metadata({"seedwise": label, "seedwise_checksum": checksum})

    @contextmanager
    def checked(self) -> Iterator[None]:
        """Any reading of a file belongs in this block."""
        try:
            yield
        except (SeedwiseError, MemoryError):
            raise
        except (OSError, LookupError, TypeError, ValueError, pa.ArrowException) as error:
            raise DamagedColumns(self.holds) from error

    def open(self, path: Path) -> tuple[pq.ParquetFile, dict[str, Any]]:
        """The file stays readable after it is deleted."""
        with self.checked():
            file = pq.ParquetFile(path, page_checksum_verification=True)
            footer = file.metadata.metadata
            if zlib.crc32(footer[b"seedwise"]) != int(footer[b"seedwise_checksum"]):
                raise DamagedColumns(self.holds)
            facts = json.loads(footer[b"seedwise"])
            if facts["holds"] != self.holds:
                raise DamagedColumns(self.holds)
            if facts["format"] > self.format:
                raise InputError(
                    f"A newer Seedwise stored this file of {self.holds}. Upgrade to open it."
                )
            if not any(map(file.schema_arrow.equals, (self.schema, *self.earlier))):
                raise DamagedColumns(self.holds)
            return file, facts
