"""Reading the accounts or fees of a listing: its file, and then its pasted text."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

from engine.readers import AccountList, Weights, parse_account_list, read_account_list, read_fees
from engine.readers.report import SKIP_ADVICE
from engine.utils.errors import InputError
from webapp.campaigns.models import Listing
from webapp.datasets.files import local_path

Part = TypeVar("Part", AccountList, Weights)


def account_parts(listing: Listing, field: str) -> list[AccountList]:
    return _read(listing, field, read_account_list, parse_account_list)


def fee_parts(listing: Listing) -> list[Weights]:
    return _read(listing, "fees", read_fees, _parse_fees)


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
