"""From a file as it came to plain text: unpacked, in UTF-8, with one kind of line end."""

import bz2
import codecs
import gzip
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from threading import get_ident
from typing import IO, cast
from weakref import WeakValueDictionary

from engine.readers.formats.archives import Members, export_in
from engine.readers.tables.decoding import Decoder
from engine.readers.tables.parquet import ParquetTable
from engine.readers.tables.workbooks import Workbook, is_workbook, open_zip
from engine.utils.errors import InputError
from engine.utils.notes import Note

BLOCK_BYTES = 1 << 20
MOST_LINE_BYTES = 16 << 20
MOST_FILE_BYTES = 64 << 30
MOST_UNPACKED_BYTES = 128 << 30
CODE_FENCE = r"(?m)^```[a-z]*$"
"""Comes along with a table that is copied from a chat or a README."""
# Tables of links pack about 4 to 1, and the most repetitive XML about 50 to 1.
_MOST_PACKING = 500
_ANY_PACKING_BYTES = 256 << 20
_MOST_NESTING = 3
_SIGNATURE_BYTES = 4096
_START_BYTES = 64 << 10
_ZIP, _XLS, _PARQUET = b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", b"PAR1\x15"

_BINARY_FORMATS = (
    (
        rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|(?s:.{257})ustar[\0 ]",
        "The file is a 7z, RAR, Zstandard or tar archive. Unpack it and use the file inside.",
    ),
    (rb"ARROW1\0|FEA1", "The file is in Arrow or Feather format. Save it as Parquet or CSV."),
    (rb"%PDF-|\{\\rtf", "The file is a PDF or RTF document. Save its table as CSV or plain text."),
)
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")


# Telling what a file holds opens it several times, and a workbook is slow to open.
_open_workbooks: WeakValueDictionary[tuple[object, ...], Workbook] = WeakValueDictionary()


