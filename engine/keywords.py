"""Keywords, and finding them in the text of posts."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from ahocorasick_rs import AhoCorasick

from engine.accounts import fold
from engine.arrays import Counts
from engine.errors import InputError

# Thai, Lao, Tibetan, Myanmar, Khmer, kana and Chinese characters: written without spaces.
_UNSPACED = (
    "\u0e00-\u0fff\u1000-\u109f\u1780-\u17ff\u3005-\u3007\u3040-\u30ff\u3400-\u9fff"
    "\uf900-\ufaff\U00020000-\U0003ffff"
)
_UNSPACED_LETTER = re.compile(f"[{_UNSPACED}]")
_ADDRESS = re.compile(
    rf"(?:https?://|(?<![a-z0-9])www\.)[^\s{_UNSPACED}]+"
    r"|(?<![a-z0-9.+_-])[a-z0-9.+_-]+@[a-z0-9-]+(?:\.[a-z0-9-]+)+"
    r"|(?<![a-z0-9.-])(?:[a-z0-9-]+\.)+(?:[a-z]{2,6}/[!-~]*|(?:com|org|net|gov|edu|io)\b)"
    rf"|(?<![a-z0-9_])@(?:[a-z0-9-]+(?:\.[a-z0-9-]+){{2,}}|[^\W{_UNSPACED}]+)"
)
_LONGEST_ADDRESS = 2000
# Unicode would fold ™ into letters that join the word before it.
_REPLACEMENTS = (("’", "'"), ("‘", "'"), ("™", " "), ("℠", " "), ("\u00ad", ""), ("\ufe0f", ""))
_BETWEEN_POSTS = " \0 "


@dataclass(frozen=True)
class Keyword:
    """A word or phrase as the user wrote it: `#tag`, `prefix*` and `-excluded` included."""

    text: str
    weight: float = 1.0
    topic: str = ""

    def __post_init__(self) -> None:
        if not self.letters.strip("#@-*\"' "):
            raise InputError(f'"{self.text}" has no word in it. Complete or remove it.')
        if "*" in self.letters:
            raise InputError(
                f'"{self.text[:60]}" has a * that is not at its end. '
                'Use it only to end a prefix, as in "vaccin*".'
            )

    def __str__(self) -> str:
        return self.text

    @property
    def excludes(self) -> bool:
        return self.key.startswith("-")

    @property
    def is_prefix(self) -> bool:
        return self.key.endswith("*")

    @property
    def key(self) -> str:
        """Equal for all spellings of one keyword."""
        return _normalise(self.text)

    @property
    def letters(self) -> str:
        """What is looked for in a post."""
        return self.key.removeprefix("-").removesuffix("*").strip()


def topics_of(keywords: Sequence[Keyword]) -> dict[str, list[Keyword]]:
    """Each topic's keywords. Those of no topic are under "", and exclusions of none go to all."""
    shared = [keyword for keyword in keywords if keyword.excludes and not keyword.topic]
    names: dict[str, str] = {}
    topics: dict[str, list[Keyword]] = {}
    for keyword in keywords:
        if keyword.topic or not keyword.excludes:
            name = names.setdefault(fold(keyword.topic), keyword.topic)
            topics.setdefault(name, []).append(keyword)
    return {name: own + shared for name, own in topics.items()}


class Matcher:
    """Finds any number of keywords in one pass over a batch of posts."""

    def __init__(self, keywords: Sequence[Keyword]) -> None:
        self._automaton = AhoCorasick([keyword.letters for keyword in keywords])
        self._is_prefix = [keyword.is_prefix for keyword in keywords]
        self._excludes = [keyword.excludes for keyword in keywords]

    def find(self, texts: Sequence[str]) -> tuple[Counts, Counts]:
        """For every match, the position of its post and of its keyword."""
        normalised = [_normalise(text) for text in texts]
        sizes = np.array([len(text) + len(_BETWEEN_POSTS) for text in normalised], np.int64)
        text = f" {_BETWEEN_POSTS.join(normalised)} "
        hits, exclusions = [], []
        for keyword, start, end in self._automaton.find_matches_as_indexes(text, overlapping=True):
            if _joins(text[start - 1], text[start]):
                continue
            letters = end - start
            if self._is_prefix[keyword]:
                while _joins(text[end - 1], text[end]):
                    end += 1
            elif _joins(text[end - 1], text[end]):
                continue
            if _cuts_address(text, start, end):
                continue
            if self._excludes[keyword]:
                exclusions.append(start)
            else:
                hits.append((start - end, -letters, start, self._is_prefix[keyword], keyword))

        starts, keywords = _longest(hits, len(text))
        post_ends = sizes.cumsum()
        posts = np.searchsorted(post_ends, starts)
        kept = ~np.isin(posts, np.searchsorted(post_ends, exclusions))
        return posts[kept], keywords[kept]


def _longest(hits: list[tuple[int, int, int, bool, int]], size: int) -> tuple[Counts, Counts]:
    """Where hits overlap keep the longest, and of equals the one that spells out most."""
    taken = bytearray(size)
    starts, keywords = [], []
    for minus_length, _, start, _, keyword in sorted(hits):
        end = start - minus_length
        if taken.find(1, start, end) < 0:
            taken[start:end] = b"\1" * (end - start)
            starts.append(start)
            keywords.append(keyword)
    return np.array(starts, np.int64), np.array(keywords, np.int64)


def _normalise(text: str) -> str:
    if text.isascii():
        return " ".join(text.lower().split())
    for old, new in _REPLACEMENTS:
        text = text.replace(old, new)
    return " ".join(fold(text).split())


@cache
def _is_word_letter(letter: str) -> bool:
    is_part = letter.isalnum() or letter == "_" or unicodedata.category(letter) in ("Mn", "Mc")
    return is_part and not _UNSPACED_LETTER.match(letter)


def _joins(before: str, after: str) -> bool:
    return _is_word_letter(before) and _is_word_letter(after)


def _cuts_address(text: str, start: int, end: int) -> bool:
    """Whether a hit is only a part of a URL, an email address or an @handle."""
    if text[start - 1] == " " == text[end]:
        return False
    earliest, latest = max(start - _LONGEST_ADDRESS, 0), end + _LONGEST_ADDRESS
    first = max(text.rfind(" ", earliest, start), earliest)
    last = text.find(" ", end, latest)
    return any(
        address.start() < start < address.end() or address.start() < end < address.end()
        for address in _ADDRESS.finditer(text, first, latest if last < 0 else last)
    )
