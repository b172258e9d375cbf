"""One account for each stable id, whatever names its posts give it."""

import pyarrow as pa
import pyarrow.compute as pc

from engine.network.accounts import name_keys
from engine.readers.posts.cells import filled, joined
from engine.readers.report import Report
from engine.utils.wording import quoted

# Shorter ids may only number the accounts of one file.
_SHORTEST_GLOBAL_ID = 6


class People:
    """An account keeps the first name that it is met by."""

    def __init__(self) -> None:
        self._names: dict[str, str] = {}
        self._first_files: dict[int, int] = {}

    def named(
        self, posts: dict[str, pa.Array], file: int, by_display_name: bool, report: Report
    ) -> pa.Array:
        """Each post's author. Of two ids that share a name, the second is added to it.

        A handle is one account across files, since each tool may have ids of its own.
        """
        authors, ids = posts["author"], posts["author_id"]
        if not (has_id := filled(ids)).true_count:
            return authors
        distinct = joined("\0", ids, name_keys(authors)).filter(has_id).dictionary_encode()
        firsts = pc.index_in(
            pa.array(range(len(distinct.dictionary)), pa.int32()), distinct.indices
        )
        names = []
        for pair, name in zip(
            distinct.dictionary.to_pylist(),
            authors.filter(has_id).take(firsts).to_pylist(),
            strict=True,
        ):
            author_id, _, key = pair.partition("\0")
            own = author_id if len(author_id) >= _SHORTEST_GLOBAL_ID else f"{file}\0{author_id}"
            if own not in self._names:
                earlier = self._first_files.get(hash(key))
                is_taken = earlier == file or (by_display_name and earlier is not None)
                self._names[own] = f"{name} ({author_id})" if is_taken else name
                self._first_files.setdefault(hash(key), file)
            names.append(self._names[own])
            if names[-1].casefold() != name.casefold() and not report.has("one_account_per_id"):
                report.note(
                    "one_account_per_id",
                    f"Authors were told apart by their ids, so some posts by {quoted(name)} "
                    f"count for {quoted(names[-1])}.",
                )
        known = pa.array(names, authors.type).take(distinct.indices)
        known = pc.replace_with_mask(authors, has_id, known)
        return pc.if_else(pc.equal(name_keys(known), name_keys(authors)), authors, known)
