"""Works out, from all the posts together, which account and which post each reaction is to."""

import re
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np
import pyarrow as pa

from engine.network.accounts import as_text, name_keys
from engine.readers.formats.platforms import TIKTOK, UNKNOWN, YOUTUBE, X
from engine.readers.kinds import REACTIONS
from engine.readers.posts.files import PostFile
from engine.readers.posts.reactions import with_reactions
from engine.readers.report import Report
from engine.utils.arrays import Counts, Flags, Floats, Ids
from engine.utils.wording import counted

_REPOST, _MENTION = REACTIONS.index("repost"), REACTIONS.index("mention")
_POST_FIELDS, _REACTION_FIELDS = 8, 5
# How a reaction names its post, if not in the usual way.
_BY_OPENING, _BY_THREAD = 1, 2


@dataclass(frozen=True)
class Reactions:
    """One entry for each reaction to another account, the strongest kinds first."""

    rows: Counts
    posts: Counts
    """A fingerprint of the post that reacts, which may have several rows."""
    kinds: Counts
    sources: Counts
    originals: Counts
    """A fingerprint of the post reacted to, or 0 if the file does not say which."""

    def where(self, which: np.ndarray) -> "Reactions":
        return Reactions(*(getattr(self, field.name)[which] for field in fields(self)))

    def once_per_post(self) -> "Reactions":
        return self.where(_firsts(self.posts, self.sources))


