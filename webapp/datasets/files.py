"""Between Django's storage and the engine, which needs files on this machine's disk."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from uuid import uuid4

from django.core.files import File
from django.core.files.storage import default_storage
from django.db.models.fields.files import FieldFile

from engine.errors import InputError
from engine.network import Network
from engine.storage import save_network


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
