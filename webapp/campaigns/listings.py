"""The accounts or fees of a listing, which are parsed once and then kept as data."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

import numpy as np

from engine.facade.basics import InputError, dump_notes, load_notes
from engine.facade.data import (
    SKIP_ADVICE,
    AccountList,
    Weights,
    as_text,
    parse_account_list,
    read_account_list,
    read_fees,
)
from engine.facade.questions import why_doubtful
from webapp.campaigns.models import Listing
from webapp.datasets.files import local_path

Part = TypeVar("Part", AccountList, Weights)

MOST_BYTES_AT_ONCE = 1 << 20
"""Larger listings would keep a page waiting, so they are left to the worker."""
MOST_INCLUDED = 100_000


def require_includable(count: int) -> None:
    if count > MOST_INCLUDED:
        raise InputError(
            f"At most {MOST_INCLUDED:,} accounts can be included, and this list is longer. If they "
            "are the accounts to choose among, give them as the candidates.",
            field="include",
        )


def account_parts(listing: Listing, field: str) -> list[AccountList]:
    """The accounts of the listing's file, and then of its text. An error blames `field`."""
    if listing.parsed is None:
        return _read(listing, field, read_account_list, parse_account_list)
    return [AccountList(part["names"], load_notes(part)) for part in listing.parsed]


def fee_parts(listing: Listing) -> list[Weights]:
    """The fees of the listing's file, and then of its text."""
    if listing.parsed is None:
        return _read(listing, "fees", read_fees, _parse_fees)
    return [
        Weights(as_text(part["names"]), np.array(part["fees"], float), load_notes(part))
        for part in listing.parsed
    ]


def names_in(listing: Listing, field: str) -> list[str]:
    """The listing's accounts, without repeats. An error blames `field`."""
    parts = account_parts(listing, field)
    return list(dict.fromkeys(name for part in parts for name in part.names))


def fees_in(listing: Listing) -> dict[str, float]:
    """The listing's fees, by account."""
    return {name: fee for part in fee_parts(listing) for name, fee in part.as_dict().items()}


def doubtful_fee(text: str) -> str:
    """Why pasted fees are questioned, if one is written as 3.000 and the rest do not settle it."""
    if "." in text and len(text) <= MOST_BYTES_AT_ONCE:
        with suppress(InputError):  # Whatever needs the fees will say so.
            for note in _parse_fees(text).notes:
                if note.code == "decimal_mark":
                    return why_doubtful(note.values["number"])
    return ""


def stored_part(part: AccountList | Weights) -> dict[str, Any]:
    """One item of `Listing.parsed`. It has lists, since PostgreSQL reorders an object's keys."""
    if isinstance(part, AccountList):
        return {"names": part.names, **dump_notes(part.notes)}
    return {"names": part.names.to_pylist(), "fees": part.values.tolist(), **dump_notes(part.notes)}


def parse_new(listing: Listing | None, field: str) -> None:
    """Fill in `parsed` on a listing that is about to be saved as a campaign's or a run's `field`.

    One that can't be read is left as it is, to be refused by whatever needs its accounts.
    """
    if not listing or listing.pk or listing.parsed:
        return
    if field == "include":
        require_includable(
            max(listing.text.count("\n"), listing.text.partition("\n")[0].count(","))
        )
    if listing.size > MOST_BYTES_AT_ONCE:
        return
    with suppress(InputError):
        parts = fee_parts(listing) if field == "fees" else account_parts(listing, field)
        stored = [stored_part(part) for part in parts]
        # PostgreSQL would turn a name with a NUL character into another name.
        if not any("\0" in name for part in stored for name in part["names"]):
            listing.parsed = stored


def _read(
    listing: Listing, field: str, read: Callable[[Path], Part], parse: Callable[[str], Part]
) -> list[Part]:
    """Notes and errors say which of the two parts is meant."""

    def part(place: str, reading: Callable[[], Part]) -> Part:
        try:
            found = reading()
        except InputError as error:
            # A skipped fee would quietly rule its account out, so the form does not offer it.
            problem = str(error).removesuffix(f" {SKIP_ADVICE}")
            raise InputError(f"In {place}: {problem}", field=field) from error
        return replace(found, notes=[note.at(f"In {place}") for note in found.notes])

    parts = []
    if upload := listing.upload:
        parts.append(part(f'"{upload.name}"', lambda: read(local_path(upload.file))))
    if listing.text:
        place = "the pasted fees" if field == "fees" else "the pasted accounts"
        parts.append(part(place, lambda: parse(listing.text)))
    return parts


def _parse_fees(text: str) -> Weights:
    with TemporaryDirectory() as folder:
        path = Path(folder, "fees.txt")
        path.write_bytes(text.encode(errors="replace"))
        return read_fees(path)