class Ledger:
    """What the rows say, as numbers. Who is meant can be told only once all are read.

    Post ids and texts are kept as 64-bit fingerprints, with 0 for none.
    """

    def __init__(self, files: Sequence[PostFile]) -> None:
        self._files, self._is_first = files, files[0].known.is_first
        self.spellings: list[str] = []
        self._numbers: dict[str, int] = {}
        self._author_by_id: dict[str, int] = {}
        self._other_handles: dict[str, str] = {}
        self._references: dict[tuple[str, str, bool], int] = {}
        self._posts, self._reactions = array("q"), array("q")

    def add(self, rows: pa.RecordBatch) -> None:
        """They are all from one file."""
        for post in with_reactions(rows, self._files[rows["file"][0].as_py()]) if len(rows) else ():
            row, author = len(self._posts) // _POST_FIELDS, self._number(post.author)
            if post.author_id:
                self._author_by_id.setdefault(post.author_id, author)
                if post.written_author != post.author:
                    self._other_handles.setdefault(_key(post.written_author), post.author_id)
            is_reply = False
            for kind, handle, author_id, post_id, in_text in post.reactions:
                who = self._references.setdefault(
                    (handle, author_id, in_text), len(self._references)
                )
                way = _BY_OPENING if in_text and not self._is_first else 0
                way |= _BY_THREAD if post_id and post_id == post.thread_id else 0
                self._reactions.extend((row, REACTIONS.index(kind), who, hash(post_id), way))
                is_reply |= kind == "reply" and bool(post_id)
            words, file = hash(" ".join(post.words.split())), 0 if self._is_first else post.file
            self._posts.extend((author, hash(post.identity), hash(post.id), words, post.is_repost))
            self._posts.extend((hash(post.alias), file, is_reply))

    @property
    def authors(self) -> Counts:
        return self._post_columns[0]

    @property
    def identities(self) -> Counts:
        return self._post_columns[1]

    def own_posts(self, rows: Flags) -> Flags:
        """Those of these rows whose post is no repost, though only another row of it may say so."""
        reposts = self.identities[self._post_columns[4] == 1]
        return np.asarray(rows & ~np.isin(self.identities, reposts))

    @property
    def _post_columns(self) -> Counts:
        return np.frombuffer(self._posts, np.int64).reshape(-1, _POST_FIELDS).T

    def reactions(self, report: Report) -> Reactions:
        authors, identities, _, words, reposts = self._post_columns[:5]
        noted = np.frombuffer(self._reactions, np.int64).reshape(-1, _REACTION_FIELDS)
        rows, kinds, who, referred, ways = noted.T
        own = np.flatnonzero(reposts == 0)
        shown = self._rows_of(referred, rows, (ways & _BY_THREAD) != 0)
        sources = self._resolve()[who]
        is_sure = (sources >= 0) & (sources <= authors.max()) & ((ways & _BY_OPENING) == 0)
        sources = np.where(~is_sure & (shown >= 0), authors[shown], sources)

        # A repost without the original's id is told by its words.
        by_words = np.where(kinds == _REPOST, words[rows], 0)
        alike = _look_up(_mixed(by_words, sources), _mixed(words, authors)[own], own)
        shown = np.where((shown >= 0) & (authors[shown] == sources), shown, alike)
        named = np.flatnonzero((referred != 0) & (by_words != 0))
        twin = _look_up(_mixed(by_words, sources), _mixed(by_words, sources)[named], named)
        referred = np.where((referred == 0) & (twin >= 0), referred[twin], referred)
        originals = np.where(shown >= 0, identities[shown], np.where(referred, referred, by_words))

        found = Reactions(rows, identities[rows], kinds, sources, originals)
        if unknown := len(np.unique(found.posts[(sources < 0) & (kinds != _MENTION)])):
            report.note(
                "unknown_authors",
                f"Made no link for {counted(unknown, 'reaction')} to a post whose author the "
                "file does not name.",
                reactions=unknown,
            )
        # Only one of a post's rows may say that it is a repost, and its mentions are not its own.
        borrowed = (kinds != _REPOST) & np.isin(found.posts, identities[reposts == 1])
        found = found.where((sources >= 0) & (sources != authors[rows]) & ~borrowed)
        found = found.where(np.lexsort((found.originals == 0, found.kinds)))
        # A reply also names whom it answers, but that is no mention of its own.
        bare = np.zeros(len(found.rows), bool)
        bare[_firsts(found.posts, found.sources)] = True
        return found.where(bare | (found.kinds != _MENTION))

    def _rows_of(self, referred: Counts, rows: Counts, to_thread: Flags) -> Counts:
        """The row of each post that is referred to, or -1.

        Short ids start again in each file, so a parent is looked for in its reply's own file
        first, and a thread only among the posts that answer none.
        """
        _, _, ids, _, reposts, aliases, files, replies = self._post_columns
        own, tops = np.flatnonzero(reposts == 0), np.flatnonzero((reposts | replies) == 0)
        shown = _look_up(_mixed(referred, files[rows]), _mixed(ids, files)[own], own)
        shown[to_thread] = -1
        for keys, among, wanted in (
            (ids, own, ~to_thread),
            (ids, tops, to_thread),
            (aliases, own, ~to_thread),
            (aliases, tops, to_thread),
        ):
            if (wanted := wanted & (shown < 0) & (referred != 0)).any():
                shown[wanted] = _look_up(referred[wanted], keys[among], among)
        return shown

    def _number(self, name: str) -> int:
        number = self._numbers.setdefault(_key(name), len(self.spellings))
        if number == len(self.spellings):
            self.spellings.append(name)
        return number

    def _resolve(self) -> Counts:
        """The account that each reference means, or -1. An author keeps the name they post by."""
        named = [(handle, key) for handle, key, _ in self._references if handle and key]
        handles = {key: handle for handle, key in reversed(named)}
        if not self._is_first:
            handles |= {key: handle for handle, key in reversed(named) if handle != key}
        ids = {_key(handle): key for handle, key in named}
        authors = set(self._numbers)
        ids |= {name: key for name, key in self._other_handles.items() if name not in authors}
        platforms = {UNKNOWN if self._is_first else file.known.platform for file in self._files}
        dotted = platforms - {X, UNKNOWN} or any("." in name or "-" in name for name in authors)

        def trimmed(written: str) -> str:
            """The handle or the author's name with which some words of a text begin."""
            handle, *words = written.split(" ") if not self._is_first else [written]
            for count in range(len(words), 0, -1):
                name = " ".join([handle, *words[:count]])
                if (key := _key(name.rstrip(",.:;!?"))) in authors or (
                    key := _key(name)
                ) in authors:
                    return key
            if _key(handle) in ids or (_key(handle) in authors and not self._is_first):
                return handle
            # YouTube's exports lose the space after a handle.
            starts = (_key(handle[:end]) for end in range(min(len(handle), 40), 5, -1))
            if YOUTUBE in platforms and (start := next((s for s in starts if s in authors), "")):
                return start
            if words and handle[0].isupper() and words[0][:1].isupper():
                return ""  # It is the first word of somebody's name.
            if platforms == {TIKTOK} and not re.fullmatch("[a-z0-9_.]{4,}", handle):
                return ""  # Its handles are in lower case, and its texts mention by display name.
            stem = re.split("[.-]", handle)[0]  # "@ana.Thanks" lacks a space.
            may_be_stem = platforms == {X} or _key(stem) in authors
            is_whole = re.fullmatch(rf"\w+(\.[a-z0-9_-]+){{{2 if may_be_stem else 1},}}", handle)
            return handle if dotted or (is_whole and not self._is_first) else stem

        def resolve(handle: str, author_id: str, in_text: bool) -> int:
            if (in_text or self._is_first) and not author_id:
                handle = trimmed(handle)
            if not self._is_first:
                # Bluesky's addresses and Discord's mentions have an id in place of a handle.
                is_id = handle.startswith("did:") or (
                    len(handle) > 9 and handle in self._author_by_id
                )
                author_id = author_id or (handle if is_id else "")
                if not in_text or not author_id:
                    handle = handles.get(author_id or ids.get(_key(handle), ""), handle)
            author_id = author_id or ids.get(_key(handle), "")
            if author_id in self._author_by_id:
                return self._author_by_id[author_id]
            if _key(author_id) in authors and _key(handle) not in authors:
                return self._number(author_id)
            name = handle or handles.get(author_id, author_id)
            return self._number(name) if _key(name) else -1

        return np.array([resolve(*reference) for reference in self._references], np.int64)


