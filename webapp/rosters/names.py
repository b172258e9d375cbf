"""Which entry, account or blocked name a typed name stands for."""

from collections.abc import Iterable, Sequence

from engine.facade.data import Accounts, as_text
from engine.facade.rosters import name_keys
from webapp.campaigns.models import Campaign
from webapp.datasets.networks import network_at_hand
from webapp.rosters.models import Entry


def keys_of(names: Iterable[str]) -> list[str]:
    """The form of each name in which all its spellings are equal."""
    return list(name_keys(as_text(names)).to_pylist())


def blocked_among(entries: Sequence[Entry], blocked: Iterable[str]) -> list[Entry]:
    barred = set(keys_of(blocked)) - {""}
    ids, labels = keys_of(e.account for e in entries), keys_of(e.label for e in entries)
    return [
        entry
        for entry, account, label in zip(entries, ids, labels, strict=True)
        if account in barred or label in barred
    ]


def entries_named(entries: Sequence[Entry], names: Sequence[str]) -> list[Entry | None]:
    """An exact id comes first, then an id in another spelling, and then a label."""
    exact = {entry.account: entry for entry in entries}
    known: dict[str, Entry] = {}
    for texts in ([entry.account for entry in entries], [entry.label for entry in entries]):
        for key, entry in zip(keys_of(texts), entries, strict=True):
            known.setdefault(key, entry)
    known.pop("", None)
    return [exact.get(n) or known.get(key) for n, key in zip(names, keys_of(names), strict=True)]


def accounts_at_hand(campaign: Campaign) -> Accounts | None:
    """The accounts of the campaign's network, unless fetching them would keep a page waiting."""
    version = campaign.network.good_version()
    stored = version.stored_networks.first() if version else None
    network = network_at_hand(stored) if stored else None
    return network.accounts if network else None
