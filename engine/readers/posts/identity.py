"""Which rows are the same post, within a file and among exports that overlap."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.network.accounts import name_keys
from engine.readers.posts.cells import filled, joined
from engine.readers.posts.files import PostFile
from engine.readers.report import Report
from engine.readers.tables.numbering import Seen
from engine.readers.tables.splitting import Mask, Rows
from engine.utils.wording import quoted

REPEATED = "repeating an earlier post"
# Shorter ids may be row numbers, which start again in each file.
_SHORTEST_GLOBAL_ID = 9
_FEW_REPEATS = 0.03
_NOTHING = pa.scalar("", pa.large_string())


class Identities:
    """A post is known by its author and id, or failing an id by its author, time and text.

    The author is part of it because a repost may carry the id of the original. Where nothing
    that holds across files tells posts apart, they count as often as in the file that has most.
    """

    def __init__(self, files: Sequence[PostFile]) -> None:
        self._several = len(files) > 1
        self._ids_start_again = sum(map(_has_no_ids_of_its_own, files)) > 1
        self._seen, self._places = Seen(), _Places()
        self._in_file: Seen | None = None
        self._rows = self._repeats = 0

    def end_file(self, file: PostFile, report: Report) -> None:
        """Exports may overlap, but many repeats within one suggest that its ids are not ids."""
        rows, repeats = self._rows, self._repeats
        self._places, self._in_file, self._rows, self._repeats = _Places(), Seen(), 0, 0
        # NodeXL has a row for each account that a post names.
        if repeats <= max(1, _FEW_REPEATS * rows) or "counterpart" in file.columns:
            return
        name = file.column_name("id")
        report.warn(
            "many_repeats",
            f"{repeats:,} of {rows:,} rows ({repeats / rows:.0%}) were left out as repeats, since "
            f"they have the {f'author and {quoted(name)}' if name else 'author, time and text'} "
            "of an earlier row. If they are different posts, choose the id column that tells "
            "them apart.",
            repeats=repeats,
            rows=rows,
        )

    def of(self, rows: Rows, posts: dict[str, pa.Array], report: Report) -> tuple[pa.Array, Mask]:
        """Each row's identity, and whether it is the first row to have it."""
        authors, ids, times = name_keys(posts["author"]), posts["id"], posts["time"]
        shortest = _SHORTEST_GLOBAL_ID if self._several else 1
        vague = np.asarray(pc.binary_length(ids)) < shortest
        identity, again = joined("\0", authors, ids), np.zeros(len(ids), bool)
        if vague.any():
            timed = np.asarray(filled(times))
            bare = ~timed & ~np.asarray(filled(ids))
            # Without a time, a short id is the best there is, unless it only numbers the rows.
            trusted = pc.if_else(timed | self._ids_start_again, _NOTHING, ids)
            alike = joined("\0", authors, trusted, times, posts["text"])
            places = np.zeros(len(ids), np.int64)
            placed = vague if self._several else bare
            if placed.any():
                places[placed] = self._places.of(
                    alike.filter(placed), ids.filter(placed), bare[placed]
                )
            numbered = joined("\0", alike, pa.array(places).cast(pa.large_string()))
            identity, again = pc.if_else(vague, numbered, identity), bare & (places > 0)
        first = self._seen.first_times(identity)
        new = first if self._in_file is None else self._in_file.first_times(identity)
        self._rows, self._repeats = self._rows + len(new), self._repeats + int((~new).sum())
        report.mention(
            rows,
            again & first,
            "lookalike_posts",
            "Counted {rows} with the author and text of an earlier one, as no id or time shows "
            "it to be the same post",
        )
        report.skip(rows, ~first, REPEATED)
        return identity, first


class _Places:
    """Numbers from 0 the posts of one file that have the same author, time and text."""

    def __init__(self) -> None:
        self._alike, self._with_id = Seen(), Seen()
        self._counts: Counter[int] = Counter()
        self._later: dict[tuple[int, str], int] = {}

    def of(self, alike: pa.Array, ids: pa.Array, bare: Mask) -> np.ndarray:
        """Rows with one id are one post. A `bare` row, with no id or time, is always another."""
        places = np.zeros(len(ids), np.int64)
        another = self._with_id.first_times(joined("\0", alike, ids)) | bare
        rows = np.flatnonzero(~self._alike.first_times(alike))
        keys = map(hash, alike.take(rows).to_pylist())
        for row, key, post_id in zip(rows, keys, ids.take(rows).to_pylist(), strict=True):
            if another[row]:
                self._counts[key] += 1
                self._later[key, post_id] = self._counts[key]
            places[row] = self._later.get((key, post_id), 0)
        return places


def _has_no_ids_of_its_own(file: PostFile) -> bool:
    """Whether it has no ids at all, or ones that count from the top of the file."""
    if "id" not in file.columns:
        return True
    column = file.columns["id"][0]
    return any(row[column : column + 1] in (["0"], ["1"]) for row in file.sample.rows[:1])
