import pytest

from tests.webapp.member import Member


@pytest.fixture(autouse=True)
def _own_files(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "files"
    settings.REDIS_URL = ""
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]


@pytest.fixture
def owner(db):
    return Member("owner@example.com")


@pytest.fixture
def outsider(db):
    return Member("outsider@example.com")


@pytest.fixture
def viewer(owner):
    return Member("viewer@example.com", owner.team, "viewer")
