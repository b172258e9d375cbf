"""A real file system of a few megabytes, with the database, the files and the scratch on it."""

import subprocess

import pytest

from tests.storage.homes import Home

FULL = "is full"


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    disk = tmp_path_factory.mktemp("disk")
    command = ["mount", "-t", "tmpfs", "-o", "size=24m", "tmpfs", disk]
    if subprocess.run(command, capture_output=True).returncode:
        pytest.skip("mounting a tmpfs is not allowed here")
    try:
        return Home(disk).call("tests.storage.filling", "try_everything")
    finally:
        subprocess.run(["umount", disk], check=True)


@pytest.mark.parametrize("place", ["the server's buffer", "Django's copy", "the storage"])
def test_an_upload_is_refused_in_words(seen, place):
    api, page, htmx = seen["uploads"][place]
    assert all(FULL in answer["text"] for answer in (api, page, htmx))
    assert (api["status"], page["status"], htmx["status"]) == (507, 507, 200)
    assert api["type"] == "application/json"


def test_refused_uploads_leave_nothing(seen):
    assert seen["left by uploads"] == []


def test_an_import_fails_once_with_the_reason_and_leaves_only_its_upload(seen):
    assert FULL in seen["import"]["error"]
    assert (seen["import"]["state"], seen["import"]["attempt"]) == ("failed", 1)
    assert seen["left by import"] == ["links.csv"]


def test_a_result_that_cannot_be_saved_is_not_half_there_and_its_run_ends_once(seen):
    assert not seen["half a result"]
    assert seen["run"]["state"] == "done"
    assert seen["reach"] == 4


def test_a_result_that_just_does_not_fit_fails_its_run_with_the_reason(seen):
    assert (seen["tight run"]["state"], seen["tight run"]["attempt"]) == ("failed", 1)
    assert FULL in seen["tight run"]["error"]


def test_reads_go_on_within_their_limit_and_health_tells(seen):
    assert seen["reads"] == {"first": [200, 200], "limited": True, "disk": False}


def test_all_works_again_once_there_is_room(seen):
    assert seen["afterwards"] == {"upload": 201, "states": ["done", "done"], "database": "ok"}
