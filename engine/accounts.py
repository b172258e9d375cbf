"""The names beside a network's account numbers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import pyarrow as pa

from engine.arrays import Ids


@dataclass(frozen=True)
class Accounts:
    """One row per account: its `name`, and any other text columns that the file gave."""

    table: pa.Table

    @classmethod
    def named(cls, names: Iterable[str]) -> "Accounts":
        return cls(pa.table({"name": pa.array(names, pa.large_string())}))

    def __len__(self) -> int:
        return int(self.table.num_rows)

    def names(self, ids: Ids | Sequence[int]) -> list[str]:
        return list(self.table["name"].take(pa.array(ids, pa.int32())).to_pylist())
