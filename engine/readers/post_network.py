"""A network from posts alone: whoever a post reacts to influences its author."""

import re
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, fields
from pathlib import Path

import numpy as np
import pyarrow as pa

from engine.accounts import Accounts, as_text, name_keys
from engine.arrays import Counts, Floats, Ids
from engine.errors import InputError
from engine.progress import Progress, silent
from engine.readers import post_columns
from engine.readers.formats import recognise
from engine.readers.links import Links
from engine.readers.names import Names
from engine.readers.options import REACTIONS, NetworkOptions
from engine.readers.post_files import PostsOptions, TableFile, open_posts
from engine.readers.post_reactions import Post, with_reactions
from engine.readers.posts import read_posts
from engine.readers.report import Report
from engine.readers.source import Source
from engine.readers.wording import counted, listed

_NOUNS = {"repost": "reposts", "quote": "quotes", "reply": "replies", "mention": "mentions"}
_REPOST, _MENTION = REACTIONS.index("repost"), REACTIONS.index("mention")


def holds_posts(path: Path, options: NetworkOptions = NetworkOptions()) -> bool:
    """Whether a file that was offered as a network is one of posts. Reads only its start."""
    try:
        source = Source(path, options.encoding)
        if not source.workbook and recognise(source.start()) not in (None, "JSON"):
            return False
        how = posts_options(options)
        file = open_posts(path, how)
        if how.text_column or not isinstance(file, TableFile):
            return True
        return post_columns.holds_posts(file.table.layout) and bool(file.columns)
    except InputError:
        return False


def posts_options(options: NetworkOptions) -> PostsOptions:
    """The settings of a network that also say how to read its posts."""
    given = {field.name: getattr(options, field.name, None) for field in fields(PostsOptions)}
    return PostsOptions(**{name: value for name, value in given.items() if value})


def links_from_posts(
    paths: Path | Sequence[Path],
    options: NetworkOptions,
    report: Report,
    progress: Progress = silent,
    reading: PostsOptions | None = None,
) -> Links:
    """One link for each post and account it reacts to, by the strongest of the chosen kinds."""
    if options.values == "probability":
        raise InputError(
            'Posts give no probabilities of their own. Choose "learned" to estimate them from '
            'the reactions, or "in-degree".',
            field="probabilities",
        )
    posts, record = read_posts(paths, reading or posts_options(options), progress), Record()
    for rows in posts.rows():
        for post in with_reactions(rows):
            record.add(post)
    progress("Linking the authors", None)
    report.note(*posts.notes)
    found = record.reactions(report)
    chosen = found.where(np.isin(found.kinds, [REACTIONS.index(k) for k in options.reactions]))
    chosen = chosen.once_per_post()
    _report_kinds(chosen, found, report)

    names = Names()
    numbers = names.number(as_text(record.spellings))
    ends = np.concatenate([numbers[record.authors], numbers[chosen.sources]])
    accounts = Accounts(pa.table({"name": names.finish(ends, None, report)}))
    targets, sources = ends[chosen.rows], ends[len(record.authors) :]
    values = None
    if options.values == "learned":
        values = _learned(chosen, found, record)
    elif options.values == "strength":
        values = np.ones(len(sources))
    return Links(accounts, sources, targets, values, reason="the posts' reactions show")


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


