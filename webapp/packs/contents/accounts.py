"""What is known of the accounts besides their figures: the user's columns, and their profiles."""

import re
from dataclasses import replace
from typing import Any

from engine.facade.basics import InputError
from engine.facade.cards import profile_in_columns
from webapp.campaigns.listings import account_parts
from webapp.campaigns.models import Listing, Run
from webapp.cards.models import Screening
from webapp.datasets.networks import network_at_hand
from webapp.packs.contents.source import Source
from webapp.packs.pack import Account, AccountList
from webapp.rosters.names import keys_of
from webapp.rosters.summary import USUAL_COLUMNS

UNAVAILABLE = "No longer available"
_PRIVATE = re.compile(r"(?i)(?<![a-z])(notes?|comments?|remarks?|memos?|internal)(?![a-z])")


def described(source: Source, accounts: list[Account]) -> list[Account]:
    """With their links, with only the columns that the reader may see, and no name that is barred.

    A run's list keeps the row of an account that has dropped out, as its figures count on it.
    """
    found = Screening.objects.filter(campaign=source.campaign).values_list("profiles", flat=True)
    in_posts = found.first() or {}
    withheld = source.withheld([each.id for each in accounts], [each.label for each in accounts])
    return [
        Account(id=UNAVAILABLE, added=each.added, total=each.total, fee=each.fee)
        if is_withheld
        else replace(
            each,
            link=_link(each) or in_posts.get(each.id, ""),
            details=tuple(pair for pair in each.details if _may_show(source, pair[0])),
        )
        for each, is_withheld in zip(accounts, withheld, strict=True)
    ]


def columns_of(source: Source, lists: list[AccountList]) -> dict[str, Any]:
    """The `columns` and `brief_columns` of a pack."""
    details = (pair for listed in lists for each in listed.accounts for pair in each.details)
    filled, chosen = (
        list(dict.fromkeys(title for title, _ in details)),
        source.summary.roster.columns,
    )
    brief = [title for title in chosen or USUAL_COLUMNS if title in filled]
    return {"columns": list(dict.fromkeys([*brief, *filled])), "brief_columns": brief}


def details_of(source: Source, run: Run, names: list[str]) -> list[list[list[str]]]:
    """From the run's network or, where that is pruned or far away, from the roster's copies."""
    version = run.network.kept_copy()
    stored = version.stored_networks.first() if version else None
    if network := network_at_hand(stored) if stored else None:
        ids = network.accounts.find_each(names)
        rows = network.accounts.details(ids.clip(min=0))
        return [row if at >= 0 else [] for row, at in zip(rows, ids, strict=True)]
    copies = dict(source.campaign.entries.values_list("account", "details"))
    return [copies.get(name, []) for name in names]


def names_in(listing: Listing | None) -> list[str]:
    """None of them if the listing is one that must be read from a file, and that is lost."""
    try:
        parts = account_parts(listing, "") if listing else []
    except InputError:
        return []
    return list(dict.fromkeys(name for part in parts for name in part.names))


def required_among(listing: Listing | None, ids: list[str], labels: list[str]) -> list[bool]:
    """A name stands for a label only if it is no account's id."""
    wanted, keys = set(keys_of(names_in(listing))) - {""}, keys_of(ids)
    others = wanted.difference(keys)
    return [
        key in wanted or label in others for key, label in zip(keys, keys_of(labels), strict=True)
    ]


def _link(account: Account) -> str:
    # A label beside a handle is a display name. Beside a number it is usually the handle.
    handle = account.label if account.label and account.id.isdigit() else account.id
    profile = profile_in_columns(handle, account.details)
    return profile["link"] if profile else ""


def _may_show(source: Source, title: str) -> bool:
    """Any column of the user's might hold a price, so without fees only ours are shown."""
    chosen = source.summary.roster.columns
    if title == "fee" or not (source.shows_fees or title in USUAL_COLUMNS):
        return False
    if chosen is not None:
        return title in chosen
    return source.shows_notes or not _PRIVATE.search(title)
