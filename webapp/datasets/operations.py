"""Adding datasets and versions. Files are only kept here; a worker reads them."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import PurePath
from typing import Any

from django.core.files import File
from django.db import transaction
from django.db.models import Q

from engine.facade.basics import InputError, listed, quoted
from engine.facade.data import REACTIONS, kind_of, preview_network
from webapp.datasets.files import drop_unused, keep, keep_all, unkept_path
from webapp.datasets.models import Change, Dataset, Kind, Origin, Readable, Upload, Version
from webapp.datasets.reading import POSTS_SETTINGS, Reading
from webapp.deleting import require_no_dependents
from webapp.jobs.models import GIVEN_UP, Job, State
from webapp.jobs.operations import cancel, end, enqueue
from webapp.teams.models import Team


@dataclass(frozen=True)
class Material:
    """All that a version is made of."""

    uploads: Sequence[Upload]
    reading: Reading
    accounts_table: Upload | None = None

    @classmethod
    def of(cls, source: Readable) -> "Material":
        return cls(list(source.uploads.all()), source.how, source.accounts_table)

    def following(self, posts: Version) -> "Material":
        """These posts' files and settings, made into a network in this material's way."""
        reading = posts.how.with_links_as_in(self.reading)
        return Material(list(posts.uploads.all()), reading, self.accounts_table)

    def save_as(self, target: Readable) -> None:
        target.reading, target.accounts_table = asdict(self.reading), self.accounts_table
        target.save()
        target.uploads.set(self.uploads)


@transaction.atomic
def add_version(
    dataset: Dataset,
    material: Material,
    change: Change = Change.SETTINGS,
    origin: Origin = Origin.BROWSER,
    **links: Version,
) -> Version:
    """Start an import, which settles what `change` leaves open. A new dataset is saved.

    `links` may name the version that it `follows` or `restores`.
    """
    if dataset.pk:
        lock(dataset)
        number = dataset.newest_version().number + 1
    else:
        dataset.save()
        number, change = 1, Change.FIRST
    before = dataset.usable_version()
    version = Version(dataset=dataset, number=number, change=change, origin=origin, **links)
    if dataset.made_from:
        version.follows = dataset.made_from.current_version()
        material = material.following(version.follows)
    elif change != Change.SETTINGS:
        version.file_names = [upload.name for upload in material.uploads]
    if change == Change.ACCOUNTS:
        version.file_names = [str(material.accounts_table)]
    # Waiting for that job, it fails with it rather than follow bad data.
    after = [version.follows.job] if version.follows else []
    version.job = enqueue(dataset.team, "import", f'Reading "{dataset}"', after=after)
    material.save_as(version)
    _update_networks(dataset, origin)
    if change == Change.REPLACE or before is None or before.digests() != version.digests():
        _update_twins(version, origin)
    return version


def create_dataset(
    team: Team,
    kind: str,
    name: str,
    files: Sequence[File],
    reading: Reading,
    accounts_table: File | None = None,
) -> Dataset:
    """A new dataset with no preview, as the API makes it."""
    if kind not in Kind.values:
        raise InputError("The kind must be network, posts or weights.", field="kind")
    if accounts_table is not None and kind != Kind.NETWORK:
        raise InputError("Only a network can have an accounts table.", field="accounts_table")
    _check_files(files, may_be_several=kind == Kind.POSTS)
    _check_fit(kind, reading)
    reading.network_options(reading.probabilities)  # Each refuses settings that make no sense.
    reading.posts_options()
    _check_kinds(files[0], reading)
    name = _checked_name(name) if name.strip() else ""
    uploads = keep_all(files if accounts_table is None else [*files, accounts_table])
    table = None if accounts_table is None else uploads.pop()
    dataset = Dataset(team=team, kind=kind, name=name or name_from(uploads[0]))
    add_version(dataset, Material(uploads, reading, table), origin=Origin.API)
    return dataset


@transaction.atomic
def make_network(posts: Dataset, material: Material, origin: Origin = Origin.BROWSER) -> Dataset:
    """The one network of who reacts to whom in the posts. Its files are always theirs."""
    posts = lock(posts)
    if posts.kind != Kind.POSTS:
        raise InputError(f'"{posts}" does not hold posts. Choose a dataset that does.')
    if made := posts.networks.first():
        raise InputError(f'These posts already have a network. Use "{made}", dataset {made.pk}.')
    name = f"{posts.name[:190]} (network)"
    network = Dataset(
        team=posts.team, kind=Kind.NETWORK, name=name, made_from=posts, generated=posts.generated
    )
    add_version(network, material, origin=origin)
    return network


def add_files(
    dataset: Dataset, files: Sequence[File], append: bool = False, origin: Origin = Origin.API
) -> Version:
    """New data, read with the dataset's settings. Posts and logs can be appended to."""
    if dataset.made_from:
        raise InputError(f'This network follows the posts "{dataset.made_from}". Add files there.')
    if append and dataset.kind != Kind.POSTS and not may_be_log(dataset):
        raise InputError(
            "Only posts and activity logs can be appended to. Replace the file instead.",
            field="append",
        )
    _check_files(files, may_be_several=append or dataset.kind == Kind.POSTS)
    return add_uploads(dataset, keep_all(files), append, origin)


