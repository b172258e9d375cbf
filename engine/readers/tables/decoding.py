"""From bytes in any ordinary encoding to UTF-8."""

import codecs
import re

from engine.readers.tables.code_pages import CODE_PAGES, WESTERN, detect_code_page
from engine.utils.errors import InputError
from engine.utils.notes import Note

UTF_OR_WESTERN = "auto-western"
"""Like "auto", but no other code page is looked for."""
WESTERN_NOTE = Note(
    "western_encoding",
    "The file is not UTF-8, so it was read as Windows-1252. "
    'If names or words look wrong, save it as "CSV UTF-8".',
)
MIXED_NOTE = Note(
    "mixed_encoding", "The file is UTF-8 in part. The other letters were read as Windows-1252."
)
_ENOUGH_BYTES = 40
"""With fewer beyond ASCII, one code page is easily taken for another."""
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ESCAPED_BYTES = re.compile("[\udc80-\udcff]")
_LONE_SURROGATE = re.compile(rb"\xed[\xa0-\xbf][\x80-\xbf]")
_AS_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)
}


class Decoder:
    """Converts to UTF-8 in one pass. ASCII reads alike in UTF-8 and the code pages, so the choice
    between them waits for the first chunk that has anything else."""

    def __init__(self, encoding: str, start: bytes, notes: list[Note]) -> None:
        self._notes = notes
        self._undecided = False
        self._guessing = False
        self._detects = encoding == "auto"
        if encoding in ("auto", UTF_OR_WESTERN):
            encoding = _wide_encoding(start) or _declared_encoding(start) or "utf-8"
            self._guessing = encoding == "utf-8"
            self._undecided = self._guessing and not start.startswith(codecs.BOM_UTF8)
            if not self._guessing:
                name = re.sub("-[lb]e$", "", encoding).upper()
                self._note(Note("encoding", f"The file was read as {name} text.", encoding=name))
        try:
            b"a".decode(encoding, "replace")
        except (LookupError, ValueError):
            raise InputError(
                f'"{encoding}" is not an encoding. Choose one such as utf-8 or windows-1252.',
                field="encoding",
            ) from None
        self.encoding = encoding
        errors = "surrogateescape" if self._guessing else "replace"
        self._decoder = codecs.getincrementaldecoder(encoding)(errors)

    def convert(self, chunk: bytes) -> bytes:
        """An empty chunk marks the end."""
        try:
            text = self._decoder.decode(chunk, final=not chunk)
        except UnicodeError:
            raise InputError(
                "The file is not in the chosen encoding. Choose another.", field="encoding"
            ) from None
        try:
            converted = text.encode()
        except UnicodeEncodeError:
            converted = self._mended(text).encode(errors="replace")
        self._undecided &= text.isascii()
        return converted

    def _mended(self, text: str) -> str:
        if not self._guessing:
            return text
        given = text.encode(errors="surrogateescape")
        raw = _LONE_SURROGATE.sub("\ufffd".encode(), given)
        text = raw.decode(errors="surrogateescape")
        wrong = len(_ESCAPED_BYTES.findall(text))
        right = len(text) - len(text.encode("ascii", "ignore")) - wrong
        # In East Asian code pages, up to half of the letters pass for UTF-8 by chance.
        is_other = self._detects and self._undecided and wrong > right
        page = detect_code_page(given) if is_other else WESTERN
        if page != WESTERN or (self._undecided and wrong > 4 * right):
            self._note(WESTERN_NOTE if page == WESTERN else _code_page_note(page, wrong))
            self.encoding, self._undecided = page, False
            waiting, _ = self._decoder.getstate()
            self._decoder = codecs.getincrementaldecoder(page)("replace")
            return self._decoder.decode((raw if page == WESTERN else given) + waiting)
        if wrong:
            self._note(MIXED_NOTE)
        return text.translate(_AS_WINDOWS_1252)

    def _note(self, note: Note) -> None:
        if note not in self._notes:
            self._notes.append(note)


def _code_page_note(page: str, evidence: int) -> Note:
    return Note(
        "code_page",
        f"The file is not UTF-8, and was read as {page} ({CODE_PAGES[page]}). If names or words "
        'look wrong, choose its encoding, or save it as "CSV UTF-8".',
        "warning" if evidence < _ENOUGH_BYTES else "info",
        encoding=page,
    )


def _declared_encoding(start: bytes) -> str | None:
    """What XML says of itself. A claim to be Unicode or Western is left to the guess, since an
    editor that saves the file again does not correct it."""
    declared = re.match(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)""", start)
    try:
        name = codecs.lookup(declared[1].decode()).name if declared else "utf"
    except LookupError:
        return None
    return None if name.startswith("utf") or name in ("ascii", "iso8859-1", "cp1252") else name


def _wide_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 40 + 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
