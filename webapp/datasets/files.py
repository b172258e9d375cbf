"""Between Django's storage and the engine, which needs files on this machine's disk."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePath
from tempfile import TemporaryDirectory
from uuid import uuid4

from django.core.files import File
from django.core.files.storage import default_storage
from django.db.models.fields.files import FieldFile

from engine.errors import InputError
from engine.network import Network
from engine.storage import save_network
from webapp.datasets.models import Readable, Upload


def keep(file: File) -> Upload:
    """Call it outside any transaction, since copying a large file holds up every other writer."""
    upload = Upload(name=PurePath(file.name or "file").name[-255:], size=file.size)
    upload.file.save(upload.name, file)
    return upload


def drop_unused(uploads: Iterable[Upload | None]) -> None:
    """Delete those of the uploads that no draft and no version has."""
    unused = Upload.objects.filter(
        pk__in=[upload.pk for upload in uploads if upload],
        drafts=None,
        versions=None,
        described_drafts=None,
        described_versions=None,
    )
    for upload in unused:
        upload.delete()
        upload.file.delete(save=False)


def paths_of(source: Readable) -> list[Path]:
    return [local_path(upload.file) for upload in source.uploads.all()]


def local_path(file: FieldFile) -> Path:
    path = Path(file.path)
    if not path.is_file():
        raise InputError(f'The file "{path.name}" is gone from the data folder. Upload it again.')
    return path


@contextmanager
def storing(network: Network) -> Iterator[str]:
    """Store a network under a new name, and remove it again unless the block ends well."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "network.arrow")
        save_network(network, path)
        with path.open("rb") as arrays:
            name = default_storage.save(f"networks/{uuid4().hex}.arrow", File(arrays))
    try:
        yield name
    except BaseException:
        default_storage.delete(name)
        raise
