"""Whom each post reposts, quotes, replies to or mentions."""

import json
import re
from collections.abc import Iterator
from typing import NamedTuple

import pyarrow as pa

from engine.readers.posts.cells import REFERENCES, without_mark
from engine.readers.posts.objects import mentioned, whole

# Chinese, Japanese, Korean and Thai words follow a handle without a space.
_LETTER = r"[^\W\u0e00-\u0eff\u3000-\ud7ff\uff00-\uffef]"
_HANDLE = rf"{_LETTER}++(?:[.-]{_LETTER}++)*+"
_MENTION = re.compile(rf"https?://\S+|(?<!{_LETTER})[@＠]({_HANDLE})(?!…)")
_OPENING = re.compile(rf"(QT:? )?@({_HANDLE})")
_PAIR = re.compile(r"([^\s=]+)=(\S*)")


class Reaction(NamedTuple):
    """Any of the last three may be empty, but not all."""

    kind: str
    handle: str
    author_id: str = ""
    post_id: str = ""


class Post(NamedTuple):
    author: str
    author_id: str
    id: str
    identity: str
    words: str
    """The text, without the mark of a repost."""
    is_repost: bool
    reactions: list[Reaction]
    """From the strongest kind to the weakest. One account may be in several."""


def with_reactions(rows: pa.RecordBatch) -> Iterator[Post]:
    def listed(*names: str) -> Iterator[tuple[str, ...]]:
        return zip(*(rows[name].to_pylist() for name in names), strict=True)

    for own, words, is_repost, replies_known, mentions, repost, quote, reply in zip(
        listed("author", "author_id", "id", "identity"),
        without_mark(rows["text"]).to_pylist(),
        *(rows[name].to_pylist() for name in ("is_repost", "replies_known", "mentions")),
        *(listed(f"{kind}_author", f"{kind}_author_id", f"{kind}_id") for kind in REFERENCES),
        strict=True,
    ):
        if is_repost:
            # The words are the original's, and so are the mentions in them.
            reactions = [Reaction("repost", *repost)]
        else:
            reactions = _reactions(words, mentions, quote, reply, replies_known)
        reactions = [each for each in reactions if each.handle or each.author_id or each.post_id]
        yield Post(*own, words, is_repost, reactions)  # type: ignore[call-arg]


def _reactions(
    text: str, mentions: str, quote: tuple[str, ...], reply: tuple[str, ...], replies_known: bool
) -> list[Reaction]:
    quoted, replied = Reaction("quote", *quote), Reaction("reply", *reply)
    if opening := _OPENING.match(text):
        if opening[1]:
            quoted = quoted._replace(handle=quoted.handle or opening[2])
        # On X a reply opens with whom it answers. On Bluesky, whose ids start so, it need not.
        elif (any(reply) or not replies_known) and not replied.author_id.startswith("did:"):
            replied = replied._replace(handle=replied.handle or opening[2])
    found = [quoted, replied]
    found += [Reaction("mention", *pair) for pair in _listed_mentions(mentions, text)]
    if "@" in text or "＠" in text:
        found += [Reaction("mention", handle) for handle in _MENTION.findall(text) if handle]
    return found


def _listed_mentions(cell: str, text: str) -> list[tuple[str, str]]:
    """Handles and ids, from a cell that lists whom a post mentions."""
    if cell.startswith("[{"):
        try:
            return _PAIR.findall(whole(mentioned(json.loads(cell))))
        except (ValueError, RecursionError):
            return []
    if "=" in cell:
        return _PAIR.findall(cell) if re.match(r"[\w.@-]+=", cell) else []
    # A plain list may hold other things, so it only stands in for handles cut from the text.
    if not cell or "@" in text:
        return []
    parts = re.split("[,;|]", cell) if re.search("[,;|]", cell) else cell.split()
    names = (part.strip(" '\"[]@") for part in parts)
    return [(name, "") for name in names if re.fullmatch(_HANDLE, name) and not name[0].isdigit()]
