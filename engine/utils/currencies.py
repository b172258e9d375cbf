"""The currencies that fees can be in, and how each is written."""

from collections.abc import Iterable

from engine.utils.notes import Note

CURRENCIES = {
    "USD": ("US dollar", "$"),
    "EUR": ("Euro", "€"),
    "GBP": ("Pound sterling", "£"),
    "AED": ("UAE dirham", ""),
    "ARS": ("Argentine peso", ""),
    "AUD": ("Australian dollar", "A$"),
    "BRL": ("Brazilian real", "R$"),
    "CAD": ("Canadian dollar", "C$"),
    "CHF": ("Swiss franc", ""),
    "CLP": ("Chilean peso", ""),
    "CNY": ("Chinese yuan", "CN¥"),
    "CZK": ("Czech koruna", ""),
    "DKK": ("Danish krone", ""),
    "EGP": ("Egyptian pound", ""),
    "HKD": ("Hong Kong dollar", "HK$"),
    "HUF": ("Hungarian forint", ""),
    "IDR": ("Indonesian rupiah", ""),
    "ILS": ("Israeli shekel", "₪"),
    "INR": ("Indian rupee", "₹"),
    "JPY": ("Japanese yen", "¥"),
    "KES": ("Kenyan shilling", ""),
    "KRW": ("South Korean won", "₩"),
    "MXN": ("Mexican peso", "MX$"),
    "MYR": ("Malaysian ringgit", ""),
    "NGN": ("Nigerian naira", "₦"),
    "NOK": ("Norwegian krone", ""),
    "NZD": ("New Zealand dollar", "NZ$"),
    "PHP": ("Philippine peso", "₱"),
    "PLN": ("Polish złoty", ""),
    "RON": ("Romanian leu", ""),
    "RUB": ("Russian rouble", "₽"),
    "SAR": ("Saudi riyal", ""),
    "SEK": ("Swedish krona", ""),
    "SGD": ("Singapore dollar", "S$"),
    "THB": ("Thai baht", "฿"),
    "TRY": ("Turkish lira", "₺"),
    "TWD": ("New Taiwan dollar", "NT$"),
    "UAH": ("Ukrainian hryvnia", "₴"),
    "VND": ("Vietnamese dong", "₫"),
    "ZAR": ("South African rand", ""),
}
"""By ISO 4217 code: the name, and the sign if it has a well-known one."""
DOLLARS = "$"
"""The currency of fees that say only "$", which many countries write."""


def currency_sign(currency: str) -> str:
    """What goes before a sum: "€" for EUR, "CHF " for CHF, and nothing for no currency."""
    if currency in ("", DOLLARS):
        return currency
    return CURRENCIES.get(currency, ("", ""))[1] or f"{currency} "


def currency_in(notes: Iterable[Note], own_fees: bool) -> str:
    """What the readers found in a list of fees or, with `own_fees`, in the network's."""
    found = [
        note.values["currency"]
        for note in notes
        if note.code == "fee_currency" and note.values["in_network"] == own_fees
    ]
    return next((each for each in reversed(found) if each != DOLLARS), found[-1] if found else "")
