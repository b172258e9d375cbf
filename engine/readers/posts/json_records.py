"""JSON of any size as a stream of records: an array, one value a line, or one large object."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from engine.utils.errors import InputError

MOST_RECORD_BYTES = 16 << 20
MOST_NESTING = 100

# Numbers stay as they were written, so that no id loses a digit.
_DECODER = json.JSONDecoder(
    parse_int=str, parse_float=str, parse_constant=lambda _: None, strict=False
)
_START = re.compile(
    rb'\s*(?:(?://|#).*\s+)*+(?:[\w.]+ = )?\s*(\[\s*)*(\{\s*("[^"\n]*"\s*:|\})|\]\s*$)'
)
_FILLER = re.compile(r"(?:[\s,\ufeff\x1e\x1a\0]++|(?:```|//|#).*|window\.YTD\.[\w.]+ = )*+")
_KEY = re.compile(r'"((?:[^"\\]|\\.){0,1000})"\s*:\s*')
_SHOWN = 80


@dataclass(frozen=True, slots=True)
class Record:
    line: int
    start: str
    """How it begins in the file."""
    value: Any
    damaged: bool = False
    within: tuple[str, ...] = ()
    """The keys that lead to it, in an object that was too large to read whole."""


class _TooLarge(Exception):
    pass


def too_deep(line: int) -> InputError:
    return InputError(
        f"Line {line} starts JSON that is nested over {MOST_NESTING} levels deep, which "
        "no export of posts is. Check that it is the right file."
    )


def is_json(start: bytes) -> bool:
    return bool(_START.match(start[:4096]))


def records(chunks: Iterator[bytes]) -> Iterator[Record]:
    """The values at the top of the file, or inside its outer arrays. Each chunk is valid UTF-8."""
    return _Scanner(chunks).records()


class _Scanner:
    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._text, self._at, self._line = "", 0, 1
        self._open: list[str] = []
        self._keys: list[str] = []

    def records(self) -> Iterator[Record]:
        self._read(1)
        if assignment := re.match(r"\s*[\w.]+ = ", self._text):
            self._advance(assignment.end())
        while letter := self._next_letter():
            if self._open and letter == self._open[-1]:
                self._open.pop()
                self._keys.pop()
                self._advance(self._at + 1)
                continue
            key = self._key() if self._open[-1:] == ["}"] else ""
            if self._text.startswith("[", self._at):
                self._enter("]", key)
                continue
            line, start = self._line, self._text[self._at : self._at + _SHOWN]
            try:
                value = self._value()
            except _TooLarge:
                # An object that wraps all the posts is entered, and its parts are read one by one.
                if (
                    not self._text.startswith("{", self._at)
                    or "]" in self._open
                    or len(self._open) > 1
                ):
                    raise InputError(
                        f"Line {line} starts a record of over {MOST_RECORD_BYTES >> 20} MB, which "
                        "is too large for a post or a page of posts. Export one post a line."
                    ) from None
                self._enter("}", key)
            except json.JSONDecodeError:
                yield Record(line, start, None, damaged=True)
                if not self._skip_line():
                    return
            else:
                within = tuple(filter(None, (*self._keys, key))) if "}" in self._open else ()
                if not within or isinstance(value, dict):
                    yield Record(line, start, value, within=within)
        if self._open:
            yield Record(self._line, "the end of the file", None, damaged=True)

    def _value(self) -> Any:
        while True:
            try:
                value, end = _DECODER.raw_decode(self._text, self._at)
            except RecursionError:
                raise too_deep(self._line) from None
            except json.JSONDecodeError as error:
                held = len(self._text) - self._at
                if error.pos < len(self._text) - 12 and "Unterminated" not in error.msg:
                    raise
                if held > MOST_RECORD_BYTES:
                    raise _TooLarge from None
                if not self._read(min(held, MOST_RECORD_BYTES - held) + 1):
                    raise
            else:
                self._advance(end)
                return value

    def _key(self) -> str:
        if len(self._text) - self._at < 4096:
            self._read(4096)
        if not (key := _KEY.match(self._text, self._at)):
            raise self._broken()
        self._advance(key.end())
        return key[1] or " "

    def _enter(self, closer: str, key: str) -> None:
        if len(self._open) >= MOST_NESTING:
            raise too_deep(self._line)
        self._open.append(closer)
        self._keys.append(key)
        self._advance(self._at + 1)

    def _skip_line(self) -> bool:
        """Pass a damaged record. Only where each has a line can the next one be found."""
        while (end := self._text.find("\n", self._at)) < 0:
            self._at = len(self._text)
            if not self._read(1):
                return False
        self._advance(end)
        if self._next_letter() not in ("{", "[", "]", "") and self._open:
            raise self._broken()
        return True

    def _next_letter(self) -> str:
        while True:
            filler = _FILLER.match(self._text, self._at)
            assert filler
            self._advance(filler.end())
            if self._at < len(self._text) or not self._read(1):
                return self._text[self._at : self._at + 1]

    def _advance(self, to: int) -> None:
        self._line += self._text.count("\n", self._at, to)
        self._at = to

    def _read(self, least: int) -> bool:
        """Add at least so much to the text, if the file has it. False at its end."""
        parts, size = [self._text[self._at :]], 0
        for chunk in self._chunks:
            parts.append((chunk if b"\n" in chunk else chunk.replace(b"\r", b"\n")).decode())
            if (size := size + len(chunk)) >= least:
                break
        if size:
            self._text, self._at = "".join(parts), 0
        return size > 0

    def _broken(self) -> InputError:
        return InputError(
            f"The JSON is damaged near line {self._line}, and the posts after it cannot be found. "
            "Export the file again."
        )
