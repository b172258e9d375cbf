"""The network of a version, as a worker needs it for a given probability rule."""

import logging
from contextlib import suppress
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import IO, Any
from uuid import uuid4

import numpy as np
from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage

from engine.facade.basics import InputError, Note, dump_notes
from engine.facade.data import (
    DamagedNetwork,
    Network,
    NetworkReading,
    Scratch,
    holds_posts,
    kind_counts,
    open_network,
    preview_network,
    preview_posts,
    read_network,
    save_activity,
    timeline_of,
    verify_network,
    with_activity,
)
from engine.facade.questions import NO_TIMES, History, Rule
from webapp.datasets import editions
from webapp.datasets.degrees import in_bands
from webapp.datasets.files import LostUpload, local_path, paths_of
from webapp.datasets.joining import joined
from webapp.datasets.models import Holds, StoredNetwork, Version
from webapp.datasets.reading import Reading
from webapp.datasets.settled import settled_reading
from webapp.datasets.tables import save_table, table_of
from webapp.files import local
from webapp.files.errors import StorageError
from webapp.jobs.attempt import Attempt

log = logging.getLogger(__name__)

_LEADERS = 5
_SHAPE = ("accounts", "links", "degrees")
_MOST_BYTES_FOR_A_PAGE = 16 << 20


def network_for(version: Version, rule: str, attempt: Attempt) -> tuple[Network, dict[str, Any]]:
    """Give the network and the report of its reading. For a forecast it has its activity."""
    if Rule.parse(rule).name != "forecast":
        return _links_for(version, rule, attempt)
    network, report = own_network(version, attempt)
    if report.get("history", True) is None:
        raise InputError(NO_TIMES, field="probabilities")

    def read_again() -> Network:
        timed = _read(version, version.how.probabilities, attempt)[0]
        if timed.activity is None:
            raise InputError(NO_TIMES, field="probabilities")
        return timed

    path = table_of(version, Holds.EVENTS, lambda path: save_activity(read_again(), path))
    # A version that release 1.0.0 stored may not have its table yet.
    return with_activity(network, path) if path else read_again(), report


def own_network(version: Version, attempt: Attempt) -> tuple[Network, dict[str, Any]]:
    """The links as they were imported."""
    return _links_for(version, version.how.probabilities, attempt)


def store_events_of(version: Version, attempt: Attempt) -> dict[str, Any]:
    """Read the uploads again for their events alone, and give the report of that reading."""
    network, report = _read(version, version.how.probabilities, attempt)
    _store_events(version, network)
    return report


def _links_for(version: Version, rule: str, attempt: Attempt) -> tuple[Network, dict[str, Any]]:
    """The rule decides what the third column means. So a campaign with another rule than the
    dataset's own has the kept upload read once more, and that too is stored.
    """
    if stored := version.stored_networks.filter(values=Rule.parse(rule).values).first():
        # Damage that left no trace on the file's state may be what killed the last attempt.
        if network := _opened(stored, afresh=attempt.job.losses > 0):
            return network, stored.report
        _discard_damaged(stored, attempt)
    stored = _read_and_store(version, rule, attempt)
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
    how, path = settled_reading(version), paths_of(version)[0]
    if not version.dataset.made_from_id or holds_posts(
        path, how.network_options("learned", version.edition)
    ):
        return how
    seen = preview_posts(path, how.posts_options(version.edition))
    if not seen.text_column:
        raise InputError(seen.problem)
    return replace(how, text_column=seen.text_column)


