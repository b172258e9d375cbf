"""The network of a version, as a worker needs it for a given probability rule."""

from typing import Any

import numpy as np
from django.core.files.storage import default_storage

from engine.network import Network
from engine.probabilities import Rule
from engine.readers import NetworkOptions, read_network
from engine.storage import open_network
from webapp.datasets.files import local_path, storing
from webapp.datasets.models import StoredNetwork, Version
from webapp.datasets.reading import Reading
from webapp.jobs.attempt import Attempt

_MEANINGS = {"strength": "strength", "file": "probability"}
_LEADERS = 5


def network_for(version: Version, rule: str, attempt: Attempt) -> tuple[Network, dict[str, Any]]:
    """Give the network and the report of its reading.

    The rule decides what the third column means. So a campaign with another rule than the
    dataset's own has the kept upload read once more, and that too is stored.
    """
    values = _MEANINGS.get(Rule.parse(rule).name, "ignore")
    stored = version.stored_networks.filter(values=values).first()
    stored = stored or _read_and_store(version, values, attempt)
    return open_network(local_path(stored.file)), stored.report


def _read_and_store(version: Version, values: str, attempt: Attempt) -> StoredNetwork:
    reading = Reading(**version.reading)
    options = NetworkOptions(
        direction=reading.direction, values=values, skip_bad_rows=reading.skip_bad_rows
    )
    read = read_network(local_path(version.upload), options, attempt.progress)
    report = {
        "accounts": read.network.account_count,
        "links": read.network.link_count,
        "direction": read.direction,
        "leaders": _leaders(read.network),
        "notes": list(read.notes),
    }
    attempt.progress("Storing the network", None)
    with storing(read.network) as name, attempt.holding():
        stored, is_ours = version.stored_networks.get_or_create(
            values=values, defaults={"file": name, "report": report}
        )
    if not is_ours:  # Another campaign needed the same reading at the same time.
        default_storage.delete(name)
    return stored


def _leaders(network: Network) -> list[dict[str, Any]]:
    """The accounts with most outgoing links, by which a reader can spot a reversed file."""
    degrees = network.out_degrees()
    top = [int(i) for i in np.argsort(-degrees, kind="stable")[:_LEADERS] if degrees[i]]
    names = network.accounts.names(top)
    return [{"name": name, "links": int(degrees[i])} for name, i in zip(names, top, strict=True)]
