"""Finds keywords in the text of posts."""

import re
from collections.abc import Iterable, Sequence
from itertools import chain

import numpy as np
from ahocorasick_rs import BytesAhoCorasick, Implementation
from numba import njit

from engine.network.accounts import as_text
from engine.readers.keywords.folding import UNSPACED, FoldedTexts
from engine.readers.keywords.keyword import Keyword
from engine.utils.arrays import Bytes, Counts, Flags

_ADDRESS = re.compile(
    rf"(?:https?://|(?<![a-z0-9])www\.)[^\s{UNSPACED}]+"
    r"|(?<![a-z0-9.+_-])[a-z0-9.+_-]+@[a-z0-9-]+(?:\.[a-z0-9-]+)+"
    r"|(?<![a-z0-9.-])(?:[a-z0-9-]+\.)+(?:[a-z]{2,6}/[!-~]*|(?:com|org|net|gov|edu|io)\b)"
    rf"|(?<![a-z0-9_])@(?:[a-z0-9-]+(?:\.[a-z0-9-]+){{2,}}|[^\W{UNSPACED}]+)"
)
_UNSPACED_LETTER = re.compile(rf"(?=\w)[{UNSPACED}]")
"""It ends a word, but it continues a hashtag."""
_PARTICLE = (
    "이|가|은|는|을|를|의|에|에서|에게|한테|께|께서|로|으로|와|과|랑|이랑|하고|도|만|까지|부터|보다|처럼"
    "|같이|마다|밖에|조차|나|이나|라도|이라도|라고|이라고|라는|이라는|라서|이라서|들|요|야|이야|다|이다"
    "|예요|이에요|입니다|였다|이었다|인|인데|지만|네요|죠"
)
_PARTICLES = re.compile(f"(?:{_PARTICLE}){{1,3}}".encode() + rb"(?![\xea-\xed])")
"""Korean attaches them to a noun. No further syllable may follow."""
_LONGEST_ADDRESS = 2000
_MOST_TABLED_BYTES = 30_000
"""The fastest automaton takes up to a kilobyte for each byte of the keywords."""
_SPACE, _AT, _DOT, _SLASH = b" @./"


class Matcher:
    """Finds any number of keywords in one pass over a batch of posts."""

    def __init__(self, keywords: Sequence[Keyword]) -> None:
        letters = [keyword.letters for keyword in keywords]
        patterns = [each.encode(errors="surrogatepass") for each in letters]
        fastest = Implementation.DFA if sum(map(len, patterns)) <= _MOST_TABLED_BYTES else None
        self._automaton = BytesAhoCorasick(patterns, implementation=fastest)
        self._letters = np.array(list(map(len, letters)), np.int64)
        self._is_prefix = np.array([keyword.is_prefix for keyword in keywords], bool)
        tags = np.array([each.startswith("#") for each in letters], bool)
        self._is_tag = tags & ~self._is_prefix
        self._is_korean = ~tags & np.array(["가" <= each[-1] <= "힣" for each in letters], bool)
        self._excludes = np.array([keyword.excludes for keyword in keywords], bool)

    def find(self, texts: Iterable[str]) -> tuple[Counts, Counts]:
        """For every match, the position of its post and of its keyword."""
        folded = FoldedTexts.of(as_text(texts))
        text = folded.text.tobytes()
        found = self._automaton.find_matches_as_indexes(text, overlapping=True)
        hits = np.fromiter(chain.from_iterable(found), np.int64, 3 * len(found))
        keywords, starts, ends = hits.reshape(-1, 3).T.copy()
        whole, added = _whole_words(
            folded.text, folded.word_letters, starts, ends, self._is_prefix[keywords]
        )
        for hit in np.flatnonzero(whole & self._is_tag[keywords] & (folded.text[ends] >= 0xE0)):
            whole[hit] = not _UNSPACED_LETTER.match(
                text[ends[hit] : ends[hit] + 4].decode(errors="ignore")
            )
        for hit in np.flatnonzero(~whole & self._is_korean[keywords]):
            has_particle = bool(_PARTICLES.match(text, ends[hit]))
            whole[hit] = has_particle and not _joins(folded.text, folded.word_letters, starts[hit])
        suspects = _near_addresses(folded.text, starts, ends, whole)
        for hit, *places in suspects.tolist():
            whole[hit] = not _cuts_address(text, *places)

        posts = np.searchsorted(folded.ends, starts, side="right")
        excluded = np.zeros(len(folded.ends), bool)
        excluded[posts[whole & self._excludes[keywords]]] = True
        # Where hits overlap the longest counts, and of equals the one that spells out most.
        letters = self._letters[keywords]
        order = np.lexsort(
            (keywords, self._is_prefix[keywords], starts, -letters, -letters - added)
        )
        order = order[(whole & ~excluded[posts])[order]]
        order = order[_first_come(starts[order], ends[order], len(text))]
        return posts[order], keywords[order]


