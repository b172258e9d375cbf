from pathlib import Path

import pytest
from hypothesis import settings

from benchmarks import DATA
from tests import parallel, quick
from tests.prerequisites import missing

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def real_data():
    """The folder of real networks and posts, which is not part of the repository."""
    if not DATA.is_dir():
        missing("the real data sets are absent; set SEEDWISE_TEST_DATA to their folder")
    return DATA


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="run a sample of each file's tests")


def pytest_ignore_collect(collection_path, config):
    if config.option.quick and collection_path.parent == ROOT / "tests":
        return collection_path.name not in quick.FOLDERS or None
    return None


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(config, items):
    if config.option.quick:  # before pytest-django reorders them
        items[:] = quick.sample(items)
    yield
    items.sort(key=parallel.rank)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_make_scheduler(config, log):
    return parallel.ByServer(config, log)


def pytest_make_parametrize_id(val, argname):
    """Archives hold the time at which they were made, and xdist needs every process's ids alike."""
    return argname if isinstance(val, bytes) else None
