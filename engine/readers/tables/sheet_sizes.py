"""Measures a workbook before it is loaded.

The library keeps a sheet as a full rectangle, so one stray cell in a far corner would exhaust the
memory. Such a workbook is refused here.
"""

import io
import re
import struct
import zipfile
from collections.abc import Iterator
from copy import copy
from xml.parsers import expat

import olefile

from engine.utils.errors import InputError

MOST_WORKBOOK_BYTES = 2 << 30
MOST_CELLS = 100_000_000
_ANY_CELLS = 30_000_000
"""Beyond these, a sheet may span one cell for each byte of the workbook."""
_MOST_PACKING, _ANY_PACKING_BYTES = 100, 64 << 20  # Sheets pack about 10 to 1.
_PLACE = rb"""r(?<=\sr)\s*=\s*["']"""
_COLUMN = re.compile(_PLACE + rb"([A-Za-z]{2,7})[0-9]")
_ROW = re.compile(_PLACE + rb"[A-Za-z]*([0-9]{1,12})")
_FILLED_ROW = re.compile(_PLACE + rb"[A-Za-z]+([0-9]{1,12})[^<>]*+(?<!/)>")
_BLOCK_BYTES = 1 << 20
# The records of an xls file that hold a value, that start a sheet and that declare its size.
_XLS_CELLS = (0x0006, 0x00BD, 0x00D6, 0x00FD, 0x0203, 0x0204, 0x0205, 0x027E)
_XLS_RUN, _XLS_START, _XLS_SIZE = 0x00BD, 0x0809, 0x0200

Span = tuple[int, int]
"""Rows and columns."""


def require_size(size: int) -> None:
    if size > MOST_WORKBOOK_BYTES:
        raise InputError(
            f"The workbook holds over {MOST_WORKBOOK_BYTES >> 30} GB. Save the sheet as CSV."
        )


def measure(content: io.BytesIO) -> int:
    """The unpacked size of an xlsx, ods or xls file that is fit to load."""
    size = packed = content.seek(0, io.SEEK_END)
    content.seek(0)
    if content.read(len(olefile.MAGIC)) == olefile.MAGIC:
        _require_cells(list(_xls_spans(content)), size)
        return size
    archive = zipfile.ZipFile(content)
    require_size(size := sum(member.file_size for member in archive.infolist()))
    if size > max(_ANY_PACKING_BYTES, _MOST_PACKING * packed):
        raise InputError(
            f"The workbook unpacks to over {_MOST_PACKING} times its size, which data does not. "
            "If it is sound, save the sheet as CSV."
        )
    for member in archive.infolist():
        blocks = _blocks(archive, member)
        is_ods = member.filename.casefold() == "content.xml"
        _require_cells(_OdsSpans().of(blocks) if is_ods else [_xlsx_span(blocks)], size)
    return size


def _require_cells(spans: list[Span], size: int) -> None:
    """For sheets that are loaded together, as all those of an xls or ods file are."""
    most = min(max(_ANY_CELLS, size), MOST_CELLS)
    if sum(rows * columns for rows, columns in spans) > most:
        rows, columns = max(spans, key=lambda span: span[0] * span[1])
        raise InputError(
            f"A sheet spans {rows:,} rows and {columns:,} columns, and a workbook may have "
            f"{most:,} cells. Delete stray cells far from the table, or save it as CSV."
        )


def _blocks(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    longer, left = copy(member), member.file_size
    longer.file_size += 1  # The library reads on past the size that a member declares.
    with archive.open(longer) as content:
        while block := content.read(_BLOCK_BYTES):
            if (left := left - len(block)) < 0:
                raise zipfile.BadZipFile
            yield block


def _xlsx_span(blocks: Iterator[bytes]) -> Span:
    """Of a member that is a sheet, whatever its name."""
    rows, columns, tail, is_sheet = 1, 26, b"", False
    for block in blocks:
        block, tail = tail + block, block[-256:]
        if not (is_sheet := is_sheet or b"sheetData" in block):
            continue
        for letters in set(_COLUMN.findall(block)):
            places = enumerate(reversed(letters.upper()))
            columns = max(columns, sum((letter - 64) * 26**i for i, letter in places))
        # A cell need not name its place, and then the last row that has one tells.
        last = block.rfind(b"</c>")
        found = _ROW.findall(block[max(last - 999, 0) : max(last, 0)])
        rows = max([rows, *map(int, {*found, *_FILLED_ROW.findall(block)})])
    return rows, columns


def _xls_spans(content: io.BytesIO) -> Iterator[Span]:
    with olefile.OleFileIO(content) as folder:
        names = [name for name in ("Workbook", "Book") if folder.exists(name)]
        if not names:
            raise InputError(
                "The file is a workbook with a password, or an Office document of another kind. "
                "Save its table as xlsx without a password, or as CSV."
            )
        records = folder.openstream(names[0]).read()
    rows = columns = at = 0
    while at + 4 <= len(records):
        kind, length = struct.unpack_from("<HH", records, at)
        if kind in _XLS_CELLS:
            row, column = struct.unpack_from("<HH", records, at + 4)
            width = (length - 6) // 6 if kind == _XLS_RUN else 1
            rows, columns = max(rows, row + 1), max(columns, column + width)
        elif kind == _XLS_SIZE and length == 14:
            _, height, _, width = struct.unpack_from("<IIHH", records, at + 4)
            rows, columns = max(rows, height), max(columns, width)
        elif kind == _XLS_START:
            yield rows, columns
            rows = columns = 0
        at += 4 + length
    yield rows, columns


class _OdsSpans:
    """A row or a cell may say that it is repeated, and the empty ones run to the sheet's edge."""

    def __init__(self) -> None:
        self._spans: list[Span] = []
        self._row = self._column = 0

    def of(self, blocks: Iterator[bytes]) -> list[Span]:
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EntityDeclHandler = self._start, self._refuse
        for block in blocks:
            parser.Parse(block)
        return self._spans

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self._spans.append((0, 0))
            self._row = 0
        elif tag == "table:table-row":
            self._row += int(attributes.get("table:number-rows-repeated", 1))
            self._column = 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self._column += int(attributes.get("table:number-columns-repeated", 1))
            if any(name.startswith("office:") or name == "table:formula" for name in attributes):
                self._spans[-1] = self._row, max(self._spans[-1][1], self._column)

    def _refuse(self, *_: object) -> None:
        raise expat.ExpatError
