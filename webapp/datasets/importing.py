"""The import of a version: settle what it is made of, read it, and judge it."""

import hashlib
import json
from dataclasses import asdict, replace
from typing import Any

from engine.facade.basics import Cancelled, Note, dump_notes, load_notes
from webapp.datasets import editions, inherit_settings, version_checks
from webapp.datasets.activity import in_words
from webapp.datasets.contents import store_posts, store_texts, weights_in
from webapp.datasets.files import LostUpload, drop_unused, local_path, paths_of
from webapp.datasets.models import Change, Kind, Upload, Version
from webapp.datasets.networks import network_for, own_network
from webapp.datasets.operations import Material
from webapp.datasets.report_warnings import with_warnings
from webapp.datasets.settled import settled_reading
from webapp.jobs.attempt import Attempt
from webapp.jobs.models import ACTIVE, Job, State

_NEWER = ("kind_column", "since", "until", "id_column", "reacts_to_column")
"""Settings that release 1.0.0 did not have."""


def import_version(version: Version, attempt: Attempt) -> None:
    _await_turn(version, attempt)
    if version.restores:
        _restore(version, version.restores, attempt)
        return
    good = version.dataset.good_version()
    attempt.progress("Comparing with the last version" if good else "Opening the file", None)
    _gather(version, good, attempt)
    warnings = _lift_last_date(version, good, attempt) + _inherit_settings(version, good, attempt)
    version.report = _read(version, attempt)
    if editions.reads_otherwise(version):
        version.report = version.report | {"read_otherwise": True}
        warnings += editions.warning(good)
    if good and good.history and not version.history and version.change != Change.SETTINGS:
        lost = f"This data has no times, though version {good.number} had, so it gives no forecast."
        warnings += (Note("times_lost", lost, "warning", version=good.number),)
    failed = None
    if good and _is_judged(version, good):
        warnings += version_checks.size_warning(version, good)
        failed = _failed_check(version, good, attempt)
    if warnings:
        version.report = with_warnings(version.report, warnings)
    version.fingerprint = _fingerprint(version, good)
    version.doubt = failed.brief if failed else ""
    if version.dataset.kind != Kind.NETWORK or "history" in version.report:
        version.upgrade_due = None  # Release 1.0.0 may have stored its network and then stopped.
    with attempt.holding() if failed else attempt.finishing():
        version.save(update_fields=["report", "fingerprint", "doubt", "upgrade_due"])
        if failed:
            attempt.fail(failed.message)
        else:
            _set_aside(version)


def _restore(version: Version, original: Version, attempt: Attempt) -> None:
    """Read an earlier version's files as they were read then. Its warnings and doubt stay."""
    attempt.progress(f"Putting version {original.number} back", None)
    version.reading = asdict(settled_reading(original))
    version.report = with_warnings(_read(version, attempt), load_notes(original.report, "warnings"))
    if original.report.get("read_otherwise"):
        version.report["read_otherwise"] = True
    version.fingerprint, version.doubt = _fingerprint(version, original), original.doubt
    with attempt.finishing():
        version.save(update_fields=["reading", "report", "fingerprint", "doubt"])
        _set_aside(version)


def _await_turn(version: Version, attempt: Attempt) -> None:
    """A version builds on the last good one, which is not known until the earlier ones end.

    It cannot wait for their jobs in the usual way, since it would then fail with them.
    """
    if version.dataset.versions.filter(number__lt=version.number, job__state__in=ACTIVE).exists():
        with attempt.holding():
            Job.objects.filter(pk=attempt.job.pk).update(state=State.QUEUED, sent_at=None)
        raise Cancelled


def _gather(version: Version, good: Version | None, attempt: Attempt) -> None:
    """Complete what the version brought with what it takes from the last good one."""
    own = material = Material.of(version)
    if good and version.change != Change.SETTINGS:
        material = replace(Material.of(good), reading=settled_reading(good))
        if version.change == Change.ACCOUNTS:
            material = replace(material, accounts_table=own.accounts_table)
        elif version.change == Change.APPEND:
            material = replace(material, uploads=[*material.uploads, *own.uploads])
        else:
            material = replace(material, uploads=own.uploads)
    if version.follows and version.dataset.made_from_id:
        material = material.following(version.follows)
    elif version.follows:  # A twin is read in its own way.
        material = replace(material, uploads=list(version.follows.uploads.all()))
    distinct: dict[str, Upload] = {}
    for upload in material.uploads:
        try:
            local_path(distinct.setdefault(upload.digest, upload).file)
        except LostUpload:
            distinct[upload.digest] = upload  # Sending it again is the mend.
    with attempt.holding():
        replace(material, uploads=list(distinct.values())).save_as(version)
    drop_unused(own.uploads)  # A file that was sent again is not kept twice.


def _lift_last_date(version: Version, good: Version | None, attempt: Attempt) -> tuple[Note, ...]:
    """A last date was chosen for the files of that day. Kept, it would leave out all newer data."""
    if good is None or version.change == Change.SETTINGS or not (until := version.how.until):
        return ()
    if set(version.digests()) <= set(good.digests()):
        return ()
    version.reading = asdict(replace(version.how, until=""))
    with attempt.holding():
        version.save(update_fields=["reading"])
    return (
        Note(
            "last_date_lifted",
            f"Version {good.number} left out reactions after {in_words(until)}. That last date "
            "no longer applies, so that the new data counts. To set another, "
            "change how it is read.",
            "warning",
            version=good.number,
            until=until,
        ),
    )


