"""Texts in the one form in which keywords are looked for: no case, no variants, single spaces."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache

import numpy as np
import pyarrow as pa
from numba import njit

from engine.network.accounts import fold
from engine.utils.arrays import Bytes, Counts, Flags, read_only, string_buffers

# Thai, Lao, Tibetan, Myanmar, Khmer, kana and Chinese characters: written without spaces.
UNSPACED = (
    "\u0e00-\u0fff\u1000-\u109f\u1780-\u17ff\u3005-\u3007\u3040-\u30ff\u3400-\u9fff"
    "\uf900-\ufaff\U00020000-\U0003ffff"
)
_UNSPACED_LETTER = re.compile(f"[{UNSPACED}]")
# Unicode would fold ™ into letters that join the word before it.
_REPLACEMENTS = (("’", "'"), ("‘", "'"), ("™", " "), ("℠", " "), ("\u00ad", ""), ("\ufe0f", ""))
_RARE_SPACES = "\x85\u1680\u2028\u2029"
"""Those that folding does not make plain ones."""
_SPACE, _FIRST_JOINER, _BEYOND_ASCII = 32, ord("<"), 128
_PLAIN = np.arange(256, dtype=np.uint8)
_PLAIN[:_BEYOND_ASCII] = [ord(" " if c.isspace() else c.lower()) for c in map(chr, range(128))]
_BETWEEN_TEXTS = np.frombuffer(b" \0 ", np.uint8)


def normalise(text: str) -> str:
    return " ".join(_folded(text).split())


@dataclass(frozen=True)
class FoldedTexts:
    """What `normalise` makes of many texts, as UTF-8: a space, then each with " \\0 " after it."""

    text: Bytes
    ends: Counts
    """Where each text's part ends."""
    word_letters: Flags
    """By code point, for those in the text: whether it can be part of a word."""

    @classmethod
    def of(cls, texts: pa.Array) -> "FoldedTexts":
        """Most text is ASCII, so only the stretches beyond it pass through Python, all at once."""
        data, offsets = string_buffers(texts)
        beyond = offsets[0] + np.flatnonzero(data[offsets[0] : offsets[-1]] >= _BEYOND_ASCII)
        written, bounds = _stretches(data, offsets, beyond)
        stretches = _folded(written.tobytes().decode())
        for space in _RARE_SPACES:
            stretches = stretches.replace(space, " ")
        points = np.frombuffer(stretches.encode("utf-32-le"), np.uint32)
        word_letters = np.zeros(points.max(initial=_BEYOND_ASCII) + 1, bool)
        word_letters[points] = True
        word_letters[:_BEYOND_ASCII] = True
        present = np.flatnonzero(word_letters)
        word_letters[present] = [_is_word_letter(chr(point)) for point in present.tolist()]
        folded = read_only(np.frombuffer(stretches.encode(), np.uint8))
        text, ends = _spliced(data, offsets, bounds, folded)
        return cls(text, ends, word_letters)


def _folded(text: str) -> str:
    for old, new in _REPLACEMENTS:
        text = text.replace(old, new)
    return fold(text)


@cache
def _is_word_letter(letter: str) -> bool:
    is_part = letter.isalnum() or letter == "_" or unicodedata.category(letter) in ("Mn", "Mc")
    return is_part and not _UNSPACED_LETTER.match(letter)


@njit(cache=True, nogil=True)
def _stretches(data: Bytes, offsets: Counts, beyond: Counts) -> tuple[Bytes, Counts]:
    """The runs of the bytes at `beyond`, and a row with the start and the end of each.

    A run takes the letter before it too, to which an accent may belong. It is followed by a NUL,
    which no run holds and folding never makes.
    """
    found, bounds = np.empty(3 * len(beyond), np.uint8), np.empty((len(beyond), 2), np.int64)
    size = count = text = end = 0
    for start in beyond:
        if start < end:
            continue
        while offsets[text + 1] <= start:
            text += 1
        end = start
        while end < offsets[text + 1] and data[end] >= _BEYOND_ASCII:
            end += 1
        first = start - (start > offsets[text] and _FIRST_JOINER <= data[start - 1] < _BEYOND_ASCII)
        for byte in data[first:end]:
            found[size] = byte
            size += 1
        found[size], bounds[count, 0], bounds[count, 1] = 0, first, end
        size, count = size + 1, count + 1
    return found[:size], bounds[:count]


@njit(cache=True, nogil=True)
def _append(out: Bytes, size: int, part: Bytes) -> int:
    """Without a branch, since no processor can guess where a word ends. Return the new size."""
    at, was_space = np.uint64(size), out[size - 1] == _SPACE
    for byte in part:
        out[at] = plain = _PLAIN[byte]
        is_space = plain == _SPACE
        at += np.uint64(1 - (is_space & was_space))
        was_space = is_space
    return int(np.int64(at))


@njit(cache=True, nogil=True)
def _spliced(data: Bytes, offsets: Counts, bounds: Counts, folded: Bytes) -> tuple[Bytes, Counts]:
    """The texts end to end, with what is within `bounds` replaced by the runs in `folded`."""
    ends = np.empty(len(offsets) - 1, np.int64)
    out = np.empty(offsets[-1] - offsets[0] + len(folded) + 3 * len(ends) + 1, np.uint8)
    out[0], size, taken, run = _SPACE, 1, 0, 0
    for text in range(len(ends)):
        at = offsets[text]
        while run < len(bounds) and bounds[run, 1] <= offsets[text + 1]:
            size, last = _append(out, size, data[at : bounds[run, 0]]), taken
            while folded[last]:
                last += 1
            size = _append(out, size, folded[taken:last])
            at, taken, run = bounds[run, 1], last + 1, run + 1
        size = _append(out, size, data[at : offsets[text + 1]])
        ends[text] = size = _append(out, size, _BETWEEN_TEXTS)
    return out[:size], ends
