"""Between Django's storage and the engine, which needs files on this machine's disk."""

import hashlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePath
from typing import cast

from django.core.files import File
from django.db.models import QuerySet
from django.db.models.fields.files import FieldFile

from engine.facade.basics import InputError
from engine.facade.data import MOST_WORKBOOK_PREVIEW_BYTES, needs_whole_file
from webapp.datasets.models import Readable, Upload, Version
from webapp.files import cache, local


class LostUpload(InputError):
    def __init__(self, upload: Upload, lead: str = "") -> None:
        super().__init__(f'{lead}The stored file "{upload}" is gone or damaged. Upload it again.')
        self.upload = upload


def keep(file: File) -> Upload:
    """Call it outside any transaction, since copying a large file holds up every other writer."""
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    name = PurePath(file.name or "file").name[-255:]
    upload = Upload(name=name, size=file.size, digest=digest.hexdigest())
    upload.file.save(name, file, save=False)
    try:
        upload.save()
    except BaseException:
        upload.file.delete(save=False)
        raise
    return upload


def keep_all(files: Iterable[File]) -> list[Upload]:
    """All or none, so that a refused upload gives back the room that it took."""
    uploads: list[Upload] = []
    try:
        for file in files:
            uploads.append(keep(file))
    except InputError:
        drop_unused(uploads)
        raise
    return uploads


@contextmanager
def unkept_path(file: File) -> Iterator[Path]:
    """A file that has just come, for a look at it before it is kept."""
    with cache.workspace() as folder:
        with (path := folder / "file").open("wb") as copy:
            copy.writelines(file.chunks())
        yield path


def drop_unused(uploads: Iterable[Upload | None]) -> None:
    """Delete those of the uploads that nothing has: no draft, version or list of accounts."""
    for upload in unused_uploads().filter(pk__in=[upload.pk for upload in uploads if upload]):
        upload.delete()
        upload.file.delete(save=False)


def unused_uploads(apart_from: type[Readable] | None = None) -> QuerySet[Upload]:
    # Asked of the model, since apps that this one may not import refer to uploads too.
    users = (each for each in Upload._meta.related_objects if each.related_model != apart_from)
    return Upload.objects.filter(**{user.name: None for user in users})


def paths_of(source: Readable) -> list[Path]:
    uploads = list(source.uploads.all())
    if isinstance(source, Version) and not uploads:  # `kept` may date from before the pruning.
        raise InputError(f'The files of version {source.number} of "{source.dataset}" were pruned.')
    return [local_path(upload.file) for upload in uploads]


def local_path(file: FieldFile) -> Path:
    """An upload, whole and just as it came. The path is good until the request or task ends."""
    upload = cast(Upload, file.instance)
    if (path := local.sound(str(file.name), lambda path: digest_of(path) == upload.digest)) is None:
        raise LostUpload(upload)
    return path


def digest_of(path: Path) -> str:
    with path.open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()


def path_to_preview(upload: Upload) -> Path | None:
    """Enough of an upload for a preview, or None for a workbook that is too large for one."""
    name = str(upload.file.name)
    try:
        path = local.ends(name, upload.size)
        if not needs_whole_file(path):
            return path
        return local.whole(name) if upload.size <= MOST_WORKBOOK_PREVIEW_BYTES else None
    except FileNotFoundError:
        raise LostUpload(upload) from None