@transaction.atomic
def add_uploads(
    dataset: Dataset, uploads: Sequence[Upload], append: bool, origin: Origin
) -> Version:
    lock(dataset)
    material = replace(Material.of(dataset.current_version()), uploads=uploads)
    return add_version(dataset, material, Change.APPEND if append else Change.REPLACE, origin)


def add_accounts_table(network: Dataset, file: File) -> Version:
    if network.kind != Kind.NETWORK:
        raise InputError("Only a network can have an accounts table.")
    return set_table(network, keep(file))


@transaction.atomic
def set_table(network: Dataset, upload: Upload) -> Version:
    lock(network)
    current = Material.of(network.current_version())
    return add_version(network, replace(current, accounts_table=upload), Change.ACCOUNTS)


@transaction.atomic
def accept_version(version: Version) -> Version:
    """Use a version that was held back. Asking twice does no harm."""
    dataset = lock(version.dataset)
    version = dataset.versions.select_related("job").get(pk=version.pk)
    if version.used_anyway:
        return version
    if refusal := why_not_accept(version):
        raise InputError(refusal)
    end(Job.objects.filter(pk=version.job_id, state=State.FAILED), version.job_id, State.DONE)
    _update_networks(dataset, Origin.BROWSER)
    _update_twins(version, Origin.BROWSER)
    version.job.refresh_from_db()
    return version


def why_not_accept(version: Version) -> str:
    if not version.held_back:
        return f"Version {version.number} is not one that was read and then held back."
    if not version.kept:
        return f"The files of version {version.number} were pruned. Upload them again."
    newest = version.dataset.usable_version()
    if newest and newest.number > version.number:
        return f"Version {newest.number} has come since. Put this one back in use instead."
    return ""


@transaction.atomic
def restore_version(version: Version, origin: Origin = Origin.BROWSER) -> Version:
    """Put a kept version back in use, as a new one with its files and settings.

    So all that follows new data follows this too. Asking twice makes one version.
    """
    dataset = lock(version.dataset)
    version = dataset.versions.select_related("job").get(pk=version.pk)
    newest = dataset.usable_version()
    if newest and version in (newest, newest.restores):
        return newest
    if refusal := why_not_restore(version):
        raise InputError(refusal)
    return add_version(dataset, Material.of(version), Change.RESTORE, origin, restores=version)


def why_not_restore(version: Version) -> str:
    if not (version.job.done or version.held_back):
        return f"Version {version.number} has not been read, so it has no data to put back."
    if not version.kept:
        return f"The files of version {version.number} were pruned. Upload them again."
    posts, follows = version.dataset.made_from, version.follows
    if posts and follows and follows.fingerprint != posts.current_version().fingerprint:
        return (
            f'Version {version.number} was made from version {follows.number} of "{posts}". '
            "Put those posts back in use, and this network follows."
        )
    return ""


def rename(dataset: Dataset, name: str) -> None:
    dataset.name = _checked_name(name)
    dataset.save(update_fields=["name"])
    dataset.drafts.update(name=dataset.name)


@transaction.atomic
def delete_dataset(dataset: Dataset) -> None:
    """Delete it with its versions and files, unless something still depends on it."""
    dataset = lock(dataset)
    require_no_dependents(dataset)
    sources: list[Readable] = [*dataset.versions.all(), *dataset.drafts.all()]
    own = Q(version__dataset=dataset) | Q(upgraded__dataset=dataset) | Q(arrival__dataset=dataset)
    jobs = list(Job.objects.filter(own))
    for source in sources:
        release_files(source)
    dataset.delete()
    # A worker that holds one of them finds its claim gone, and stops.
    Job.objects.filter(pk__in=[job.pk for job in jobs]).delete()


