"""The strengths or probabilities of an edge table."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.network.spill import Column, Scratch
from engine.readers.report import Report
from engine.readers.tables.layout import NO_VALUE, Layout
from engine.readers.tables.numbers import NumberColumn
from engine.readers.tables.splitting import Mask, Rows
from engine.utils.wording import quoted

_NETWORKX_KEYS = {
    "strength": ("weight", "strength", "count", "value"),
    "probability": ("probability|prob|p", "weight"),
}


class EdgeValues:
    """Reads and checks the value column, batch by batch."""

    def __init__(
        self, layout: Layout, column: int, meaning: str, report: Report, scratch: Scratch | None
    ) -> None:
        self._column, self._meaning, self._report = column, meaning, report
        self._numbers = NumberColumn(layout.dialect.separator, scratch)
        self._key = None
        if any(value.startswith("{") for value in layout.values(column)):
            self._key = _NETWORKX_KEYS[meaning][0]
            text = " ".join(layout.values(column))
            for keys in _NETWORKX_KEYS[meaning]:
                if any(f"'{key}'" in text or f'"{key}"' in text for key in keys.split("|")):
                    self._key = keys
                    break
        report.note(
            "value_column",
            f"Each link's {meaning} was taken from {layout.describe(column)}.",
            meaning=meaning,
            column=column + 1,
        )

    def read(self, rows: Rows) -> Mask:
        """Keep the values that can be used, and say which rows have one."""
        cells = self._cells(rows)
        values = self._numbers.parse(cells, rows)
        if self._meaning == "strength" and np.isnan(values).any():
            blank = np.asarray(pc.is_in(pc.ascii_lower(cells), pa.array(NO_VALUE, cells.type)))
            self._report.mention(
                rows, blank, "blank_strengths", "Gave the strength 1 to {rows} without one"
            )
            values[blank] = 1
        usable = (values >= 0) & (values <= (1 if self._meaning == "probability" else np.inf))
        self._report.reject(
            rows,
            ~usable,
            f"without a usable {self._meaning}",
            lambda row: self._explain(cells[row].as_py(), values[row]),
        )
        self._numbers.keep(usable)
        return usable

    def finish(self, start: int) -> Column:
        return self._numbers.column(self._report, start)

    def _cells(self, rows: Rows) -> pa.Array:
        cells = rows.column(self._column)
        if self._key is None:
            return cells
        pattern = rf"""['"](?:{self._key})['"]:\s*(?:np\.\w+\()?['"]?(?P<value>[^,}})'"]*)"""
        return pc.struct_field(pc.extract_regex(cells, pattern), "value").fill_null("")

    def _explain(self, text: str, value: float) -> str:
        if not text:
            return f"has no {self._meaning}. Fill it in."
        if np.isnan(value):
            return f"gives the {self._meaning} {quoted(text)}, which is not a number. Correct it."
        if self._meaning == "strength":
            return f"gives the strength {text}, but a strength cannot be negative. Correct it."
        return (
            f"gives the probability {text}, but probabilities lie between 0 and 1. "
            'If this column counts interactions, choose "strength".'
        )