def _inherit_settings(version: Version, good: Version | None, attempt: Attempt) -> tuple[Note, ...]:
    if good is None or version.change not in (Change.REPLACE, Change.APPEND):
        return ()
    known = good.digests()
    new = [local_path(each.file) for each in version.uploads.all() if each.digest not in known]
    # The files of a log are compared as they are joined.
    is_joined = version.dataset.kind == Kind.NETWORK and version.change == Change.APPEND
    if not new or is_joined or version.dataset.kind == Kind.WEIGHTS:
        return ()
    try:
        old = paths_of(good)
    except LostUpload:  # New data is the mend for that, so it must not stand in the way.
        return (
            Note(
                "columns_not_compared",
                f"A file of version {good.number} is gone or damaged, so the columns could not be "
                "compared with it. Check that the right ones were read.",
                "warning",
                version=good.number,
            ),
        )
    if version.dataset.kind == Kind.POSTS:
        inherited = inherit_settings.for_posts(version.how, old, new, paths_of(version))
    else:
        inherited = inherit_settings.for_links(version.how, old[0], new[0])
    version.reading = asdict(inherited.reading)
    with attempt.holding():
        version.save(update_fields=["reading"])
    return inherited.warnings


def _read(version: Version, attempt: Attempt) -> dict[str, Any]:
    if version.dataset.kind == Kind.NETWORK:
        _, report = network_for(version, version.how.probabilities, attempt)
        return store_texts(version, report, attempt.progress)
    if version.dataset.kind == Kind.WEIGHTS:
        weights = weights_in(version)
        report = {
            "edition": version.edition,
            "accounts": len(weights.names),
            **dump_notes(weights.notes),
        }
        return with_warnings(report, [note for note in weights.notes if note.level == "warning"])
    read = store_posts(version, attempt.progress)
    warnings = [note for note in read.notes if note.level == "warning"]
    if read.rows_skipped > read.rows_read / 10:
        warnings.append(
            Note(
                "many_rows_skipped",
                f"{read.rows_skipped:,} of the {read.rows_read:,} rows were skipped.",
                "warning",
                skipped=read.rows_skipped,
                rows=read.rows_read,
            )
        )
    return {
        "edition": version.edition,
        "posts": read.posts,
        "authors": read.authors,
        "period": [read.first_time, read.last_time] if read.first_time else [],
        "rows": {
            "read": read.rows_read,
            "merged": read.repeats_merged,
            "skipped": read.rows_skipped,
        },
        "skipped": [asdict(each) for each in read.skipped],
        **dump_notes(warnings, "warnings"),
        **dump_notes(read.notes),
    }


def _is_judged(version: Version, good: Version) -> bool:
    """Other files are, whichever way they come, unless the user has chosen them knowingly."""
    is_chosen = version.follows and (version.follows.restores or version.follows.used_anyway)
    return not is_chosen and version.digests() != good.digests()


def _failed_check(
    version: Version, good: Version, attempt: Attempt
) -> version_checks.FailedCheck | None:
    failed = version_checks.check_size(version, good)
    if failed or version.dataset.made_from_id or set(good.digests()) <= set(version.digests()):
        return failed
    failed = version_checks.check_end(version)
    if failed or version.dataset.kind != Kind.NETWORK:
        return failed
    try:
        old, _ = own_network(good, attempt)
    except LostUpload:
        return None
    new, _ = own_network(version, attempt)
    return version_checks.check_direction(new, old, good)


def _set_aside(version: Version) -> None:
    """Mark the versions that this one goes back on, itself or by following one that does."""
    earlier = version.dataset.versions.filter(number__lt=version.number)
    if version.restores:
        earlier.filter(number__gt=version.restores.number).update(set_aside=True)
    elif version.follows:
        earlier.filter(follows__set_aside=True).update(set_aside=True)


def _fingerprint(version: Version, good: Version | None) -> str:
    """It agrees with those that release 1.0.0 made wherever the data does, and only there."""
    files = _files(version)
    is_alike = good and _files(good) == files and _links(good) == _links(version)
    if good and is_alike and settled_reading(good) == version.how:
        return good.fingerprint
    how = {
        name: value for name, value in asdict(version.how).items() if value or name not in _NEWER
    }
    plain = _hash([*files, how])
    twins = version.dataset.versions.filter(fingerprint=plain)
    is_taken = any(_links(twin) != _links(version) for twin in twins)
    return _hash([plain, _links(version)]) if is_taken else plain


def _files(version: Version) -> list[Any]:
    return [version.digests(), version.accounts_table and version.accounts_table.digest]


def _links(version: Version) -> list[Any]:
    return [version.report.get(key) for key in ("direction", "links", "degrees", "read_otherwise")]


def _hash(made_of: list[Any]) -> str:
    return hashlib.sha256(json.dumps(made_of, sort_keys=True).encode()).hexdigest()
