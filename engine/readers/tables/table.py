"""A delimited text file, or a sheet of a workbook, as a stream of rows of data."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow.compute as pc

from engine.readers.report import Report, place
from engine.readers.tables.formats import require_delimited
from engine.readers.tables.layout import Kind, Layout, guess_layout
from engine.readers.tables.source import Source
from engine.readers.tables.splitting import COMMENT, OPEN_QUOTE, Mask, Rows, split
from engine.utils.errors import InputError
from engine.utils.notes import Note
from engine.utils.wording import quoted

HEAD_BYTES = 256 << 10
_MOST_SHEETS = 50
_FEW_ROWS = 2


@dataclass(frozen=True)
class Table:
    source: Source
    layout: Layout

    @classmethod
    def open(
        cls,
        path: Path,
        kind: Kind,
        encoding: str = "auto",
        sheet: str | None = None,
        separator: str = "auto",
        header: bool | None = None,
    ) -> "Table":
        """Read the start of a file and guess its layout.

        In a workbook, unless a `sheet` is chosen, the one that best fits the `kind` is taken.
        """
        source = Source(path, encoding)
        if not (book := source.workbook):
            require_delimited(source.start(), kind.wanted)
            return cls(source, guess_layout(source.head(HEAD_BYTES), kind, separator, header))

        tables, problems = [], []
        for name in [book.find(sheet)] if sheet else book.sheets[:_MOST_SHEETS]:
            try:
                head = (each := Source(path, sheet=name)).head(HEAD_BYTES)
                tables.append(cls(each, guess_layout(head, kind, ",", header)))
            except InputError as problem:
                problems.append(problem)
                continue
            if tables[-1]._fit(kind)[0]:
                break
        if not tables:
            raise problems[0]
        table = max(tables, key=lambda table: table._fit(kind))
        if len(book.sheets) > 1:
            name = table.source.sheet or ""
            table.source.notes.append(
                Note("sheet", f"The sheet {quoted(name)} was read.", sheet=name)
            )
        return table

    def _fit(self, kind: Kind) -> tuple[bool, ...]:
        """How surely a sheet is the wanted one. No later sheet can beat the first entry."""
        layout = self.layout
        titled = bool(layout.header) and kind.is_header(layout.titles)
        return (
            titled and (kind.is_sure or kind.is_header)(layout.titles),
            bool(kind.sheets and re.search(kind.sheets, self.source.sheet or "", re.I)),
            titled,
            layout.width > 1,
            len(layout.sample) > 2,
        )

    def batches(self, report: Report) -> Iterator[Rows]:
        """The rows that fit the table. The others are reported, or stop the reading."""
        report.add(*self.source.notes, *self.layout.notes)
        narrowest = self.layout.width
        for rows in self.all_rows():
            rows = rows.where(rows.lines >= self.layout.sample[0].number)
            if len(rows := self._fitting(rows, report)):
                if self.source.lacks_line_end and len(self.layout.sample) > _FEW_ROWS:
                    _warn_if_cut(rows, min([narrowest, *rows.lengths[:-1]]), report)
                narrowest = min(narrowest, int(rows.lengths.min()))
                yield rows
        report.add(*self.source.notes)

    def all_rows(self) -> Iterator[Rows]:
        rest, line = b"", 1
        for block in self.source.blocks():
            text = rest + block
            rows, used, line = split(text, self.layout.dialect, line, last=False)
            rest = text[used:]
            yield rows
        if rest and not self.source.stopped_early:
            yield split(rest, self.layout.dialect, line)[0]

    def _fitting(self, rows: Rows, report: Report) -> Rows:
        comments = rows.kinds == COMMENT
        report.skip(rows, comments, "marked as a comment")
        headers = self._repeats_header(rows)
        report.skip(rows, headers, "repeating the header")
        rows = rows.where(~(comments | headers))

        separator, width = self.layout.dialect.separator, self.layout.width
        # Tab-separated files often have no quoting, so a quotation mark there may be just text.
        unclosed = (rows.kinds == OPEN_QUOTE) & ((separator != "\t") | (rows.widths < width))
        report.reject(
            rows,
            unclosed,
            "with an unclosed quotation mark",
            lambda _: "opens a quotation mark that is not closed. Close or remove it.",
        )
        too_wide = (rows.widths > width) & ~unclosed
        held = {" ": "a space", "\t": "a tab"}.get(separator, f'"{separator}"')
        report.reject(
            rows,
            too_wide,
            "with too many cells",
            lambda row: (
                f"has {rows.widths[row]} cells, but the table has {width}. "
                f"Put quotation marks around any cell that holds {held}."
            ),
        )
        return rows.where(~(unclosed | too_wide))

    def _repeats_header(self, rows: Rows) -> Mask:
        """Exports that were joined end to end have a header each."""
        header = self.layout.header
        same = rows.widths == len(header)
        for column, name in enumerate(header):
            if not same.any():
                break
            same[same] = np.asarray(pc.equal(rows.where(same).column(column), name))
        return same


def _warn_if_cut(rows: Rows, narrowest: int, report: Report) -> None:
    """For a file's last rows, given the fewest cells that any row before the very last has."""
    if rows.lengths[-1] < narrowest:
        report.warn(
            "cut_short_file",
            f"{place(rows, len(rows) - 1)} is the last, and stops in the middle. The download "
            "was probably cut short, so rows may be missing. Export or download the file again.",
            line=rows.lines[-1],
        )
