"""A workbook's sheets as comma-separated text, so that every reader of tables can read them."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from typing import IO

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from engine.utils.errors import InputError
from engine.utils.wording import listed, quoted

MOST_WORKBOOK_BYTES = 2 << 30
MOST_CELLS = 100_000_000
_ANY_CELLS = 30_000_000
"""Beyond these, a sheet may span one cell for each byte of the workbook."""
_MOST_PACKING, _ANY_PACKING_BYTES = 100, 64 << 20  # Sheets pack about 10 to 1.
_MOST_DIRECTORY_BYTES = 1 << 20
_PLACE = rb"""r(?<=\sr)\s*=\s*["']"""
_COLUMN = re.compile(_PLACE + rb"([A-Za-z]{2,7})[0-9]")
_ROW = re.compile(_PLACE + rb"[A-Za-z]*([0-9]{1,12})")
_FILLED_ROW = re.compile(_PLACE + rb"[A-Za-z]+([0-9]{1,12})[^<>]*+(?<!/)>")
_BLOCK_BYTES = 1 << 20
_NEEDS_QUOTES = re.compile(r'[",]|^\s*[#%{\[<*]')


def open_zip(stream: IO[bytes]) -> zipfile.ZipFile:
    """Opening makes an object of each member, so the size of their list is checked first."""
    end = vars(zipfile)["_EndRecData"](stream)  # The module has no public way to it.
    if end and end[vars(zipfile)["_ECD_SIZE"]] > _MOST_DIRECTORY_BYTES:
        raise InputError(
            "The zip archive holds thousands of files. Unpack it and choose one file from it."
        )
    return zipfile.ZipFile(stream)


def is_workbook(archive: zipfile.ZipFile) -> bool:
    """Other kinds than xlsx are refused, since their sheets cannot be measured before loading."""
    names = set(archive.namelist())
    if "xl/workbook.bin" in names or {"content.xml", "mimetype"} <= names:
        raise InputError("The file is an xlsb or OpenDocument file. Save it as xlsx or CSV.")
    return any(name.startswith("xl/") for name in names)


class Workbook:
    """An xlsx file. A sheet can only be loaded whole."""

    def __init__(self, stream: IO[bytes]) -> None:
        content = io.BytesIO()
        while block := stream.read(_BLOCK_BYTES):  # One read would reserve all that it may get.
            content.write(block)
            _require_size(content.tell())
        self.unpacked_bytes = _measure(content.tell(), zipfile.ZipFile(content))
        content.seek(0)
        with _readable():
            self._book = CalamineWorkbook.from_filelike(content)
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        sheets.sort(key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
        self.sheets = [sheet.name for sheet in sheets]
        """The visible ones first."""
        self._loaded: tuple[str, CalamineSheet] | None = None
        if not self.sheets:
            raise InputError("The workbook has no sheets. Check that it was saved completely.")

    def find(self, name: str) -> str:
        for sheet in (name, *self.sheets):
            if sheet in self.sheets and sheet.strip().casefold() == name.strip().casefold():
                return sheet
        raise InputError(
            f"The workbook has no sheet called {quoted(name)}. "
            f"Its sheets are {listed([quoted(s) for s in self.sheets[:20]], len(self.sheets))}.",
            field="sheet",
        )

    def text(self, name: str) -> Iterator[tuple[bytes, float]]:
        """Blocks of a sheet, each with the share read. A line's number is that of its row."""
        if not self._loaded or self._loaded[0] != name:
            with _readable():
                self._loaded = name, self._book.get_sheet_by_name(name)
        sheet = self._loaded[1]
        if not sheet.end:
            return
        block = bytearray()
        with _readable():
            for number, row in enumerate(sheet.iter_rows()):
                block += f"{','.join(map(_written, row))}\n".encode(errors="replace")
                if len(block) > _BLOCK_BYTES:
                    yield bytes(block), number / (sheet.end[0] + 1)
                    block.clear()
        yield bytes(block), 1.0


@contextmanager
def _readable() -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        # A panic in the library's Rust is not an Exception, and its class cannot be imported.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise InputError(
            "The workbook is damaged or has a password. Save it again without one, or save the "
            "sheet as CSV."
        ) from error


def _require_size(size: int) -> None:
    if size > MOST_WORKBOOK_BYTES:
        raise InputError(
            f"The workbook holds over {MOST_WORKBOOK_BYTES >> 30} GB. Save the sheet as CSV."
        )


def _measure(packed: int, archive: zipfile.ZipFile) -> int:
    """The unpacked size. The library keeps a sheet as a full rectangle, so that one stray cell
    in a far corner would exhaust the memory: such a sheet is refused here."""
    size = sum(member.file_size for member in archive.infolist())
    _require_size(size)
    if size > max(_ANY_PACKING_BYTES, _MOST_PACKING * packed):
        raise InputError(
            f"The workbook unpacks to over {_MOST_PACKING} times its size, which data does not. "
            "If it is sound, save the sheet as CSV."
        )
    most = min(max(_ANY_CELLS, size), MOST_CELLS)
    for member in archive.infolist():
        with _readable():
            rows, columns = _span(archive, member)
        if rows * columns > most:
            raise InputError(
                f"A sheet spans {rows:,} rows and {columns:,} columns, which is over "
                f"{most:,} cells. Delete stray cells far from the table, or save it as CSV."
            )
    return size


def _span(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> tuple[int, int]:
    """The rows and columns of a member that is a sheet, whatever its name."""
    longer = copy(member)
    longer.file_size += 1  # The library reads on past the size that a member declares.
    rows, columns, tail, left, is_sheet = 1, 26, b"", member.file_size, False
    with archive.open(longer) as content:
        while block := content.read(_BLOCK_BYTES):
            if (left := left - len(block)) < 0:
                raise zipfile.BadZipFile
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


def _written(cell: object) -> str:
    if isinstance(cell, str):
        if "\n" in cell or "\r" in cell:
            cell = " ".join(cell.splitlines())
        return '"' + cell.replace('"', '""') + '"' if _NEEDS_QUOTES.search(cell) else cell
    if isinstance(cell, float):
        if abs(cell) >= 1e15 and (abs(cell) >= 2**53 or cell % 10 == 0):
            return f"{cell:.14E}"  # Digits were lost, and this spelling shows it.
        if cell.is_integer():
            return str(int(cell))
        text = f"{cell:.15g}"
        # With a fourth decimal, 1.234 cannot be taken for thousands.
        return text + "0" if text[-4:-3] == "." and abs(cell) >= 1 else text
    return f'"{cell}"' if isinstance(cell, datetime.timedelta) else str(cell)
