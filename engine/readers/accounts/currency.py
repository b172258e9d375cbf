"""The currency of a column of fees, from its cells or its title."""

import re
from unicodedata import normalize

import pyarrow as pa
import pyarrow.compute as pc

from engine.readers.report import Report
from engine.readers.tables.layout import Layout
from engine.utils.currencies import CURRENCIES, DOLLARS

_MARKS = (
    {sign.lower(): code for code, (_, sign) in CURRENCIES.items() if sign}
    | {code.lower(): code for code in CURRENCIES}
    | {"$": DOLLARS, "dollar": DOLLARS, "dollars": DOLLARS, "euro": "EUR", "euros": "EUR"}
    | {"us$": "USD", "ca$": "CAD", "au$": "AUD", "zł": "PLN", "kč": "CZK", "円": "JPY"}
)
_LETTER = r"[a-złč]"
_MARK = re.compile(
    "|".join(
        (f"(?<!{_LETTER})" if re.match(_LETTER, mark) else "")
        + re.escape(mark)
        + (f"(?!{_LETTER})" if re.match(_LETTER, mark[-1]) else "")
        for mark in sorted(_MARKS, key=len, reverse=True)
    )
)


def currencies_in(text: str) -> set[str]:
    spaced = re.sub("(?<=[a-z]{2})(?=[A-Z]{3})", " ", normalize("NFKC", text))  # as in feeEUR
    return {_MARKS[mark] for mark in _MARK.findall(spaced.lower())}


class FeeCurrency:
    """Looks at a column's fees batch by batch, and then notes their currency if they have one."""

    def __init__(self, layout: Layout, column: int) -> None:
        self._in_title = currencies_in("".join(layout.header[column : column + 1]))
        self._in_cells: set[str] = set()

    def see(self, cells: pa.Array) -> None:
        for unit in pc.unique(pc.replace_substring_regex(cells, r"[0-9.,]+", " ")).to_pylist():
            self._in_cells |= currencies_in(unit)

    def finish(self, report: Report, in_network: bool) -> None:
        """`in_network` says that these are the fees of the accounts table."""
        named = self._in_cells - {DOLLARS}
        if not named:  # The title may say which dollars or pesos a bare $ stands for.
            named = self._in_title - {DOLLARS}
            if self._in_cells:
                named -= {"EUR", "GBP", "JPY", "CHF", "INR"}
        if len(found := named or self._in_cells | self._in_title & {DOLLARS}) == 1:
            (currency,) = found
            text = f"The fees are in {currency}."
            report.note("fee_currency", text, currency=currency, in_network=in_network)