class Source:
    """A text file that can be read any number of times, a block of whole lines at a time.

    A workbook reads as comma-separated text: that of `sheet`, or else of its first sheet. So does
    a Parquet file.
    """

    def __init__(self, path: Path, encoding: str = "auto", sheet: str | None = None) -> None:
        self.path = Path(path)
        self.encoding = encoding
        self.sheet = sheet
        self.notes: list[Note] = []
        self.share_read = 0.0
        self.encoding_found = ""
        self.limit: int | None = None
        """Reading stops after about so many bytes, and then sets `stopped_early`."""
        self.stopped_early = False
        self.lacks_line_end = False
        """Whether the last line has none. It is known once all the blocks have been read."""
        self._workbook: Workbook | ParquetTable | None = None

    @property
    def workbook(self) -> Workbook | ParquetTable | None:
        if not self._workbook:
            with self._opened() as (_, stream):
                if (start := stream.read(len(_XLS))).startswith(_PARQUET):
                    self._workbook = ParquetTable(self._content)
                elif start.startswith((_ZIP, _XLS)):
                    stream.seek(0)
                    status = self.path.stat()
                    key = self.path, status.st_mtime_ns, status.st_size, get_ident()
                    self._workbook = _open_workbooks.get(key) or Workbook(stream)
                    _open_workbooks[key] = self._workbook
        return self._workbook

    def start(self) -> bytes:
        """Enough text to tell the format by, however long its lines are."""
        return _tidy(next(self.chunks(), b"")[:_START_BYTES])

    def blocks(self) -> Iterator[bytes]:
        """Valid UTF-8, each block ending in a line feed, which is the only line end."""
        rest, self.lacks_line_end = b"", False
        for chunk in self.chunks():
            text = rest + chunk
            # A final CR waits, since its LF may open the next chunk.
            cut = max(text.rfind(b"\n"), text.rfind(b"\r", 0, -1)) + 1
            rest = text[cut:]
            if len(rest) > MOST_LINE_BYTES:
                raise InputError(
                    f"The file has a line of over {MOST_LINE_BYTES >> 20} MB, so it is not a "
                    "table. Export it as CSV, with a line for each row."
                )
            if cut:
                yield _tidy(text[:cut])
        if (rest := rest.rstrip(b"\x1a\0")) and not self.stopped_early:
            self.lacks_line_end = not rest.endswith(b"\r")
            yield _tidy(rest + b"\n")

    def head(self, size: int) -> bytes:
        """Whole lines from the start: at least `size` bytes of them, if the file has so many."""
        text = b""
        for block in self.blocks():
            text += block
            if len(text) > size:
                text = text[: text.index(b"\n", size) + 1]
                break
        if not text.strip():
            raise InputError("The file is empty. Check that it was exported completely.")
        if len(_CONTROL.findall(text)) > 1 + len(text) / 100:
            raise InputError("The file is not text. Export it as CSV or plain text.")
        return text

    def chunks(self) -> Iterator[bytes]:
        """Valid UTF-8, cut anywhere between two letters, with the file's own line ends."""
        given, self.stopped_early = 0, False
        book = self.workbook
        for chunk, share in self._sheet_text(book) if book else self._file_text():
            self.share_read = share
            if self.limit is not None and given >= self.limit and chunk:
                self.stopped_early = True
                return
            given += len(chunk)
            yield chunk

    def _sheet_text(self, book: Workbook | ParquetTable) -> Iterator[tuple[bytes, float]]:
        size, unpacked = self.path.stat().st_size, 0
        for text, share in book.text(book.find(self.sheet) if self.sheet else book.sheets[0]):
            _require_packing(unpacked := unpacked + len(text), size)
            yield text, share

    def _file_text(self) -> Iterator[tuple[bytes, float]]:
        with self._opened() as (file, stream):
            size, unpacked = max(self.path.stat().st_size, 1), 0
            chunk = stream.read(max(BLOCK_BYTES, _SIGNATURE_BYTES))
            decoder = Decoder(self.encoding, chunk[:_SIGNATURE_BYTES], self.notes)
            while chunk:
                unpacked += len(chunk)
                _require_size(unpacked, MOST_UNPACKED_BYTES)
                _require_packing(unpacked, file.tell())
                text = decoder.convert(chunk)
                self.encoding_found = decoder.encoding
                yield text, min(file.tell() / size, 1)
                chunk = stream.read(BLOCK_BYTES)
            yield decoder.convert(b""), 1

    @contextmanager
    def _content(self) -> Iterator[IO[bytes]]:
        with self._opened() as (_, stream):
            yield stream

    @contextmanager
    def _opened(self) -> Iterator[tuple[IO[bytes], IO[bytes]]]:
        """The file on disk and its unpacked content."""
        with ExitStack() as stack:
            try:
                file = stack.enter_context(self.path.open("rb"))
            except FileNotFoundError:
                raise InputError("The file does not exist. Check its name.") from None
            except IsADirectoryError:
                raise InputError("This is a folder. Choose one file inside it.") from None
            except (OSError, ValueError):
                raise InputError(
                    "The file cannot be opened. Check its name and its permissions."
                ) from None
            if not file.seekable():
                raise InputError("This is a pipe, not a file. Save its content to a file first.")
            _require_size(self.path.stat().st_size, MOST_FILE_BYTES)
            try:
                yield file, _unpacked(file, stack)
            except (EOFError, OSError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
                raise InputError(
                    "The archive is incomplete or damaged. Download or compress the file again."
                ) from error


def needs_whole_file(path: Path) -> bool:
    """Whether no part of it can be read by itself, as in a workbook. Its two ends show that."""
    # The readers have their own words for an archive that is of no use.
    with suppress(zipfile.BadZipFile, OSError, ValueError, RuntimeError), path.open("rb") as file:
        return file.read(len(_XLS)).startswith((_XLS, _PARQUET)) or is_workbook(open_zip(file))
    return False


def _require_size(size: int, most: int) -> None:
    if size > most:
        raise InputError(
            f"The file holds over {most >> 30} GB, which is more than Seedwise reads. "
            "Export a smaller part."
        )


def _require_packing(unpacked: int, packed: int) -> None:
    if unpacked > max(_ANY_PACKING_BYTES, _MOST_PACKING * packed):
        raise InputError(
            f"The archive unpacks to over {_MOST_PACKING} times its size, which data "
            "does not. If it is sound, unpack it and use the file inside."
        )


def _unpacked(stream: IO[bytes], stack: ExitStack) -> IO[bytes]:
    for _ in range(_MOST_NESTING + 1):
        start = stream.read(_SIGNATURE_BYTES)
        stream.seek(0)
        inner: object
        if start.startswith(b"\x1f\x8b"):
            inner = stack.enter_context(gzip.GzipFile(fileobj=stream, mode="rb"))
        elif re.match(rb"BZh[1-9](1AY&SY|\x17rE8P)", start):
            inner = stack.enter_context(bz2.BZ2File(stream))
        elif start.startswith(b"\xfd7zXZ\0"):
            inner = stack.enter_context(lzma.LZMAFile(stream))  # noqa: SIM115
        elif start.startswith((_ZIP, b"PK\x05\x06")):
            if not (member := _only_member(stream)):
                stream.seek(0)
                return stream
            inner = stack.enter_context(member)
        else:
            for signature, message in _BINARY_FORMATS:
                if re.match(signature, start):
                    raise InputError(message)
            return stream
        stream = cast(IO[bytes], inner)
    raise InputError("The file is an archive inside other archives. Unpack it first.")


def _only_member(stream: IO[bytes]) -> IO[bytes] | None:
    """None for a workbook, which is a zip archive too."""
    try:
        archive = open_zip(stream)
        if is_workbook(archive):
            return None
        names = [
            name
            for name in archive.namelist()
            if not re.search(r"/$|^__MACOSX/|(^|/)(\._|\.DS_Store$|Thumbs\.db$)", name)
        ]
        if len(names) == 1:
            entry = archive.getinfo(names[0])
            member = archive.open(names[0])
        elif parts := export_in(names):
            return cast(IO[bytes], Members(archive, parts))
    except InputError:
        raise
    except (RuntimeError, ValueError) as error:
        raise InputError(
            "The zip archive has a password or an unusual compression. "
            "Unpack it and use the file inside."
        ) from error
    if len(names) == 1:
        _require_size(entry.file_size, MOST_UNPACKED_BYTES)
        _require_packing(entry.file_size, entry.compress_size)
        return member
    raise InputError(
        f"The zip archive holds {len(names):,} files. Unpack it and choose one file from it."
    )


def _tidy(lines: bytes) -> bytes:
    if b"\r" in lines:
        # CR CR LF is what Python's csv module writes on Windows for one line end.
        lines = lines.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"```" in lines:
        lines = re.sub(CODE_FENCE.encode(), b"", lines)
    # Files that were joined end to end have byte-order marks in the middle.
    return lines if lines.isascii() else lines.replace(codecs.BOM_UTF8, b"")
