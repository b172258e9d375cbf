"""Which account a handle, a name or an id means. That is known only once all posts are read."""

import re
from collections.abc import Sequence

import numpy as np

from engine.network.accounts import as_text, name_keys
from engine.readers.formats.platforms import TIKTOK, UNKNOWN, YOUTUBE, X
from engine.readers.posts.files import PostFile
from engine.utils.arrays import Counts

_LONGEST_HANDLE, _SHORTEST_STEM, _SHORTEST_ID = 40, 6, 10


class Directory:
    """Numbers the authors as they come, and then the other accounts that they refer to."""

    def __init__(self, files: Sequence[PostFile]) -> None:
        self._is_first = files[0].known.is_first
        self._platforms = {UNKNOWN if self._is_first else file.known.platform for file in files}
        self.spellings: list[str] = []
        self._numbers: dict[str, int] = {}
        self._author_by_id: dict[str, int] = {}
        self._other_handles: dict[str, str] = {}
        self._references: dict[tuple[str, str, bool], int] = {}

    def author(self, name: str, written: str, author_id: str) -> int:
        number = self._number(name)
        if author_id:
            self._author_by_id.setdefault(author_id, number)
            if written != name:
                self._other_handles.setdefault(_key(written), author_id)
        return number

    def reference(self, handle: str, author_id: str, in_text: bool) -> int:
        """Its place in what `resolved` will give."""
        return self._references.setdefault((handle, author_id, in_text), len(self._references))

    def resolved(self) -> Counts:
        """The account that each reference means, or -1. An author keeps the name they post by."""
        named = [(handle, key) for handle, key, _ in self._references if handle and key]
        handles = {key: handle for handle, key in reversed(named)}
        if not self._is_first:
            handles |= {key: handle for handle, key in reversed(named) if handle != key}
        authors = set(self._numbers)
        ids = {_key(handle): key for handle, key in named}
        ids |= {name: key for name, key in self._other_handles.items() if name not in authors}
        dotted = bool(self._platforms - {X, UNKNOWN}) or any("." in n or "-" in n for n in authors)

        def resolve(handle: str, author_id: str, in_text: bool) -> int:
            if self._is_first:
                if not (dotted or author_id or _key(handle) in ids):
                    handle = _stem(handle)
            else:
                if in_text and not author_id and _key(handle) not in ids:
                    handle = self._opening(handle, authors, dotted)
                # Bluesky's addresses and Discord's mentions have an id in place of a handle.
                is_id = len(handle) >= _SHORTEST_ID and handle in self._author_by_id
                author_id = author_id or (handle if is_id or handle.startswith("did:") else "")
                handle = handles.get(author_id or ids.get(_key(handle), ""), handle)
            author_id = author_id or ids.get(_key(handle), "")
            if author_id in self._author_by_id:
                return self._author_by_id[author_id]
            if _key(author_id) in authors and _key(handle) not in authors:
                return self._number(author_id)
            name = handle or handles.get(author_id, author_id)
            return self._number(name) if _key(name) else -1

        return np.array([resolve(*reference) for reference in self._references], np.int64)

    def _opening(self, written: str, authors: set[str], dotted: bool) -> str:
        """The handle or the author's name with which the words after an @ begin, if any."""
        handle, *words = written.split(" ")
        for count in range(len(words), -1, -1):
            name = " ".join([handle, *words[:count]])
            for key in map(_key, (name.rstrip(",.:;!?"), name)):
                if key in authors:
                    return key
        if YOUTUBE in self._platforms:  # Its exports lose the space after a handle.
            for end in range(min(len(handle), _LONGEST_HANDLE), _SHORTEST_STEM - 1, -1):
                if _key(handle[:end]) in authors:
                    return handle[:end]
        if words and handle[0].isupper() and words[0][:1].isupper():
            return ""  # It is the first word of somebody's name.
        if self._platforms == {TIKTOK} and not re.fullmatch("[a-z0-9_.]{4,}", handle):
            return ""  # Its handles are in lower case, and its texts mention by display name.
        # "@ana.Thanks" lacks a space, but "@ana.bsky.social" does not.
        least_dots = 2 if self._platforms == {X} or _key(_stem(handle)) in authors else 1
        is_whole = dotted or re.fullmatch(rf"\w+(\.[a-z0-9_-]+){{{least_dots},}}", handle)
        return handle if is_whole else _stem(handle)

    def _number(self, name: str) -> int:
        number = self._numbers.setdefault(_key(name), len(self.spellings))
        if number == len(self.spellings):
            self.spellings.append(name)
        return number


def _stem(handle: str) -> str:
    return re.split("[.-]", handle)[0]


def _key(name: str) -> str:
    """As `name_keys`, for one name."""
    if name.isascii():
        return name.lower().strip().lstrip("@ ")
    return str(name_keys(as_text([name]))[0].as_py())
