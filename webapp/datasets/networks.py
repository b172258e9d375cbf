"""The network of a version, as a worker needs it for a given probability rule."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np
from django.core.files.storage import default_storage

from engine.errors import InputError
from engine.network import Network
from engine.probabilities import Rule
from engine.readers import NetworkOptions, preview_posts, read_network
from engine.readers.posts.network import holds_posts
from engine.storage import open_network
from webapp.datasets.degrees import in_bands
from webapp.datasets.files import local_path, paths_of, storing
from webapp.datasets.models import StoredNetwork, Version
from webapp.datasets.reading import Reading
from webapp.jobs.attempt import Attempt

_LEADERS = 5


def network_for(version: Version, rule: str, attempt: Attempt) -> tuple[Network, dict[str, Any]]:
    """Give the network and the report of its reading.

    The rule decides what the third column means. So a campaign with another rule than the
    dataset's own has the kept upload read once more, and that too is stored.
    """
    stored = version.stored_networks.filter(values=Rule.parse(rule).values).first()
    stored = stored or _read_and_store(version, _reading(version).network_options(rule), attempt)
    return open_network(local_path(stored.file)), stored.report


def _reading(version: Version) -> Reading:
    """Posts under unusual titles would pass for a table of links, unless their text is named."""
    how, path = version.how, paths_of(version)[0]
    if not version.dataset.made_from_id or holds_posts(path, how.network_options("learned")):
        return how
    seen = preview_posts(path, how.posts_options())
    if not seen.text_column:
        raise InputError(seen.problem)
    return replace(how, text_column=seen.text_column)


def _read_and_store(version: Version, options: NetworkOptions, attempt: Attempt) -> StoredNetwork:
    table = version.accounts_table
    read = read_network(
        paths_of(version), options, attempt.progress, local_path(table.file) if table else None
    )
    network = read.network
    report = {
        "accounts": network.account_count,
        "links": network.link_count,
        "direction": read.direction,
        "from_posts": read.format == "Posts",
        "leaders": _leaders(network),
        "degrees": [in_bands(network.out_degrees()), in_bands(network.in_degrees())],
        "rows": {"read": read.rows_read, "merged": read.rows_merged, "skipped": read.rows_skipped},
        "skipped": [asdict(each) for each in read.skipped],
        "warnings": list(read.warnings),
        "notes": list(read.notes),
    }
    attempt.progress("Storing the network", None)
    with storing(network) as name, attempt.holding():
        stored, is_ours = version.stored_networks.get_or_create(
            values=options.values, defaults={"file": name, "report": report}
        )
    if not is_ours:  # Another campaign needed the same reading at the same time.
        default_storage.delete(name)
    return stored


def _leaders(network: Network) -> list[dict[str, Any]]:
    """The accounts with most outgoing links, by which a reader can spot a reversed file."""
    degrees = network.out_degrees()
    top = [int(i) for i in np.argsort(-degrees, kind="stable")[:_LEADERS] if degrees[i]]
    names = network.accounts.shown(top)
    return [{"name": name, "links": int(degrees[i])} for name, i in zip(names, top, strict=True)]
