"""Files in a folder, which several machines may share."""

import errno
import logging
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import IO, Any

from django.core.files.storage import FileSystemStorage

from engine.facade.data import replacing
from webapp.files.errors import StorageError, storage_trouble

log = logging.getLogger(__name__)


class FolderStorage(FileSystemStorage):
    def _save(self, name: str, content: Any) -> str:
        path = Path(self.path(name))
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with replacing(path) as partial:
                if not _moved(content, partial):
                    with partial.open("wb") as file:
                        file.writelines(content.chunks())
                partial.chmod(self.file_permissions_mode or 0o644)
        except OSError as error:
            self._drop_empty_folder(name)
            raise storage_trouble(error) or StorageError(
                f"The file could not be stored ({error.strerror}). "
                "Check the data folder and its permissions, and try again."
            ) from error
        return name

    def delete(self, name: str) -> None:
        try:
            super().delete(name)
        except OSError as error:
            log.warning("%s could not be deleted: %s", name, error)
        self._drop_empty_folder(name)

    def reading(self, name: str) -> IO[bytes]:
        return Path(self.path(name)).open("rb")

    def listing(self, folder: str) -> Iterator[tuple[str, datetime]]:
        for path in Path(self.path(folder)).rglob("*"):
            with suppress(FileNotFoundError):
                if path.is_file():
                    written = datetime.fromtimestamp(path.stat().st_mtime, UTC)
                    yield path.relative_to(self.location).as_posix(), written

    def _drop_empty_folder(self, name: str) -> None:
        """Each upload has one of its own. Those at the top stay, as others are writing there."""
        if name.count("/") > 1:
            with suppress(OSError):
                Path(self.path(name)).parent.rmdir()


def _moved(content: Any, target: Path) -> bool:
    """A temporary file on the same disk needs neither the time nor the room for a copy."""
    if not hasattr(content, "temporary_file_path"):
        return False
    try:
        Path(content.temporary_file_path()).rename(target)
    except OSError as error:
        if error.errno not in (errno.EXDEV, errno.ENOENT):
            raise
        return False
    return True
