"""Numbers as people and spreadsheets spell them."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from unicodedata import normalize

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.network.spill import Column, Scratch, Spool, slices
from engine.readers.report import Report, place
from engine.readers.tables.splitting import Rows
from engine.utils.arrays import Floats
from engine.utils.errors import InputError
from engine.utils.wording import examples

TOTALS = "(grand )?totals?|sum|summe|gesamt|totale?"
_CURRENCY = r"(?:(?:US|[ACR])?[$€£¥₹]|USD|EUR|GBP|CHF|CAD|AUD|JPY)"
_NUMBER = re.compile(
    rf"""(?P<sign>[-+−(]?)\s*{_CURRENCY}?\s*(?P<late_sign>[-−]?)
    (?P<digits>[.,]?[0-9](?:[0-9.,'’\s]*[0-9])?[.,]?)(?P<exponent>[eE][-+]?[0-9]{{1,4}})?
    \s*(?:(?P<percent>%)|{_CURRENCY})?\)?""",
    re.X,
)
_GROUPED = r"[1-9][0-9]{0,2}(?:(?P<gap>[,.'’\s])(?:[0-9]{2}(?P=gap))*[0-9]{3})(?:(?P=gap)[0-9]{3})*"
_DIGITS = re.compile(
    rf"(?P<whole>[0-9]*?|{_GROUPED})(?:(?P<mark>[.,])(?P<fraction>[0-9]*))?(?<=[0-9.,])"
)
_TWO_WAYS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
# What Arrow converts at once: no sign or unit, and no point that could separate thousands.
_PLAIN = r"^([0-9]+|(0|[0-9]{4,})\.[0-9]+|[0-9]+\.([0-9]{1,2}|[0-9]{4,}))([eE][-+]?[0-9]{1,2})?$"
_SIGNS = {"€": "EUR", "£": "GBP", "¥": "JPY", "US$": "USD", "C$": "CAD", "A$": "AUD"}
_SIGNS |= {"R$": "BRL", "₹": "INR"}
_SCALES = {
    word: scale
    for scale, words in {
        1e3: "k thousand tsd rb ribu тыс 千 천",
        1e4: "万 萬 만",
        1e5: "lakh lakhs lac",
        1e6: "m mn mio million jt juta млн",
        1e7: "cr crore",
        1e8: "億 亿 억",
        1e9: "b bn billion mrd",
    }.items()
    for word in words.split()
}
SCALE = "|".join(sorted(_SCALES, key=len, reverse=True))
_SCALED = re.compile(rf"(.*[0-9])\s?({SCALE})\.?\s*({_CURRENCY}|)", re.I | re.A)
_OTHER_MARK = {".": ",", ",": "."}


@dataclass(frozen=True)
class Number:
    value: float
    decimal_mark: str = ""
    """The mark that this spelling shows its column to use, if it shows any."""
    doubtful_mark: str = ""
    """The mark in a number such as 1,200, whose `value` takes it for the decimal mark."""
    currency: str = ""


def parse_number(text: str) -> Number | None:
    """None if the text is not a finite number."""
    outer = _NUMBER.fullmatch(normalize("NFKC", text).strip()) if len(text) < 400 else None
    if not outer or not (inner := _DIGITS.fullmatch(outer["digits"])):
        return None
    gap, mark = inner["gap"] or "", inner["mark"] or ""
    if mark and gap == mark:
        inner = re.fullmatch(_GROUPED, outer["digits"])
        if not inner:
            return None
        mark, digits = "", inner[0].replace(gap, "")
    else:
        digits = f"{re.sub('[^0-9]', '', inner['whole'])}.{inner['fraction'] or 0}"
    value = float(digits + (outer["exponent"] or "")) / (100 if outer["percent"] else 1)
    if not math.isfinite(value):
        return None
    if outer["sign"] not in ("", "+") or outer["late_sign"]:
        value = -value
    currency = sign[0] if (sign := re.search(_CURRENCY, outer[0])) else ""
    if _TWO_WAYS.fullmatch(outer["digits"]) and not (outer["exponent"] or outer["percent"]):
        return Number(value, doubtful_mark=mark, currency=currency)
    return Number(value, decimal_mark=mark or _OTHER_MARK.get(gap, ""), currency=currency)


def parse_scaled(text: str) -> Number | None:
    """Like `parse_number`, but it also takes 12.5K, 1,2 Mio and 3万."""
    if not (scaled := _SCALED.fullmatch(normalize("NFKC", text[:400]).strip())):
        return parse_number(text)
    if not (number := parse_number(f"{scaled[1]} {scaled[3]}")):
        return None
    return replace(number, value=float(f"{number.value * _SCALES[scaled[2].lower()]:.15g}"))


def is_number(text: str) -> bool:
    return (text.isascii() and text.isdigit()) or parse_number(text) is not None


def is_totals_row(name: str, column: Sequence[float] | Floats) -> bool:
    """Whether a column's last row, which has this name, only sums those above it."""
    named = re.fullmatch(TOTALS, name.strip(" :"), re.I)
    return (
        bool(named) and len(column) > 2 and math.isclose(column[-1], sum(column[:-1]), rel_tol=1e-4)
    )


class NumberColumn:
    """Reads one column, batch by batch. Whether 1,200 is above a thousand is settled at the end,
    by the way that the rest of the column is written."""

    def __init__(
        self,
        separator: str,
        scratch: Scratch | None = None,
        parse: Callable[[str], Number | None] = parse_number,
    ) -> None:
        self._separator, self._parse = separator, parse
        self._marks_shown: set[str] = set()
        self._doubts: dict[str, tuple[str, str]] = {}
        self._currencies: dict[str, str] = {}
        self._values = Spool(np.float64, scratch)
        self._doubtful_marks = Spool(np.uint8, scratch)
        self._batch = np.empty(0), np.empty(0, np.uint8)

    def parse(self, cells: pa.Array, rows: Rows) -> Floats:
        """One number per row, NaN where there is none. Change them in place, then call `keep`."""
        values, marks = np.empty(len(cells)), np.zeros(len(cells), np.uint8)
        plain = np.asarray(pc.match_substring_regex(cells, _PLAIN))
        plain_cells = cells.filter(plain)
        values[plain] = plain_cells.cast(pa.float64())
        if "." not in self._marks_shown and pc.any(pc.match_substring(plain_cells, ".")).as_py():
            self._marks_shown.add(".")

        others = cells.filter(~plain).dictionary_encode()
        numbers = [self._parse(text) or Number(math.nan) for text in others.dictionary.to_pylist()]
        self._marks_shown.update(number.decimal_mark for number in numbers if number.decimal_mark)
        for text, number in zip(others.dictionary.to_pylist(), numbers, strict=True):
            if sign := number.currency:
                self._currencies.setdefault(_SIGNS.get(sign, sign), text)
        which = np.asarray(others.indices)
        values[~plain] = np.array([number.value for number in numbers])[which]
        marks[~plain] = np.array([ord(n.doubtful_mark or "\0") for n in numbers], np.uint8)[which]
        for mark in _OTHER_MARK.keys() - self._doubts.keys():
            if len(found := np.flatnonzero(marks == ord(mark))):
                self._doubts[mark] = place(rows, found[0]), cells[found[0]].as_py()
        values[np.isinf(values)] = np.nan
        self._batch = values, marks
        return values

    def keep(self, wanted: np.ndarray) -> None:
        """Add these rows of the batch just parsed to the column."""
        values, marks = self._batch
        self._values.append(values[wanted])
        self._doubtful_marks.append(marks[wanted])

    def finish(self, report: Report) -> Floats:
        return self.column(report)[:]

    def column(self, report: Report, start: int = 0) -> Column:
        """Like `finish`, but a long column stays on disk."""
        currencies = dict(self._currencies)
        if currencies.keys() & {"USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN"}:
            currencies.pop("$", None)
        if len(currencies) > 1:
            raise InputError(
                f"One column mixes currencies, as in {examples(list(currencies.values()))}. "
                "Convert the sums to one currency."
            )
        values, marks = self._values.column(start), self._doubtful_marks.column(start)
        for mark in sorted(self._doubts):
            for part in slices(marks):
                doubtful = marks[part] == ord(mark)
                if doubtful.any() and self._separates_thousands(mark, report):
                    some = values[part]
                    some[doubtful] = np.round(some[doubtful] * 1000)
                    values[part] = some
        return values

    def _separates_thousands(self, mark: str, report: Report) -> bool:
        if len(self._marks_shown) == 1:
            return mark not in self._marks_shown
        where, text = self._doubts[mark]
        digits = _TWO_WAYS.findall(normalize("NFKC", text))[-1]
        large, small = digits.replace(mark, ""), digits.replace(mark, ".")
        is_money = bool(self._currencies)
        if not self._marks_shown:
            if is_money or (mark == "," == self._separator):
                report.note(
                    "thousands_mark",
                    f"Numbers such as {text} were read as thousands ({large}).",
                    mark=mark,
                )
                return True
            if mark == "." and self._separator != ";":
                report.note(
                    "decimal_mark",
                    f"Numbers such as {text} were read as decimals, not as {large}.",
                    mark=mark,
                    number=digits,
                )
                return False
        raise InputError(
            f"{where} has the number {text}, which could be {large} or {small}, and the rest of "
            f"the column does not settle it. Write it as {large} or as {digits}0."
        )
