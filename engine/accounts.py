"""The names beside a network's account numbers, and when two names are one account."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import Ids

# Zero-width spaces, direction marks and byte-order marks come along when a handle is pasted.
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")


@dataclass(frozen=True)
class Accounts:
    """One row per account: its `name`, and any other text columns that the file gave."""

    table: pa.Table

    @classmethod
    def named(cls, names: Iterable[str]) -> "Accounts":
        return cls(pa.table({"name": as_text(names)}))

    def __len__(self) -> int:
        return int(self.table.num_rows)

    def names(self, ids: Ids | Sequence[int]) -> list[str]:
        return list(self.table["name"].take(pa.array(ids, pa.int32())).to_pylist())

    def find(self, names: Iterable[str]) -> Ids:
        """The account that each name stands for, or -1.

        Letter case, Unicode form, surrounding spaces and a leading @ do not matter.
        """
        wanted, own = as_text(names), as_text(self.table["name"])
        # A graph from the Python API may hold both "Ana" and "ana", so the exact name goes first.
        found = pc.index_in(wanted, own)
        if found.null_count:
            found = pc.coalesce(found, pc.index_in(name_keys(wanted), name_keys(own)))
        return np.array(found.fill_null(-1), dtype=np.int32)


def as_text(names: Iterable[str]) -> pa.Array:
    """Any collection of strings as one Arrow array."""
    if isinstance(names, pa.ChunkedArray):
        return names.combine_chunks().cast(pa.large_string())
    if isinstance(names, pa.Array):
        return names.cast(pa.large_string())
    return pa.array(list(names), pa.large_string())


def name_keys(names: pa.Array) -> pa.Array:
    """Reduce names to the form in which all spellings of one account are equal."""
    keys = pc.ascii_lower(names)
    beyond_ascii = pc.invert(pc.string_is_ascii(names))
    if pc.any(beyond_ascii).as_py():
        folded = [_INVISIBLE.sub("", fold(name)) for name in names.filter(beyond_ascii).to_pylist()]
        keys = pc.replace_with_mask(keys, beyond_ascii, pa.array(folded, keys.type))
    return pc.utf8_ltrim(pc.utf8_trim_whitespace(keys), "@ ")


def fold(text: str) -> str:
    """Remove differences of letter case and Unicode form."""
    # Case folding leaves the dot of a Turkish İ behind as a mark of its own.
    folded = unicodedata.normalize("NFKC", text).casefold().replace("i\u0307", "i")
    return unicodedata.normalize("NFKC", folded)