def _read(
    version: Version, rule: str, attempt: Attempt, store: IO[bytes] | None = None
) -> tuple[Network, dict[str, Any]]:
    table, how, paths = version.accounts_table, _reading(version), paths_of(version)
    read_from = partial(
        read_network, progress=attempt.progress, accounts=local_path(table.file) if table else None,
        any_rule=False, store=store, folder=Path(settings.MEDIA_ROOT).parent,
    )  # fmt: skip
    options = how.network_options(rule, version.edition)
    if len(paths) == 1 or version.dataset.made_from_id:
        read = read_from(paths, options)
    else:
        with joined(paths, options, attempt.progress) as log:
            read = read_from(log.path, log.options)
        read = replace(read, notes=log.notes + read.notes, rows_read=read.rows_read + log.repeats)
    report = _report(read, _wrong_way(read, how, paths[0])) | {"edition": version.edition}
    # Posts give the same links under every rule.
    is_alike = _is_own(version, rule) or version.report.get("from_posts")
    if is_alike and any(version.report.get(k, report[k]) != report[k] for k in _SHAPE):
        raise editions.changed(version, "links")
    return read.network, report


def _is_own(version: Version, rule: str) -> bool:
    return Rule.parse(rule).values == Rule.parse(version.how.probabilities).values


def _store_events(version: Version, network: Network) -> None:
    if network.activity and not version.tables.filter(holds=Holds.EVENTS).exists():
        save_table(version, Holds.EVENTS, lambda path: save_activity(network, path))


def _read_and_store(version: Version, rule: str, attempt: Attempt) -> StoredNetwork:
    with Scratch(Path(settings.MEDIA_ROOT).parent) as scratch:
        network, report = _read(version, rule, attempt, file := scratch.file())
        attempt.progress("Storing the network", None)
        if _is_own(version, rule):
            _store_events(version, network)
        name = default_storage.save(f"networks/{uuid4().hex}", File(file, "network"))
    try:
        with attempt.holding():
            stored, is_ours = version.stored_networks.get_or_create(
                values=Rule.parse(rule).values, defaults={"file": name, "report": report}
            )
    except BaseException:
        default_storage.delete(name)
        raise
    if not is_ours:  # Another campaign needed the same reading at the same time.
        default_storage.delete(name)
    return stored


def _wrong_way(read: NetworkReading, how: Reading, path: Path) -> list[Note]:
    """A log that is read against its own word would rank the keenest fans as influencers."""
    if read.network.activity is None or read.format == "Posts" or how.direction != "forward":
        return []
    seen = preview_network(path, how.network_options(how.probabilities))
    if seen.direction != "reverse":  # Titles such as "source, target" are often rightly overruled.
        return []
    return [
        Note(
            "log_reversed",
            "This log seems to be read the wrong way round, so that those who react count as the "
            f"influencers. It should be read in reverse, as {seen.direction_reason}. Change "
            'how it is read, and choose "reverse".',
            "warning",
        )
    ]


def _report(read: NetworkReading, warnings: list[Note]) -> dict[str, Any]:
    network, activity = read.network, read.network.activity
    return {
        "accounts": network.account_count,
        "links": network.link_count,
        "direction": read.direction,
        "from_posts": read.format == "Posts",
        "account_columns": network.accounts.table.column_names,
        "leaders": _leaders(network),
        "degrees": [in_bands(network.out_degrees()), in_bands(network.in_degrees())],
        "rows": {"read": read.rows_read, "merged": read.rows_merged, "skipped": read.rows_skipped},
        "skipped": [asdict(each) for each in read.skipped],
        **dump_notes([*warnings, *read.warnings], "warnings"),
        **dump_notes([*warnings, *read.notes]),
        "history": asdict(History.of(activity)) if activity else None,
        "timeline": asdict(timeline_of(activity)) if activity else None,
        "kinds": list(kind_counts(activity).items()) if activity else [],
    }


def _leaders(network: Network) -> list[dict[str, Any]]:
    """The accounts with most outgoing links, by which a reader can spot a reversed file."""
    degrees = network.out_degrees()
    top = [int(i) for i in np.argsort(-degrees, kind="stable")[:_LEADERS] if degrees[i]]
    names = network.accounts.shown(top)
    return [{"name": name, "links": int(degrees[i])} for name, i in zip(names, top, strict=True)]
