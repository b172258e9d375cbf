"""Finding accounts by name, as far as that can be done while a page waits."""

from dataclasses import dataclass

from engine.facade.basics import Ids
from engine.facade.cards import search
from engine.facade.data import Accounts
from webapp.campaigns.models import Campaign
from webapp.rosters.models import Entry
from webapp.rosters.names import accounts_at_hand, entries_named, keys_of

MOST_HITS = 50


@dataclass(frozen=True)
class Who:
    account: str
    label: str
    details: list[list[str]]
    entry: Entry | None
    """Its row of the roster, even if it was taken off."""

    def __str__(self) -> str:
        return self.label or self.account

    @property
    def status(self) -> str | None:
        return self.entry.status if self.entry and not self.entry.removed else None

    @property
    def followers(self) -> str:
        return next((value for title, value in self.details if title == "followers"), "")


@dataclass(frozen=True)
class Hits:
    first: list[Who]
    count: int
    exact: Who | None
    """The one account whose id or label is just what was typed."""
    whole_network: bool
    """False if only the roster was searched, because the network is too large to fetch."""


def who_is(campaign: Campaign, name: str) -> Who | None:
    """None if there is surely no such account. A worker settles a name that cannot be looked up."""
    entries, accounts = list(campaign.entries.all()), accounts_at_hand(campaign)
    if accounts is not None and (ids := accounts.find_each([name]))[0] >= 0:
        return _in_network(accounts, ids, entries)[0]
    if entry := entries_named(entries, [name])[0]:
        return _on_roster(entry)
    return Who(name.strip(), "", [], None) if accounts is None and name.strip() else None


def find(campaign: Campaign, text: str, most: int = MOST_HITS) -> Hits:
    """The accounts of the network and the roster whose id or label holds the text."""
    entries, accounts = list(campaign.entries.all()), accounts_at_hand(campaign)
    (wanted,), found, count = keys_of([text]), list[Who](), 0
    others = [entry for entry in entries if wanted and any(wanted in key for key in _keys(entry))]
    if accounts is not None:
        ids, count = search(accounts, text, max(most, 2))
        found = _in_network(accounts, ids, entries)
        present = accounts.find_each([entry.account for entry in others]) >= 0
        others = [entry for entry, is_in in zip(others, present, strict=True) if not is_in]
    found += map(_on_roster, others)
    exact = [each for each in found if wanted in _keys(each)]
    only = exact[0] if len(exact) == 1 else None
    return Hits(found[:most], count + len(others), only, accounts is not None)


def _keys(named: Entry | Who) -> list[str]:
    return keys_of([named.account, named.label])


def _in_network(accounts: Accounts, ids: Ids, entries: list[Entry]) -> list[Who]:
    known = {entry.account: entry for entry in entries}
    rows = zip(accounts.names(ids), accounts.labels(ids), accounts.details(ids), strict=True)
    return [
        Who(name, label if label and label != name else "", details, known.get(name))
        for name, label, details in rows
    ]


def _on_roster(entry: Entry) -> Who:
    return Who(entry.account, entry.label, entry.details, entry)
