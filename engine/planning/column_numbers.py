"""The numbers in a column of the accounts table, and in a filter on it: 5,000, 12.5K or 3%."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.network.accounts import as_text
from engine.readers.tables.numbers import Number, parse_scaled
from engine.readers.typed_numbers import typed_number
from engine.utils.arrays import Floats

_WHOLE = "^[0-9]{1,18}$"


@dataclass(frozen=True)
class ColumnNumbers:
    values: Floats
    """One per account. NaN where the cell is empty, or is not surely one number."""
    in_percent: bool = False
    assumed_thousands: str = ""
    """A cell such as 1,200, if nothing else in the column showed what its comma means."""


def filter_number(text: str) -> float:
    """A filter's own number, rounded as the column's are."""
    return _tidy(typed_number(text, "filters", money=True, percent=True))


def column_numbers(cells: pa.ChunkedArray) -> ColumnNumbers:
    """Whether 1,200 is above a thousand is settled by how the rest of the column is written."""
    if pa.types.is_integer(cells.type) or pa.types.is_floating(cells.type):
        return ColumnNumbers(np.array(cells.cast(pa.float64(), safe=False).fill_null(np.nan)))
    texts = as_text(cells).fill_null("")
    whole = np.asarray(pc.match_substring_regex(texts, _WHOLE))
    others = texts.filter(~whole).dictionary_encode()
    spellings, which = others.dictionary.to_pylist(), np.asarray(others.indices)
    numbers = [parse_scaled(text) or Number(np.nan) for text in spellings]
    marks = {number.decimal_mark for number in numbers} - {""}

    values, percent = np.empty(len(texts)), np.zeros(len(texts), np.bool_)
    values[whole] = texts.filter(whole).cast(pa.float64())
    values[~whole] = np.array([_settled(number, marks) for number in numbers])[which]
    percent[~whole] = np.array(["%" in text for text in spellings], np.bool_)[which]
    # Beside 3.5%, a bare 2 could be 2% or 200%. So the rarer of the two spellings is not read.
    telling = ~np.isnan(values) & (values != 0)
    in_percent = bool(2 * np.count_nonzero(percent & telling) > np.count_nonzero(telling))
    values[telling & (percent != in_percent)] = np.nan

    commas = (text for text, n in zip(spellings, numbers, strict=True) if n.doubtful_mark == ",")
    return ColumnNumbers(values, in_percent, "" if marks else next(commas, ""))


def _settled(number: Number, decimal_marks: set[str]) -> float:
    if not (mark := number.doubtful_mark):
        return _tidy(number.value)
    if len(decimal_marks) > 1 or (not decimal_marks and mark == "."):
        return np.nan
    return _tidy(number.value * (1 if mark in decimal_marks else 1000))


def _tidy(value: float) -> float:
    """So that 4.1M is exactly 4,100,000, and passes a filter that ends there."""
    return float(f"{value:.15g}")
