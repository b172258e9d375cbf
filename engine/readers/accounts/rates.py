"""Fees as rate cards write them: $1.5K, Rp 1.500.000, 800-1,200 per post, or TBD."""

import re
from dataclasses import replace
from unicodedata import normalize

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.readers.report import Report
from engine.readers.tables.layout import NO_VALUE
from engine.readers.tables.numbers import SCALE, Number, parse_scaled
from engine.readers.tables.splitting import Rows

NO_FEE = (
    *NO_VALUE,
    *("tbd", "tbc", "tba", "poa", "?", "??", "???", "–", "—", "unknown", "pending", "varies"),
    *("ask", "on request", "upon request", "negotiable", "not available", "auf anfrage"),
)

_SIGNS = {
    "IDR": r"Rp\.?",
    "INR": r"Rs\.?",
    "MYR": "RM",
    "KRW": "₩|원",
    "RUB": r"₽|руб\.?",
    "TRY": "₺|TL",
    "PLN": "zł",
    "CZK": "Kč",
    "HUF": "Ft",
    "PHP": "₱",
    "VND": "₫|đ",
    "NGN": "₦",
    "THB": "฿",
    "ILS": "₪",
    "UAH": "₴",
    "JPY": "円",
    "CNY": "RMB|元",
    "NZD": r"NZ\$",
    "SGD": r"S\$",
    "HKD": r"HK\$",
    "MXN": r"MX\$",
    "EUR": "euros?",
    "USD": "dollars?",
    "kr": r"kr\.?",
}
_CODES = "GBP CHF CAD AUD BRL SEK NOK DKK ZAR AED SAR EGP KES ARS CLP COP PEN TWD RON PKR"
_CURRENCIES = {
    code: re.compile(rf"(?<![a-z])(?:{code}|{signs})(?![a-z])", re.I)
    for code, signs in (_SIGNS | {code: code for code in _CODES.split()}).items()
}
_FREE = re.compile("free|gratis|gratuit|kostenlos", re.I)
_RATE = re.compile(
    r"(?P<rough>[~≈<>]=?|from|starting (?:at|from)|up to|about|around|approx\.?|ca\.?)?\s*"
    r"(?P<sum>.+?)(?P<more>\+)?(?:[.,]-)?\s*(?P<unit>(?:/|per |each\b)[^\W\d]*[a-z ]*)?",
    re.I,
)
_RANGE = re.compile(r"(.*[0-9].*?)\s*(?:[-–—~]|\bto\b)\s*(.*[0-9].*)", re.I)
_LONGEST = 80


def parse_agreed(text: str) -> Number | None:
    """One exact sum."""
    return Number(0) if _FREE.fullmatch(text) else _sum(text)


def parse_rate(text: str) -> Number | None:
    """A range counts at its top, since a budget must hold whatever is agreed."""
    if number := parse_agreed(text):
        return number
    if not (rate := _parts(text)):
        return None
    if not (ends := _RANGE.fullmatch(rate["sum"])):
        return _sum(rate["sum"])
    low, top = map(_sum, ends.groups())
    if not (low and top) or len({low.currency, top.currency} - {""}) > 1:
        return None
    if re.search(rf"[0-9]\s?(?:{SCALE})$", ends[1], re.I) and top.value < low.value:
        return None  # In 1.5K-2, the top lacks its K.
    if _largest(top) < low.value:
        return None
    return replace(top, currency=top.currency or low.currency)


def note_inexact(rows: Rows, cells: pa.Array, report: Report) -> None:
    """Say which of these usable fees were ranges or rough figures, and if their units differ."""
    worded = np.asarray(pc.match_substring_regex(cells, r"[^0-9.,$€£ ]"))
    texts = zip(np.flatnonzero(worded), cells.filter(worded).to_pylist(), strict=True)
    ranges, rough, units = np.zeros(len(cells), bool), np.zeros(len(cells), bool), {}
    for row, text in texts:
        if not _sum(text) and (rate := _parts(text)):
            ranges[row] = bool(_RANGE.fullmatch(rate["sum"]))
            rough[row] = bool(rate["rough"] or rate["more"])
            if unit := re.sub(r"^(?:/|per )\s*|s$", "", (rate["unit"] or "").lower()):
                units[unit] = text
    report.mention(rows, ranges, "fee_ranges", "Took the top of the range as the fee in {rows}")
    report.mention(rows, rough, "rough_fees", "Took a rough figure as the fee in {rows}")
    if len(units) > 1:
        first, second, *_ = units.values()
        report.warn(
            "mixed_fee_units",
            f'The fees are for different things, as in "{first}" and "{second}". Each was taken '
            "as the whole fee of its account. Give what each account would cost in this campaign.",
        )


def _parts(text: str) -> re.Match[str] | None:
    return _RATE.fullmatch(normalize("NFKC", text).strip()) if len(text) <= _LONGEST else None


def _sum(text: str) -> Number | None:
    if number := parse_scaled(text):
        return number
    for code, signs in _CURRENCIES.items() if len(text) <= _LONGEST else ():
        if signs.search(text) and (number := parse_scaled(signs.sub("", text, count=1))):
            return replace(number, currency=code) if number.currency in ("", "$") else None
    return None


def _largest(number: Number) -> float:
    return number.value * 1000 if number.doubtful_mark else number.value
