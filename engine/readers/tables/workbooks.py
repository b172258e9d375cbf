"""A workbook's sheets as comma-separated text, so that every reader of tables can read them."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from engine.readers.tables.sheet_sizes import measure, require_size
from engine.utils.errors import InputError
from engine.utils.wording import listed, quoted

_MOST_DIRECTORY_BYTES = 1 << 20
_BLOCK_BYTES = 1 << 20
NEEDS_QUOTES = re.compile(r'[",]|^\s*[#%{\[<*]')


def open_zip(stream: IO[bytes]) -> zipfile.ZipFile:
    """Opening makes an object of each member, so the size of their list is checked first."""
    end = vars(zipfile)["_EndRecData"](stream)  # The module has no public way to it.
    if end and end[vars(zipfile)["_ECD_SIZE"]] > _MOST_DIRECTORY_BYTES:
        raise InputError(
            "The zip archive holds thousands of files. Unpack it and choose one file from it."
        )
    return zipfile.ZipFile(stream)


def is_workbook(archive: zipfile.ZipFile) -> bool:
    """An xlsb file is refused, since its sheets cannot be measured before loading."""
    names = set(archive.namelist())
    if "xl/workbook.bin" in names:
        raise InputError("The file is a binary workbook (xlsb). Save it as xlsx or CSV.")
    return {"content.xml", "mimetype"} <= names or any(name.startswith("xl/") for name in names)


class Workbook:
    """An xlsx, xls or ods file. A sheet can only be loaded whole."""

    format = "Workbook"

    def __init__(self, stream: IO[bytes]) -> None:
        content = io.BytesIO()
        while block := stream.read(_BLOCK_BYTES):  # One read would reserve all that it may get.
            content.write(block)
            require_size(content.tell())
        with _readable():
            self.unpacked_bytes = measure(content)
            content.seek(0)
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
                block += f"{','.join(map(written, row))}\n".encode(errors="replace")
                if len(block) > _BLOCK_BYTES:
                    yield bytes(block), number / (sheet.end[0] + 1)
                    block.clear()
        yield bytes(block), 1.0


@contextmanager
def _readable() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except BaseException as error:
        # A panic in the library's Rust is not an Exception, and its class cannot be imported.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise InputError(
            "The workbook is damaged or has a password. Save it again without one, or save the "
            "sheet as CSV."
        ) from error


def written(cell: object) -> str:
    """A cell as it stands in comma-separated text."""
    if isinstance(cell, str):
        if "\n" in cell or "\r" in cell:
            cell = " ".join(cell.splitlines())
        return '"' + cell.replace('"', '""') + '"' if NEEDS_QUOTES.search(cell) else cell
    if isinstance(cell, float):
        if abs(cell) >= 1e15 and (abs(cell) >= 2**53 or cell % 10 == 0):
            return f"{cell:.14E}"  # Digits were lost, and this spelling shows it.
        if cell.is_integer():
            return str(int(cell))
        text = f"{cell:.15g}"
        # With a fourth decimal, 1.234 cannot be taken for thousands.
        return text + "0" if text[-4:-3] == "." and abs(cell) >= 1 else text
    return f'"{cell}"' if isinstance(cell, datetime.timedelta) else str(cell)
