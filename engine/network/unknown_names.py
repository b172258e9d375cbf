"""The names on a list that the network lacks, and the account that each may have meant."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from rapidfuzz.distance import OSA
from rapidfuzz.process import extractOne

from engine.network.accounts import Accounts, as_text, name_keys, text_slices
from engine.utils.notes import Note
from engine.utils.wording import listed, quoted

UNKNOWN_CODES = ("unknown_accounts", "unknown_listed_accounts", "refused_unknown")
NAMES_SAID = 5
"""In a note's sentence. Its values have the rest."""
MOST_KEPT = 100_000

_COMPARISONS = 3_000_000
"""About a fifth of a second. The names beyond it are reported, but get no nearest match."""
_LEAST_SOUGHT, _MOST_SOUGHT = 10, 1000
_MOST_COMPARED = 200_000
"""With more accounts than this, a name is compared only with those that share half of it."""
_LONGEST = 100


@dataclass(frozen=True)
class Unknown:
    """As text, it is a few of the names, for a sentence."""

    names: list[str]
    """Those that have a nearest match come first, as they are the likeliest to be mistyped."""
    count: int
    nearest: dict[str, str]

    @classmethod
    def among(cls, accounts: Accounts, missing: Sequence[Any] | pa.Array) -> "Unknown":
        kept = missing[:MOST_KEPT]
        texts = kept.to_pylist() if isinstance(kept, pa.Array) else map(str, kept)
        names = list(dict.fromkeys(texts))
        nearest = _nearest(accounts, names)
        names.sort(key=lambda name: name not in nearest)
        return cls(names, len(names) + len(missing) - len(kept), nearest)

    def __str__(self) -> str:
        return listed([with_nearest(n, self.nearest) for n in self.names[:NAMES_SAID]], self.count)

    def warning(self, code: str, what: str, **values: Any) -> Note:
        """`what` leads its sentence, and `code` is one of `UNKNOWN_CODES`."""
        values |= {"accounts": self.count, "unknown": self.names, "nearest": self.nearest}
        return Note(code, f"{what}: {self}.", "warning", **values)


def with_nearest(name: str, nearest: dict[str, str]) -> str:
    return quoted(name) + (f" (did you mean {quoted(nearest[name])}?)" if name in nearest else "")


def unknown_in(notes: Iterable[Note]) -> list[Note]:
    """Those of the notes that are about names that the network lacks."""
    return [note for note in notes if note.code in UNKNOWN_CODES]


def in_brief(note: Note) -> Note:
    """The note without its whole list of names, for places that are read often."""
    values = {key: value for key, value in note.values.items() if key not in ("unknown", "nearest")}
    return Note(note.code, note, note.level, **values)


def _nearest(accounts: Accounts, names: list[str]) -> dict[str, str]:
    """A number gets none, since the id next to it is somebody else."""
    most = min(max(_COMPARISONS // max(len(accounts), 1), _LEAST_SOUGHT), _MOST_SOUGHT)
    sought = [name for name in names if len(name) <= _LONGEST and not name.isdecimal()][:most]
    keys = dict(zip(sought, name_keys(as_text(sought)).to_pylist(), strict=True))
    best: dict[str, tuple[int, str]] = {}
    for column, start, own in _keys_of(accounts) if keys else ():
        whole = own.to_pylist() if len(own) <= _MOST_COMPARED else None
        for name, key in keys.items():
            choices = _sharing_half(own, key) if whole is None else whole
            slips = min(len(key) // 3, 2)
            found = extractOne(key, choices, scorer=OSA.distance, score_cutoff=slips)
            if found and (name not in best or found[1] < best[name][0]):
                account = start + pc.index(own, found[0]).as_py()
                best[name] = found[1], _spelling(accounts, account, column, is_exact=not found[1])
    return {name: best[name][1] for name in sought if name in best}


def _keys_of(accounts: Accounts) -> Iterator[tuple[str, int, pa.Array]]:
    for column in ("name", "label"):
        if column in accounts.table.column_names:
            if pa.types.is_integer(accounts.table[column].type):
                continue
            for start, part in text_slices(accounts.table[column]):
                yield column, start, name_keys(part)


def _sharing_half(keys: pa.Array, key: str) -> list[str]:
    """One slip leaves the start or the end of a name as it was."""
    half = max((len(key) - 1) // 2, 1)
    shares = pc.or_(pc.starts_with(keys, key[:half]), pc.ends_with(keys, key[-half:]))
    return list(keys.filter(shares)[:_MOST_COMPARED].to_pylist())


def _spelling(accounts: Accounts, account: int, column: str, is_exact: bool) -> str:
    """A list goes wholly by ids or by labels, so an exact match needs the account's other name."""
    by_label = (column == "label") != is_exact
    return str((accounts.shown if by_label else accounts.names)([account])[0])
