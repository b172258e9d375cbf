"""Works out, from all the posts together, which account and which post each reaction is to."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np
import pyarrow as pa

from engine.readers.kinds import REACTIONS
from engine.readers.posts.directory import Directory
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
        self._names = Directory(files)
        self.spellings = self._names.spellings
        self._posts, self._reactions = array("q"), array("q")

    def add(self, rows: pa.RecordBatch) -> None:
        """They are all from one file."""
        for post in with_reactions(rows, self._files[rows["file"][0].as_py()]) if len(rows) else ():
            row = len(self._posts) // _POST_FIELDS
            author = self._names.author(post.author, post.written_author, post.author_id)
            is_reply = False
            for kind, handle, author_id, post_id, in_text in post.reactions:
                who = self._names.reference(handle, author_id, in_text)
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
        sources = self._names.resolved()[who]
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
