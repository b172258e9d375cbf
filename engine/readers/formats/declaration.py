"""What a declaration of an export can say."""

import re
from collections.abc import Collection
from functools import lru_cache

from engine.readers.formats.platforms import UNKNOWN, Platform
from engine.readers.formats.titles import ROLES, plain_title
from engine.readers.tables.layout import title


class Export:
    """One known shape of file. A table and the JSON that it was flattened from are one shape.

    Titles are written as the file has them, with `_` for a space. Letter case, punctuation, the
    numbers in `mentions/0/name` and wrappers such as `data.` do not matter.

    Args:
        name: Follows "Recognised as".
        platform: Where its posts are from.
        marks: The titles that together identify it. `a|b` means either.
        listed_mentions: Whether a file that lists mentions has other names for them in its text.
        parent_in_id: A pattern whose group finds the parent's id in a reply's own.
        no_author: What to tell the user if the file names no authors.
        roles: For any of the `ROLES`, the titles that hold it. Where one is empty, the next stands
            in. An empty string says that none does. A role that is left out, or whose titles the
            file lacks, is guessed.
    """

    def __init__(
        self,
        name: str,
        platform: Platform = UNKNOWN,
        marks: str = "",
        *,
        listed_mentions: bool = False,
        parent_in_id: str = r"^(Ug[\w-]{15,})\.[\w-]+$",  # As YouTube's ids are, in any export.
        no_author: str = "",
        **roles: str,
    ) -> None:
        if unknown := set(roles).difference(ROLES):
            raise ValueError(f"{name} declares {min(unknown)}, which is not a role")
        self.name, self.platform, self.no_author = name, platform, no_author
        self.listed_mentions, self.parent_in_id = listed_mentions, parent_in_id
        self._marks = [spellings(mark.split("|")) for mark in marks.split()]
        self.roles = {role: list(map(_key, titles.split())) for role, titles in roles.items()}

    def fits(self, titles: set[str]) -> bool:
        """`titles` are the `spellings` of a header."""
        return all(mark & titles for mark in self._marks)

    def has_posts(self, names: list[str]) -> bool:
        """Whether it declares where authors and texts are, and these titles have both."""
        columns = self.columns(names)
        return bool(columns.get("author") and columns.get("text"))

    def holds(self, role: str, name: str) -> bool:
        return _key(name) in self.roles.get(role, ())

    def columns(self, names: list[str]) -> dict[str, list[int]]:
        """The roles that it settles in a file with these titles."""
        keys = list(map(_key, names))
        found = {
            role: [column for wanted in titles for column, key in enumerate(keys) if key == wanted]
            for role, titles in self.roles.items()
        }
        return {role: own for role, own in found.items() if own or not self.roles[role]}


def spellings(names: Collection[str]) -> set[str]:
    """A header is first seen without its punctuation, and so with its wrappers."""
    return {*map(_key, names), *map(title, names)}


@lru_cache(maxsize=1 << 14)
def _key(name: str) -> str:
    name = re.sub(r"(?<=[./])_$", "type", name)  # Telethon's key for the type of an object.
    return plain_title(re.sub(r"[./]\d+(?=[./]|$)", "", name))
