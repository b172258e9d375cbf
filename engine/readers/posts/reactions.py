"""Whom each post reposts, quotes, replies to or mentions."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import pyarrow as pa

from engine.readers.formats.platforms import HANDLE, TIKTOK, UNKNOWN, X
from engine.readers.posts.cells import PARTS, REFERENCES, without_mark
from engine.readers.posts.files import PostFile
from engine.readers.posts.objects import list_in, mentioned, whole

_OPENING = re.compile(rf"(QT:? )?@({HANDLE})")
_PAIR = re.compile(r"([^\s=]+)=(\S*)")
_MORE_WORDS = r"(?:[^\S\n][^\s@]+){0,3}"

Parts = tuple[str, str, str]


class Reaction(NamedTuple):
    """Any of the handle and the ids may be empty, but not all."""

    kind: str
    handle: str
    author_id: str = ""
    post_id: str = ""
    in_text: bool = False
    """Whether the handle was cut from the text, where it may run on into the next words."""


class Post(NamedTuple):
    author: str
    written_author: str
    author_id: str
    id: str
    alias: str
    thread_id: str
    identity: str
    file: int
    words: str
    """The text, without the mark of a repost."""
    is_repost: bool
    reactions: list[Reaction]
    """From the strongest kind to the weakest. One account may be in several."""


def with_reactions(rows: pa.RecordBatch, file: PostFile) -> Iterator[Post]:
    def listed(*names: str) -> Iterator[Any]:
        return zip(*(rows[name].to_pylist() for name in names), strict=True)

    finder = _Finder(file)
    for own, words, is_repost, mentions, repost, quote, reply in zip(
        listed(*Post._fields[:8]),
        without_mark(rows["text"]).to_pylist(),
        rows["is_repost"].to_pylist(),
        listed("mentions", "mention_ids"),
        *(listed(*(f"{kind}_{part}" for part in PARTS)) for kind in REFERENCES),
        strict=True,
    ):
        if is_repost:
            # The words are the original's, and so are the mentions in them.
            reactions = [Reaction("repost", *repost)]
        else:
            reactions = finder.reactions(words, mentions, quote, reply)
        reactions = [each for each in reactions if each.handle or each.author_id or each.post_id]
        yield Post(*own, words, is_repost, reactions)  # type: ignore[call-arg]


class _Finder:
    """Finds reactions as one file's platform writes them."""

    def __init__(self, file: PostFile) -> None:
        self._known = known = file.known
        self._replies_known = file.names_replies
        platform = UNKNOWN if known.is_first else known.platform
        self._nobody = known.nobody
        by_name = not known.is_first and (file.has_display_names or platform is TIKTOK)
        self._opens_with_handle = platform in (X, UNKNOWN) and not by_name
        pattern = platform.mention[:-1] + _MORE_WORDS + ")" if by_name else platform.mention
        self._mention = re.compile(rf"https?://\S+|{pattern}(?!…)")
        self._signs = ("@", "＠") if "@" in platform.mention else ("u/", "u/")
        self._reads_text = not (known.export.listed_mentions and "mentions" in file.columns)

    def reactions(
        self, text: str, mentions: tuple[str, str], quote: Parts, reply: Parts
    ) -> list[Reaction]:
        quoted, replied = Reaction("quote", *quote), Reaction("reply", *reply)
        if self._opens_with_handle and (opening := _OPENING.match(text)):
            if opening[1]:
                quoted = quoted._replace(handle=quoted.handle or opening[2])
            # On X a reply opens with whom it answers. On Bluesky, whose ids start so, it need not.
            elif (any(reply) or not self._replies_known) and not (
                replied.handle or replied.author_id.startswith("did:")
            ):
                replied = replied._replace(handle=opening[2], in_text=True)
        found = [quoted, replied]
        if mentions[0]:
            found += [Reaction("mention", *pair) for pair in self._listed(*mentions, text)]
        if self._reads_text and (self._signs[0] in text or self._signs[1] in text):
            handles = filter(None, self._mention.findall(text))
            found += [Reaction("mention", handle, in_text=True) for handle in handles]
        return [each for each in found if each.handle.lower() not in self._nobody]

    def _listed(self, cell: str, ids: str, text: str) -> list[tuple[str, str]]:
        """Handles and ids, from the cells that list whom a post mentions."""
        if cell.startswith("[{"):
            return _PAIR.findall(whole(mentioned(list_in(cell, self._known), self._known)))
        if "=" in cell:
            return _PAIR.findall(cell) if re.match(r"[\w.@:-]+=", cell) else []
        names = _items(cell)
        if ids and len(names) == len(_items(ids)):
            return list(zip(names, _items(ids), strict=True))
        # A plain list may hold other things, so it only stands in for handles cut from the text.
        if "@" in text and self._reads_text:
            return []
        return [
            (name, "") for name in names if re.fullmatch(HANDLE, name) and not name[0].isdigit()
        ]


def _items(cell: str) -> list[str]:
    parts = re.split("[,;|]", cell) if re.search("[,;|]", cell) else cell.split()
    return [part.strip(" '\"[]@") for part in parts]
