"""Adding datasets and versions. The file is only kept here; a worker reads it."""

from dataclasses import asdict
from pathlib import PurePath

from django.core.files import File
from django.db import transaction

from engine.errors import InputError
from webapp.datasets.models import Dataset, Version
from webapp.datasets.reading import Reading
from webapp.jobs.operations import enqueue
from webapp.teams.models import Team


def add_dataset(
    team: Team, kind: str, file: File, reading: Reading, name: str = "", generated: bool = False
) -> Dataset:
    version = _keep(file)
    with transaction.atomic():
        dataset = Dataset.objects.create(
            team=team, kind=kind, name=name or _name_from(version.filename), generated=generated
        )
        _start_import(dataset, version, reading)
    return dataset


def add_version(dataset: Dataset, reading: Reading, file: File | None = None) -> Version:
    """Read a new file, or else the newest one again."""
    if file is None:
        last = dataset.newest_version()
        version = Version(upload=last.upload.name, filename=last.filename, size=last.size)
    else:
        version = _keep(file)
    with transaction.atomic():
        _start_import(Dataset.objects.select_for_update().get(pk=dataset.pk), version, reading)
    return version


def version_to_use(dataset: Dataset, field: str) -> Version:
    """The version that new work should take. `field` names the setting that chose the dataset."""
    version = dataset.usable_version()
    if version is None:
        raise InputError(
            f'"{dataset}" could not be read. Open it under Data to see why.', field=field
        )
    return version


def _keep(file: File) -> Version:
    # Done outside any transaction, since copying a large file would hold up every other writer.
    version = Version(filename=PurePath(file.name or "file").name, size=file.size)
    version.upload.save(version.filename, file, save=False)
    return version


def _start_import(dataset: Dataset, version: Version, reading: Reading) -> None:
    version.dataset = dataset
    version.number = dataset.newest_version().number + 1 if dataset.versions.exists() else 1
    version.reading = asdict(reading)
    version.job = enqueue(dataset.team, "import", f'Reading "{dataset}"')
    version.save()


def _name_from(filename: str) -> str:
    path = PurePath(filename)
    if path.suffix.lower() in (".gz", ".bz2", ".zip"):
        path = PurePath(path.stem)
    return path.stem[:200] or "Untitled"