class Record:
    """What the rows say, as numbers. Who is meant can be told only once all are read.

    Post ids and texts are kept as 64-bit fingerprints, with 0 for none.
    """

    def __init__(self) -> None:
        self.spellings: list[str] = []
        self._numbers: dict[str, int] = {}
        self._author_by_id: dict[str, int] = {}
        self._references: dict[tuple[str, str], int] = {}
        self._posts, self._reactions = array("q"), array("q")

    def add(self, post: Post) -> None:
        row, author = len(self._posts) // 5, self._number(post.author)
        if post.author_id:
            self._author_by_id.setdefault(post.author_id, author)
        words = hash(" ".join(post.words.split()))
        self._posts.extend((author, hash(post.identity), hash(post.id), words, post.is_repost))
        for kind, handle, author_id, post_id in post.reactions:
            who = self._references.setdefault((handle, author_id), len(self._references))
            self._reactions.extend((row, REACTIONS.index(kind), who, hash(post_id)))

    @property
    def authors(self) -> Counts:
        return self._post_columns[0]

    @property
    def identities(self) -> Counts:
        return self._post_columns[1]

    @property
    def _post_columns(self) -> Counts:
        return np.frombuffer(self._posts, np.int64).reshape(-1, 5).T

    def reactions(self, report: Report) -> Reactions:
        authors, identities, ids, words, reposts = self._post_columns
        rows, kinds, who, referred = np.frombuffer(self._reactions, np.int64).reshape(-1, 4).T
        own = np.flatnonzero(reposts == 0)
        shown = _look_up(referred, ids[own], own)
        sources = self._resolve()[who]
        sources = np.where((sources < 0) & (shown >= 0), authors[shown], sources)

        # A repost without the original's id is told by its words.
        by_words = np.where(kinds == _REPOST, words[rows], 0)
        alike = _look_up(_mixed(by_words, sources), _mixed(words, authors)[own], own)
        shown = np.where((shown >= 0) & (authors[shown] == sources), shown, alike)
        named = np.flatnonzero((referred != 0) & (by_words != 0))
        twin = _look_up(_mixed(by_words, sources), _mixed(by_words, sources)[named], named)
        referred = np.where((referred == 0) & (twin >= 0), referred[twin], referred)
        originals = np.where(shown >= 0, identities[shown], np.where(referred, referred, by_words))

        found = Reactions(rows, identities[rows], kinds, sources, originals)
        if unknown := len(np.unique(found.posts[sources < 0])):
            report.note(
                f"Made no link for {counted(unknown, 'reaction')} to a post whose author the "
                "file does not name."
            )
        # Only one of a post's rows may say that it is a repost, and its mentions are not its own.
        borrowed = (kinds != _REPOST) & np.isin(found.posts, identities[reposts == 1])
        found = found.where((sources >= 0) & (sources != authors[rows]) & ~borrowed)
        found = found.where(np.lexsort((found.originals == 0, found.kinds)))
        # A reply also names whom it answers, but that is no mention of its own.
        bare = np.zeros(len(found.rows), bool)
        bare[_firsts(found.posts, found.sources)] = True
        return found.where(bare | (found.kinds != _MENTION))

    def _number(self, name: str) -> int:
        number = self._numbers.setdefault(_key(name), len(self.spellings))
        if number == len(self.spellings):
            self.spellings.append(name)
        return number

    def _resolve(self) -> Counts:
        """The account that each reference means, or -1. An author keeps the name they post by."""
        handles = {key: handle for handle, key in reversed(self._references) if handle and key}
        ids = {_key(handle): key for handle, key in self._references if handle and key}
        authors = set(self._numbers)
        dotted = any("." in name or "-" in name for name in authors)

        def resolve(handle: str, author_id: str) -> int:
            if not (dotted or author_id or _key(handle) in ids):
                handle = re.split("[.-]", handle)[0]  # "@ana.Thanks" lacks a space.
            author_id = author_id or ids.get(_key(handle), "")
            if author_id in self._author_by_id:
                return self._author_by_id[author_id]
            if _key(author_id) in authors and _key(handle) not in authors:
                return self._number(author_id)
            name = handle or handles.get(author_id, author_id)
            return self._number(name) if _key(name) else -1

        return np.array([resolve(*reference) for reference in self._references], np.int64)


def _learned(chosen: Reactions, found: Reactions, record: Record) -> Floats:
    """r / (N + 1), for a link whose target reacted to r of its source's N posts."""
    accounts = len(record.spellings)
    pairs, links = np.unique(
        chosen.sources * accounts + record.authors[chosen.rows], return_inverse=True
    )
    # A reaction to no post in particular, such as a mention, counts as one of its own.
    distinct = _firsts(links, np.where(chosen.originals, chosen.originals, chosen.posts))
    reacted = np.bincount(links[distinct], minlength=len(pairs))

    referred = found.where(found.originals != 0)
    owners = np.concatenate([record.authors, referred.sources])
    posts = np.concatenate([record.identities, referred.originals])
    written = np.bincount(owners[_firsts(owners, posts)], minlength=accounts)
    np.maximum.at(written, pairs // accounts, reacted)
    return np.asarray(reacted[links] / (written[chosen.sources] + 1))


def _report_kinds(chosen: Reactions, found: Reactions, report: Report) -> None:
    def kinds(reactions: Reactions) -> str:
        counts = np.bincount(reactions.kinds, minlength=len(REACTIONS)).tolist()
        return listed(
            [
                f"{count:,} {kind if count == 1 else _NOUNS[kind]}"
                for kind, count in zip(REACTIONS, counts, strict=True)
                if count
            ]
        )

    if len(chosen.rows):
        report.note(f"The links come from {kinds(chosen)}.")
    elif len(found.rows):
        raise InputError(
            f"The posts have none of the chosen reactions, but they have {kinds(found)}. "
            "Choose those too.",
            field="reactions",
        )
    else:
        raise InputError(
            "The posts make no network, as none reposts, quotes, replies to or mentions another "
            "account. Use them as posts, beside a file of links."
        )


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