def learned(chosen: Reactions, found: Reactions, ledger: Ledger, rows: Flags) -> Floats:
    """r / (N + 1), for a link whose target reacted to r of its source's N posts in these rows."""
    accounts = len(ledger.spellings)
    pairs, links = np.unique(
        chosen.sources * accounts + ledger.authors[chosen.rows], return_inverse=True
    )
    # A reaction to no post in particular, such as a mention, counts as one of its own.
    distinct = _firsts(links, np.where(chosen.originals, chosen.originals, chosen.posts))
    reacted = np.bincount(links[distinct], minlength=len(pairs))

    referred = found.where(found.originals != 0)
    owners = np.concatenate([ledger.authors[rows], referred.sources])
    posts = np.concatenate([ledger.identities[rows], referred.originals])
    written = np.bincount(owners[_firsts(owners, posts)], minlength=accounts)
    np.maximum.at(written, pairs // accounts, reacted)
    return np.asarray(reacted[links] / (written[chosen.sources] + 1))


def _key(name: str) -> str:
    """As `name_keys`, for one name."""
    if name.isascii():
        return name.lower().strip().lstrip("@ ")
    return str(name_keys(as_text([name]))[0].as_py())


def _mixed(fingerprints: Counts, accounts: Counts) -> Counts:
    return np.where(fingerprints, fingerprints + accounts, 0)


def _look_up(wanted: Counts, keys: Counts, values: Counts) -> Counts:
    """The value of the first key that equals each of `wanted`, or -1. The key 0 is no key."""
    if not len(keys):
        return np.full(len(wanted), -1)
    order = np.argsort(keys, kind="stable")
    places = order[np.searchsorted(keys[order], wanted).clip(max=len(keys) - 1)]
    return np.where((keys[places] == wanted) & (wanted != 0), values[places], -1)


def _firsts(first: Counts | Ids, second: Counts) -> Counts:
    """Where each distinct pair comes first, in rising order."""
    order = np.lexsort((second, first))
    new = np.ones(len(order), bool)
    new[1:] = (np.diff(first[order]) != 0) | (np.diff(second[order]) != 0)
    return np.sort(order[new])