def _cuts_address(text: bytes, first: int, start: int, end: int, last: int) -> bool:
    """Whether a hit is only a part of a URL, an email address or an @handle."""
    before = text[first:start].decode(errors="ignore")
    around = before + text[start:last].decode(errors="ignore")
    start, end = len(before), len(before) + len(text[start:end].decode())
    return any(
        address.start() < start < address.end() or address.start() < end < address.end()
        for address in _ADDRESS.finditer(around)
    )


@njit(cache=True, nogil=True, inline="always")
def _letter_at(text: Bytes, at: int) -> tuple[int, int]:
    """The code point that starts here, and where the next one does."""
    point = int(text[at])
    if point < 0x80:
        return point, at + 1
    size = 2 if point < 0xE0 else 3 if point < 0xF0 else 4
    point &= 0x7F >> size
    for byte in range(at + 1, at + size):
        point = point << 6 | (text[byte] & 0x3F)
    return point, at + size


@njit(cache=True, nogil=True)
def _joins(text: Bytes, word_letters: Flags, at: int) -> bool:
    """Whether the letters on both sides of a place are of one word."""
    before = at - 1
    while text[before] & 0xC0 == 0x80:
        before -= 1
    return bool(word_letters[_letter_at(text, before)[0]] and word_letters[_letter_at(text, at)[0]])


@njit(cache=True, nogil=True)
def _whole_words(
    text: Bytes, word_letters: Flags, starts: Counts, ends: Counts, is_prefix: Flags
) -> tuple[Flags, Counts]:
    """Which hits are not part of a longer word, and the letters by which each prefix's end grew."""
    whole, added = np.zeros(len(starts), np.bool_), np.zeros(len(starts), np.int64)
    for hit in range(len(starts)):
        if not _joins(text, word_letters, starts[hit]):
            while is_prefix[hit] and _joins(text, word_letters, ends[hit]):
                ends[hit] = _letter_at(text, ends[hit])[1]
                added[hit] += 1
            whole[hit] = not _joins(text, word_letters, ends[hit])
    return whole, added


@njit(cache=True, nogil=True)
def _near_addresses(text: Bytes, starts: Counts, ends: Counts, wanted: Flags) -> Counts:
    """A row for each hit with a sign of an address between the spaces around it.

    It has the hit's position, and then the arguments of `_cuts_address`.
    """
    found, count = np.empty((len(starts), 5), np.int64), 0
    for hit in np.flatnonzero(wanted):
        first, last = starts[hit], ends[hit]
        while text[first - 1] != _SPACE and starts[hit] - first < _LONGEST_ADDRESS:
            first -= 1
        while text[last] != _SPACE and last - ends[hit] < _LONGEST_ADDRESS:
            last += 1
        if first == starts[hit] and last == ends[hit]:
            continue
        for at in range(first, last):
            if text[at] in (_AT, _SLASH) or (text[at] == _DOT and text[at + 1] != _SPACE):
                for column, value in enumerate((hit, first, starts[hit], ends[hit], last)):
                    found[count, column] = value
                count += 1
                break
    return found[:count]


@njit(cache=True, nogil=True)
def _first_come(starts: Counts, ends: Counts, size: int) -> Flags:
    """Which hits overlap no earlier one that was kept."""
    taken, kept = np.zeros(size, np.bool_), np.ones(len(starts), np.bool_)
    for hit in range(len(starts)):
        for at in range(starts[hit], ends[hit]):
            kept[hit] &= not taken[at]
        if kept[hit]:
            for at in range(starts[hit], ends[hit]):
                taken[at] = True
    return kept
