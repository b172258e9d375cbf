"""Adding datasets and versions. Files are only kept here; a worker reads them."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import PurePath

from django.core.files import File
from django.db import transaction

from engine.errors import InputError
from webapp.datasets.files import keep
from webapp.datasets.models import Dataset, Kind, Readable, Upload, Version
from webapp.datasets.reading import Reading
from webapp.jobs.operations import enqueue


@dataclass(frozen=True)
class Material:
    """All that a version is made of."""

    uploads: Sequence[Upload]
    reading: Reading
    accounts_table: Upload | None = None

    @classmethod
    def of(cls, source: Readable) -> "Material":
        return cls(list(source.uploads.all()), source.how, source.accounts_table)

    def save_as(self, target: Readable) -> None:
        target.reading, target.accounts_table = asdict(self.reading), self.accounts_table
        target.save()
        target.uploads.set(self.uploads)


@transaction.atomic
def add_version(dataset: Dataset, material: Material) -> Version:
    """Start an import. The dataset is saved if it is new."""
    if dataset.pk:
        Dataset.objects.select_for_update().get(pk=dataset.pk)
        number = dataset.newest_version().number + 1
    else:
        dataset.save()
        number = 1
    job = enqueue(dataset.team, "import", f'Reading "{dataset}"')
    version = Version(dataset=dataset, number=number, job=job)
    material.save_as(version)
    for network in dataset.networks.all():
        own = Material.of(network.current_version())
        reading = material.reading.with_links_as_in(own.reading)
        add_version(network, Material(material.uploads, reading, own.accounts_table))
    return version


def add_files(dataset: Dataset, files: Sequence[File], append: bool = False) -> Version:
    """New data, read with the dataset's settings. Posts can be appended to those it has."""
    if dataset.made_from:
        raise InputError(f'This network follows the posts "{dataset.made_from}". Add files there.')
    if dataset.kind != Kind.POSTS and (append or len(files) > 1):
        raise InputError("Only posts can come in several files. Choose one file.", field="file")
    uploads = [keep(file) for file in files]
    with transaction.atomic():
        current = Material.of(dataset.current_version())
        return add_version(dataset, replace(current, uploads=[*current.uploads] * append + uploads))


def add_accounts_table(network: Dataset, file: File) -> Version:
    if network.kind != Kind.NETWORK:
        raise InputError("Only a network can have an accounts table.")
    upload = keep(file)
    with transaction.atomic():
        current = Material.of(network.current_version())
        return add_version(network, replace(current, accounts_table=upload))


def network_from(posts: Dataset) -> Dataset:
    """An unsaved network of who reacts to whom in the posts."""
    name = f"{posts.name[:190]} (network)"
    return Dataset(
        team=posts.team, kind=Kind.NETWORK, name=name, made_from=posts, generated=posts.generated
    )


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
