"""What some accounts have posted and who reacted, gathered from a campaign's posts."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.audience.matching import Matcher
from engine.network.accounts import Accounts, as_text, name_keys
from engine.readers.keywords.keyword import Keyword
from engine.readers.period import NO_TIME
from engine.readers.posts.cells import without_mark
from engine.readers.posts.reading import PostSource
from engine.readers.posts.times import microseconds
from engine.utils.arrays import Counts, Ids
from engine.utils.progress import Progress

_ADDRESSES = 20
"""So many are kept of an account's, to tell its platform by."""


@dataclass(slots=True)
class Said:
    text: str
    time: int
    link: str
    kind: str
    reported: int | None
    on_topic: list[Keyword]
    unsafe: list[Keyword]
    by_reposts: bool = False
    reactions: int = 0


@dataclass
class Voice:
    """One account in one dataset of posts."""

    posts: list[Said] = field(default_factory=list)
    reactors: Counter[str] = field(default_factory=Counter)
    reaction_times: list[int] = field(default_factory=list)
    own_links: list[tuple[str, str, str]] = field(default_factory=list)
    reaction_links: list[tuple[str, str, str]] = field(default_factory=list)


class Listener:
    """Finds the posts of some accounts. One that the data only shows reposted is heard too."""

    def __init__(
        self,
        accounts: Accounts,
        ids: Ids,
        topic: Sequence[Keyword],
        unsafe: Sequence[Keyword],
        keeps_texts: bool,
    ) -> None:
        self._size, self._keeps_texts = len(ids), keeps_texts
        self._lists = [(words, Matcher(words) if words else None) for words in (topic, unsafe)]
        self._names = name_keys(as_text(accounts.names(ids)))
        labels = name_keys(as_text([label or "" for label in accounts.labels(ids)]))
        self._labels = pc.if_else(_unshared(accounts, labels), labels, None)

    def listen(self, posts: PostSource, progress: Progress) -> tuple[list[Voice], Counts]:
        """A voice for each account, and the first and last time of all the posts, if any has one.

        It takes two passes, since a reaction may come before its post, and name only its id.
        """
        voices, ends = [Voice() for _ in range(self._size)], list[int]()
        by_id: dict[str, tuple[int, Said]] = {}
        by_words: dict[tuple[int, int], Said] = {}
        for rows in posts.in_full():
            progress("Reading the posts", posts.share_read / 2)
            if len(times := microseconds(rows["time"].drop_null())):
                ends += [times.min(), times.max()]
            owners = self._owners(rows["author"], rows["author_id"])
            own = self._each(rows, owners, "author", "id", "profile")
            for owner, said, words, (author, post_id, profile) in own:
                voice = voices[owner]
                voice.posts.append(said)
                if (said.link or profile) and len(voice.own_links) < _ADDRESSES:
                    voice.own_links.append((author, said.link, profile))
                if said.kind != "repost":
                    by_words.setdefault((owner, words), said)
                    by_id.setdefault(post_id, (owner, said))
        by_id.pop("", None)

        own_ids = as_text(list(by_id))
        id_owners = np.array([*(owner for owner, _ in by_id.values()), -1])
        for rows in posts.in_full():
            progress("Reading the posts", 0.5 + posts.share_read / 2)
            owners = self._owners(rows["to_author"], rows["to_author_id"])
            known = np.asarray(pc.index_in(rows["to_id"], own_ids).fill_null(-1))
            owners = np.where(owners < 0, id_owners[known], owners)
            owners[owners == self._owners(rows["author"], rows["author_id"])] = -1
            reactions = self._each(rows, owners, "author", "to_author", "to_id")
            for owner, reaction, words, (author, name, post_id) in reactions:
                voice = voices[owner]
                voice.reactors[author] += 1
                voice.reaction_times.append(reaction.time)
                if reaction.link and name and len(voice.reaction_links) < _ADDRESSES:
                    voice.reaction_links.append((author, reaction.link, name))
                whose, post = by_id.get(post_id, (owner, None))
                post = post if whose == owner else None
                if reaction.kind == "repost":
                    post = _reposted(voice, post or by_words.get((owner, words)), reaction)
                    by_words.setdefault((owner, words), post)
                    if post_id:
                        by_id.setdefault(post_id, (owner, post))
                if post:
                    post.reactions += 1
        return voices, np.array([min(ends), max(ends)] if ends else [], np.int64)

    def _owners(self, handles: pa.Array, numbers: pa.Array) -> Counts:
        """The place among the accounts of the one that each row names, or -1."""
        keys = name_keys(handles)
        found = pc.coalesce(
            pc.index_in(keys, self._names),
            pc.index_in(keys, self._labels),
            pc.index_in(name_keys(numbers), self._names),
        )
        return np.array(found.fill_null(-1), np.int64)

    def _each(
        self, rows: pa.RecordBatch, owners: Counts, *wanted: str
    ) -> Iterator[tuple[int, Said, int, tuple[str, ...]]]:
        """For each row that has an owner: that, its post, a hash of its words, and `wanted`."""
        if not len(rows := rows.filter(owners >= 0)):
            return
        on_topic, unsafe = (_matches(rows["text"], *each) for each in self._lists)
        columns = zip(
            owners[owners >= 0].tolist(),
            microseconds(rows["time"]).tolist(),
            without_mark(rows["text"]).to_pylist(),
            *(rows[name].to_pylist() for name in ("text", "link", "kind", "reported", *wanted)),
            strict=True,
        )
        for row, (owner, time, words, text, link, kind, reported, *rest) in enumerate(columns):
            # The texts of thousands of accounts would not fit in memory.
            text = text if self._keeps_texts or row in unsafe else ""
            found = on_topic.get(row, []), unsafe.get(row, [])
            said = Said(text, time, link, kind, reported, *found)
            yield owner, said, hash(" ".join(words.split())), tuple(rest)


def _reposted(voice: Voice, post: Said | None, repost: Said) -> Said:
    """The post that a repost shows. Where the data lacks it, its first repost stands in."""
    if post is None:
        if repost.text.startswith("RT"):
            repost.text = without_mark(as_text([repost.text]))[0].as_py()
        repost.kind, repost.by_reposts = "", True
        voice.posts.append(repost)
        return repost
    if post.by_reposts:
        if repost.time != NO_TIME and (post.time == NO_TIME or repost.time < post.time):
            post.time, post.link = repost.time, repost.link
        if repost.reported is not None:
            post.reported = max(post.reported or 0, repost.reported)
    return post


def _matches(
    texts: pa.Array, keywords: Sequence[Keyword], matcher: Matcher | None
) -> dict[int, list[Keyword]]:
    """The keywords in each text that has any."""
    found: dict[int, list[Keyword]] = {}
    if matcher:
        posts, places = matcher.find(texts)
        for post, place in sorted(set(zip(posts.tolist(), places.tolist(), strict=True))):
            found.setdefault(post, []).append(keywords[place])
    return found


def _unshared(accounts: Accounts, labels: pa.Array) -> pa.Array:
    """Which labels are one account's alone. Nobody is blamed for the posts of a namesake."""
    bearers = accounts.called([label for label in labels.to_pylist() if label])
    columns = accounts.names(bearers), [label or "" for label in accounts.labels(bearers)]
    pairs = zip(*(name_keys(as_text(texts)).to_pylist() for texts in columns), strict=True)
    counts = Counter(key for pair in pairs for key in set(pair) if key)
    return pa.array([counts[label] == 1 for label in labels.to_pylist()], pa.bool_())