def lock(dataset: Dataset) -> Dataset:
    """The dataset as it now is, held until the transaction ends."""
    held = Dataset.objects.select_for_update().filter(pk=dataset.pk).first()
    if held is None:
        raise InputError(f'"{dataset}" has been deleted.')
    return held


def release_files(source: Readable) -> None:
    """Files go only after the commit, so that a rollback finds them still there."""
    material = Material.of(source)
    if isinstance(source, Version):
        source.kept = False
        if source.upgrade:
            cancel(source.upgrade)
        if source.report:  # A run may have used it, and its exports name what it was made of.
            source.report["made_of"] = source.made_of()
        made: list[Any] = [*source.stored_networks.all(), *source.tables.all()]
        for stored in made:
            stored.delete()
            transaction.on_commit(partial(stored.file.delete, save=False))
    Material([], material.reading).save_as(source)
    transaction.on_commit(partial(drop_unused, [*material.uploads, material.accounts_table]))


def _update_networks(posts: Dataset, origin: Origin) -> None:
    for network in posts.networks.all():
        add_version(network, Material.of(network.current_version()), Change.FOLLOW, origin)


def _update_twins(network: Version, origin: Origin) -> None:
    for twin in network.dataset.twins.all():
        current = twin.current_version()
        if current.job.state in GIVEN_UP or current.digests() != network.digests():
            material = replace(Material.of(current), uploads=list(network.uploads.all()))
            add_version(twin, material, Change.FOLLOW, origin, follows=network)


def _check_files(files: Sequence[File], may_be_several: bool) -> None:
    if not files:
        raise InputError("Choose a file first.", field="file")
    if len(files) > 1 and not may_be_several:
        raise InputError("Only posts can come in several files. Choose one file.", field="file")


def _check_fit(kind: str, reading: Reading) -> None:
    """A setting that would have no effect is a sign that the file is not read as was meant."""
    if kind == Kind.NETWORK:  # Its file may hold posts, so it has a use for every setting.
        return
    used = POSTS_SETTINGS if kind == Kind.POSTS else ("skip_bad_rows", "encoding")
    for name, usual in asdict(Reading()).items():
        if name not in used and getattr(reading, name) != usual:
            raise InputError(f"This setting does not apply to {kind}. Leave it out.", field=name)


def _check_kinds(file: File, reading: Reading) -> None:
    """Only a log has kinds of its own. For any other file an unknown kind is a mistake."""
    unknown = [i for i, kind in enumerate(reading.reactions) if kind_of(kind) not in REACTIONS]
    if not unknown:
        return
    every_kind = replace(reading, reactions=REACTIONS)
    with unkept_path(file) as path:
        seen = preview_network(path, every_kind.network_options(reading.probabilities))
    if seen.kind_column is None and (seen.is_posts or not (seen.problem or seen.needs_full_read)):
        raise InputError(
            f"There is no reaction of the kind {quoted(reading.reactions[unknown[0]])}. The "
            f"choices are {listed(REACTIONS)}, unless the file is a log with a column of kinds.",
            field=f"reactions.{unknown[0]}",
        )


def _checked_name(name: str) -> str:
    name = " ".join(name.replace("\0", "").split())
    if not 0 < len(name) <= 200:
        raise InputError("Give a name of 1 to 200 characters.", field="name")
    return name


def may_be_log(dataset: Dataset) -> bool:
    """A script may go on before its first file has been read. The jobs then find out."""
    if dataset.kind != Kind.NETWORK or dataset.made_from_id:
        return False
    return dataset.is_log() or (not dataset.good_version() and dataset.newest_version().job.active)


def version_to_use(dataset: Dataset, field: str) -> Version:
    """The version that new work should take. `field` names the setting that chose the dataset."""
    version = dataset.usable_version()
    if version is None:
        raise InputError(
            f'"{dataset}" could not be read. Open it under Data to see why.', field=field
        )
    return version


def name_from(upload: Upload) -> str:
    path = PurePath(upload.name)
    if path.suffix.lower() in (".gz", ".bz2", ".xz", ".zip"):
        path = PurePath(path.stem)
    return path.stem[:200] or "Untitled"
