"""Between JSON's lists of names and fees, and the pasted text in which a campaign keeps them."""

import csv
import io
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from engine.network.accounts import as_text, name_keys
from engine.utils.errors import InputError
from engine.utils.wording import quoted
from webapp.campaigns.listings import account_parts, fee_parts
from webapp.campaigns.models import Listing
from webapp.teams.models import Team


def names_listing(team: Team, names: list[str], field: str) -> Listing:
    """One a line, as an analyst would paste them, or quoted under a title if they need it."""
    plain = Listing(team=team, text="\n".join(names))
    with suppress(InputError):
        if names_in(plain, field) == names:
            return plain
    listing = Listing(team=team, text=_table(["Account"], ([name] for name in names)))
    _require_read_back(names, names_in(listing, field), field)
    return listing


def fees_listing(team: Team, fees: dict[str, float]) -> Listing:
    rows = ([name, _unmistakable(fee)] for name, fee in fees.items())
    listing = Listing(team=team, text=_table(["Account", "Fee"], rows))
    _require_read_back(list(fees), list(fees_in(listing)), "fees")
    return listing


def names_in(listing: Listing, field: str) -> list[str]:
    parts = account_parts(listing, field)
    return list(dict.fromkeys(name for part in parts for name in part.names))


def fees_in(listing: Listing) -> dict[str, float]:
    return {name: fee for part in fee_parts(listing) for name, fee in part.as_dict().items()}


def plain_number(number: float) -> str:
    """In full, without an exponent."""
    return np.format_float_positional(float(number), trim="-")


def _table(titles: list[str], rows: Iterable[Sequence[str]]) -> str:
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n").writerows([titles, *rows])
    return text.getvalue()


def _unmistakable(fee: float) -> str:
    """Never with three decimals, as 1.250 could be taken for thousands."""
    text = plain_number(abs(fee))  # JSON has a minus zero.
    return text + "0" * (len(text.partition(".")[2]) == 3)


def _require_read_back(given: list[str], read: list[str], field: str) -> None:
    """The readers tidy what people paste, which must not turn a script's name into another."""
    kept = set(name_keys(as_text(read)).to_pylist())
    for name, key in zip(given, name_keys(as_text(given)).to_pylist(), strict=True):
        if key not in kept:
            raise InputError(
                f"{quoted(name)} would not be read as the name of one account. Give each "
                "account's id or handle alone, as the network has it.",
                field=field,
            )
