"""A delimited text file as a stream of rows of data."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow.compute as pc

from engine.readers.formats import require_delimited
from engine.readers.layout import Kind, Layout, guess_layout
from engine.readers.report import Report
from engine.readers.source import Source
from engine.readers.splitting import COMMENT, OPEN_QUOTE, Mask, Rows, split

_HEAD_BYTES = 256 << 10


@dataclass(frozen=True)
class Table:
    source: Source
    layout: Layout

    @classmethod
    def open(cls, path: Path, kind: Kind, encoding: str = "auto") -> "Table":
        """Read the start of a file and guess its layout."""
        source = Source(path, encoding)
        head = source.head(_HEAD_BYTES)
        require_delimited(head, kind.wanted)
        return cls(source, guess_layout(head, kind))

    def batches(self, report: Report) -> Iterator[Rows]:
        """The rows that fit the table. The others are reported, or stop the reading."""
        report.note(*self.source.notes, *self.layout.notes)
        for rows in self._all_rows():
            rows = rows.where(rows.lines >= self.layout.sample[0].number)
            if len(rows := self._fitting(rows, report)):
                yield rows
        report.note(*self.source.notes)

    def _all_rows(self) -> Iterator[Rows]:
        rest, line = b"", 1
        for block in self.source.blocks():
            text = rest + block
            rows, used, line = split(text, self.layout.dialect, line, last=False)
            rest = text[used:]
            yield rows
        if rest:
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
