"""The network of a version, as a worker needs it for a given probability rule."""

import logging
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any
from uuid import uuid4

import numpy as np
from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage

from engine.errors import InputError
from engine.network import Network
from engine.probabilities import Rule
from engine.readers import NetworkOptions, NetworkReading, preview_posts, read_network
from engine.readers.posts.network import holds_posts
from engine.scratch import Scratch
from engine.storage import DamagedNetwork, open_network, verify_network
from webapp.datasets.degrees import in_bands
from webapp.datasets.files import LostUpload, local_path, paths_of
from webapp.datasets.models import StoredNetwork, Version
from webapp.datasets.reading import Reading
from webapp.files import local
from webapp.files.errors import StorageError
from webapp.jobs.attempt import Attempt

log = logging.getLogger(__name__)

_LEADERS = 5
_MOST_BYTES_FOR_A_PAGE = 16 << 20


def network_for(version: Version, rule: str, attempt: Attempt) -> tuple[Network, dict[str, Any]]:
    """Give the network and the report of its reading.

    The rule decides what the third column means. So a campaign with another rule than the
    dataset's own has the kept upload read once more, and that too is stored.
    """
    if stored := version.stored_networks.filter(values=Rule.parse(rule).values).first():
        # Damage that left no trace on the file's state may be what killed the last attempt.
        if network := _opened(stored, afresh=attempt.job.losses > 0):
            return network, stored.report
        _discard_damaged(stored, attempt)
    stored = _read_and_store(version, _reading(version).network_options(rule), attempt)
    if not (network := _opened(stored)):
        raise StorageError(
            f'The network "{version.dataset}" was damaged as soon as it was stored. '
            "Check the disk or the bucket, and try again."
        )
    return network, stored.report


def network_at_hand(stored: StoredNetwork) -> Network | None:
    """For a page, which must neither wait for a large file nor trust one that is unchecked."""
    name = str(stored.file.name)
    with suppress(InputError, FileNotFoundError):
        if path := local.at_hand(name):
            return open_network(path)
        if stored.file.size <= _MOST_BYTES_FOR_A_PAGE:
            return _opened(stored)
    return None


def _opened(stored: StoredNetwork, afresh: bool = False) -> Network | None:
    """None if it is gone or damaged. The kernels check no bounds, so it is verified first."""
    with suppress(DamagedNetwork):
        if path := local.sound(str(stored.file.name), _is_sound, afresh):
            return open_network(path)
    return None


def _is_sound(path: Path) -> bool:
    try:
        verify_network(path)
    except DamagedNetwork:
        return False
    return True


def _discard_damaged(stored: StoredNetwork, attempt: Attempt) -> None:
    """Only once it is sure that it can be made again: the files may just not be mounted."""
    version = stored.version
    log.warning("%s: the stored network %s is gone or damaged", attempt.job, stored.file.name)
    attempt.progress("Rebuilding the damaged network", None)
    try:
        paths_of(version)
        if version.accounts_table:
            local_path(version.accounts_table.file)
    except LostUpload as lost:
        raise LostUpload(lost.upload, "The stored network cannot be rebuilt. ") from lost
    with attempt.holding():
        StoredNetwork.objects.filter(pk=stored.pk).delete()
    stored.file.delete(save=False)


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
    accounts, folder = local_path(table.file) if table else None, Path(settings.MEDIA_ROOT).parent
    with Scratch(folder) as scratch:
        read = read_network(
            paths_of(version), options, attempt.progress, accounts,
            any_rule=False, store=(file := scratch.file()), folder=folder,
        )  # fmt: skip
        report = _report(read)
        attempt.progress("Storing the network", None)
        name = default_storage.save(f"networks/{uuid4().hex}", File(file, "network"))
    try:
        with attempt.holding():
            stored, is_ours = version.stored_networks.get_or_create(
                values=options.values, defaults={"file": name, "report": report}
            )
    except BaseException:
        default_storage.delete(name)
        raise
    if not is_ours:  # Another campaign needed the same reading at the same time.
        default_storage.delete(name)
    return stored


def _report(read: NetworkReading) -> dict[str, Any]:
    network = read.network
    return {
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


def _leaders(network: Network) -> list[dict[str, Any]]:
    """The accounts with most outgoing links, by which a reader can spot a reversed file."""
    degrees = network.out_degrees()
    top = [int(i) for i in np.argsort(-degrees, kind="stable")[:_LEADERS] if degrees[i]]
    names = network.accounts.shown(top)
    return [{"name": name, "links": int(degrees[i])} for name, i in zip(names, top, strict=True)]
