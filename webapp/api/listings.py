"""A campaign's lists of names and its fees, as the REST API takes and gives them."""

import csv
import io
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from engine.facade.basics import InputError, quoted
from engine.facade.data import AccountList, Weights, as_text, name_keys, parse_account_list
from engine.facade.questions import as_typed
from webapp.campaigns.listings import require_includable, stored_part
from webapp.campaigns.models import Listing
from webapp.teams.models import Team


def names_listing(team: Team, names: list[str], field: str) -> Listing:
    """An unsaved listing of the `team` with exactly these `names`. An error blames `field`."""
    if field == "include":
        require_includable(len(names))
    _keys(names, field)
    part = AccountList(list(dict.fromkeys(names)), notes=[])
    return Listing(team=team, parsed=[stored_part(part)], text=_names_for_the_form(part.names))


def fees_listing(team: Team, fees: dict[str, float]) -> Listing:
    """An unsaved listing of the `team` with exactly these `fees`, by account."""
    spellings: dict[str, str] = {}
    for name, key in zip(fees, _keys(list(fees), "fees"), strict=True):
        if fees[first := spellings.setdefault(key, name)] != fees[name]:
            raise InputError(
                f"{quoted(first)} and {quoted(name)} are one account, with the fees "
                f"{fees[first]:.12g} and {fees[name]:.12g}. Keep one of them.",
                field="fees",
            )
    part = Weights(as_text(fees), np.abs(list(fees.values())))  # JSON has a minus zero.
    rows = zip(fees, map(as_typed, part.values), strict=True)
    return Listing(team=team, parsed=[stored_part(part)], text=_table(["Account", "Fee"], rows))


def _keys(names: list[str], field: str) -> list[str]:
    """The form in which each name is matched to an account. A blank one is refused."""
    keys: list[str] = name_keys(as_text(names)).to_pylist()
    if "" in keys:
        raise InputError(
            f"{quoted(names[keys.index('')])} would not be read as the name of one account. Give "
            "each account's id or handle alone, as the network has it.",
            field=field,
        )
    return keys


def _names_for_the_form(names: list[str]) -> str:
    """One a line or, if an analyst's edit would then misread them, quoted under a title."""
    plain = "\n".join(names)
    with suppress(InputError):
        if parse_account_list(plain).names == names:
            return plain
    return _table(["Account"], ([name] for name in names))


def _table(titles: list[str], rows: Iterable[Sequence[str]]) -> str:
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n").writerows([titles, *rows])
    return text.getvalue()
