"""Between Django's storage and the engine, which needs files on this machine's disk."""

import hashlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePath
from tempfile import TemporaryDirectory
from uuid import uuid4

from django.core.files import File
from django.core.files.storage import default_storage
from django.db.models import QuerySet
from django.db.models.fields.files import FieldFile

from engine.errors import InputError
from engine.network import Network
from engine.storage import save_network
from webapp.datasets.models import Readable, Upload, Version


def keep(file: File) -> Upload:
    """Call it outside any transaction, since copying a large file holds up every other writer."""
    upload = Upload(name=PurePath(file.name or "file").name[-255:], size=file.size)
    upload.file.save(upload.name, file)
    return upload


def drop_unused(uploads: Iterable[Upload | None]) -> None:
    """Delete those of the uploads that nothing has: no draft, version or list of accounts."""
    for upload in unused_uploads().filter(pk__in=[upload.pk for upload in uploads if upload]):
        upload.delete()
        path = PurePath(upload.file.name or "")
        upload.file.delete(save=False)
        with suppress(OSError):
            default_storage.delete(str(path.parent))  # Each upload has a folder of its own.


def unused_uploads() -> QuerySet[Upload]:
    # Asked of the model, since apps that this one may not import refer to uploads too.
    return Upload.objects.filter(**{user.name: None for user in Upload._meta.related_objects})


def digest_of(upload: Upload) -> str:
    if not upload.digest:
        with local_path(upload.file).open("rb") as file:
            upload.digest = hashlib.file_digest(file, "sha256").hexdigest()
        Upload.objects.filter(pk=upload.pk).update(digest=upload.digest)
    return upload.digest


def paths_of(source: Readable) -> list[Path]:
    uploads = list(source.uploads.all())
    if isinstance(source, Version) and not uploads:  # `kept` may date from before the pruning.
        raise InputError(f'The files of version {source.number} of "{source.dataset}" were pruned.')
    return [local_path(upload.file) for upload in uploads]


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
