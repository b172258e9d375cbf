"""Which entry, account or blocked name a typed name stands for."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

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


@dataclass
class Matches:
    entries: dict[str, Entry] = field(default_factory=dict)
    """By the name as typed. An account that is new to the roster has an unsaved entry."""
    unknown: list[str] = field(default_factory=list)
    shared: list[str] = field(default_factory=list)
    """Labels that several accounts have, where a guess could sign the wrong one."""


def match(campaign: Campaign, names: Iterable[str]) -> Matches:
    """An id comes before a label, and of each the roster's before the network's.

    It may read the network's file. Where that is not at hand, a new name is taken as typed, and
    the next review says if it is wrong.
    """
    entries, typed = list(campaign.entries.all()), list(dict.fromkeys(names))
    keys = dict(zip(typed, keys_of(typed), strict=True))
    by_id, by_label = by_key(entries), dict[str, list[Entry]]()
    for key, entry in zip(keys_of(each.label for each in entries), entries, strict=True):
        by_label.setdefault(key, []).append(entry)
    others = [name for name in typed if keys[name] not in by_id]
    accounts = accounts_at_hand(campaign) if others else None
    in_network = _in_network(campaign, accounts, others) if accounts else {}

    found = Matches()
    for name, key in keys.items():
        labelled, named = by_label.get(key, []), in_network.get(key)
        if not key:
            choices = []
        elif key in by_id:
            choices = [by_id[key]]
        elif named and (named.is_id or not labelled):
            choices = [by_id.setdefault(named.key, named.entry)] * named.namesakes
        elif labelled or accounts:
            choices = [each for each in labelled if not each.removed] or labelled
        else:
            choices = [by_id.setdefault(key, Entry(campaign=campaign, account=name.strip()))]
        if len(choices) == 1:
            found.entries[name] = choices[0]
        else:
            (found.shared if choices else found.unknown).append(name)
    return found


def by_key(entries: Sequence[Entry]) -> dict[str, Entry]:
    """By the key of each id, since newer data may spell an id in another way."""
    return dict(zip(keys_of(entry.account for entry in entries), entries, strict=True))


@dataclass(frozen=True)
class _Named:
    entry: Entry
    key: str
    """Of its id."""
    is_id: bool
    namesakes: int
    """How many accounts the name could stand for."""


def _in_network(campaign: Campaign, accounts: Accounts, names: list[str]) -> dict[str, _Named]:
    """By the key of each name that the network knows."""
    ids = accounts.find_each(names)
    names, ids = [n for n, found in zip(names, ids, strict=True) if found >= 0], ids[ids >= 0]
    own = accounts.names(ids)
    keys, own_keys = keys_of(names), keys_of(own)
    labels = [key for key, own_key in zip(keys, own_keys, strict=True) if key != own_key]
    sharing = Counter(keys_of(label or "" for label in accounts.labels(accounts.called(labels))))
    found = {}
    rows = zip(keys, own_keys, own, accounts.labels(ids), accounts.details(ids), strict=True)
    for key, own_key, account, label, details in rows:
        label = label if label and label != account else ""
        entry = Entry(campaign=campaign, account=account, label=label, details=details)
        found[key] = _Named(entry, own_key, key == own_key, 1 if key == own_key else sharing[key])
    return found
