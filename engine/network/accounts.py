"""The names beside a network's account numbers, and when two names are one account."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.network.handles import handles_in
from engine.utils.arrays import Floats, Ids

# Zero-width spaces, direction marks and byte-order marks come along when a handle is pasted.
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
_NAMES_AT_ONCE = 1 << 22


@dataclass(frozen=True)
class Accounts:
    """One row per account: its `name`, and any other text columns that the file gave.

    The columns `label`, `segment`, `followers` and `fee` have those names whatever the file called
    them. A fee is a plain decimal. What an account lacks is null. In a stored network, names that
    are all plain numbers are held as integers, so read names through the methods.
    """

    table: pa.Table

    @classmethod
    def named(cls, names: Iterable[str]) -> "Accounts":
        return cls(pa.table({"name": as_text(names)}))

    @classmethod
    def numbered(cls, count: int) -> "Accounts":
        return cls(pa.table({"name": np.arange(count, dtype=np.uint32)}))

    def __len__(self) -> int:
        return int(self.table.num_rows)

    def compact(self) -> "Accounts":
        """The same accounts, with their names in the smallest type that holds them exactly."""
        names = self.table["name"]
        if not pa.types.is_integer(names.type):
            if (numbers := _as_numbers(names)) is not None:
                names = numbers
            elif names.nbytes < 2**31:
                names = names.cast(pa.string())
        return Accounts(self.table.set_column(self.table.column_names.index("name"), "name", names))

    def names(self, ids: Ids | Sequence[int]) -> list[str]:
        return list(as_text(self.table["name"].take(pa.array(ids, pa.int32()))).to_pylist())

    def labels(self, ids: Ids | Sequence[int]) -> list[str | None]:
        if "label" not in self.table.column_names:
            return [None] * len(ids)
        return list(self.table["label"].take(pa.array(ids, pa.int32())).to_pylist())

    def shown(self, ids: Ids | Sequence[int]) -> list[str]:
        """Each account's label, or its name where it has none."""
        pairs = zip(self.labels(ids), self.names(ids), strict=True)
        return [label or name for label, name in pairs]

    def fees(self) -> Floats | None:
        """One per account, NaN where it has none. None if no account has one."""
        if "fee" not in self.table.column_names or self.table["fee"].null_count == len(self):
            return None
        return np.array(self.table["fee"].cast(pa.float64()).fill_null(np.nan))

    def find(self, names: Iterable[str]) -> Ids:
        """The account that each name stands for, or -1.

        The names are taken wholly as ids or wholly as labels, whichever fits more, ids on a tie.
        Letter case, Unicode form, surrounding spaces and a leading @ do not matter, and a profile's
        address stands for its handle. A label that several accounts share stands for the first.
        """
        wanted = as_text(names)
        found = _positions(wanted, self.table["name"])
        if found.null_count and "label" in self.table.column_names:
            shown = pc.coalesce(as_text(self.table["label"]), as_text(self.table["name"]))
            by_label = _positions(wanted, shown)
            if by_label.null_count < found.null_count:
                found = by_label
        return np.array(found.fill_null(-1), dtype=np.int32)

    def find_each(self, names: Iterable[str]) -> Ids:
        """Like `find`, but each name on its own is an id or else a label."""
        wanted = as_text(names)
        found = _positions(wanted, self.table["name"])
        if found.null_count and "label" in self.table.column_names:
            found = pc.coalesce(found, _positions(wanted, as_text(self.table["label"])))
        return np.array(found.fill_null(-1), dtype=np.int32)

    def called(self, names: Iterable[str]) -> Ids:
        """Every account whose id or label is one of the names, in any spelling."""
        keys, found = name_keys(as_text(names)), np.zeros(len(self), np.bool_)
        for column in {"name", "label"} & set(self.table.column_names) if len(keys) else ():
            for start, part in text_slices(self.table[column]):
                found[start : start + len(part)] |= np.asarray(pc.is_in(name_keys(part), keys))
        return np.flatnonzero(found).astype(np.int32)

    def details(self, ids: Ids | Sequence[int]) -> list[list[list[str]]]:
        """For each account, the title and value of every filled column but its name and label."""
        titles = [title for title in self.table.column_names if title not in ("name", "label")]
        rows = self.table.take(pa.array(ids, pa.int32())).select(titles).to_pylist()
        return [
            [[title, str(value)] for title, value in row.items() if value not in (None, "")]
            for row in rows
        ] or [[] for _ in ids]


def _as_numbers(names: pa.ChunkedArray) -> pa.ChunkedArray | None:
    """None unless every name is a whole number in its one plain spelling, which 007 is not."""
    for kind in (pa.uint32(), pa.uint64()):
        with suppress(pa.ArrowInvalid):
            parts = []
            for _, part in text_slices(names):
                parts.append(part.cast(kind))
                if not as_text(parts[-1]).equals(part):
                    return None
            return pa.chunked_array(parts, kind)
    return None


def text_slices(names: pa.Array) -> Iterator[tuple[int, pa.Array]]:
    """Text a part at a time, since all the names of a large network take gigabytes to work on."""
    for start in range(0, len(names), _NAMES_AT_ONCE):
        yield start, as_text(names.slice(start, _NAMES_AT_ONCE))


def _positions(wanted: pa.Array, own: pa.Array) -> pa.Array:
    # A graph from the Python API may hold both "Ana" and "ana", so the exact name goes first.
    found = pa.nulls(len(wanted), pa.int64())
    for form in (as_text, name_keys, lambda names: name_keys(handles_in(names))):
        if found.null_count:
            keys = form(wanted)
            for start, part in text_slices(own):
                found = pc.coalesce(found, pc.add(pc.index_in(keys, form(part)), start))
    return found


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
