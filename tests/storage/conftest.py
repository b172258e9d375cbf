import os

import pytest

from tests.webapp.conftest import _own_files, owner  # noqa: F401
from webapp.files import cache
from webapp.files.environment import file_storage


@pytest.fixture(autouse=True)
def _nothing_held(_own_files):  # noqa: F811
    yield
    cache.release()


@pytest.fixture
def bucket(settings, monkeypatch):
    """This process keeps its files in it."""
    from tests.storage.buckets import Bucket  # moto is slow to import

    for name in [name for name in os.environ if name.startswith("AWS_")]:
        monkeypatch.delenv(name)
    bucket = Bucket()
    for name, value in bucket.variables.items():
        monkeypatch.setenv(name, value)
    bucket.start()
    bucket.create()
    settings.STORAGES = settings.STORAGES | {"default": file_storage(bucket.variables)}
    yield bucket
    bucket.stop()


@pytest.fixture(params=["folder", "bucket"])
def either_place(request):
    if request.param == "bucket":
        request.getfixturevalue("bucket")
