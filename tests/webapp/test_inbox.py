import os
from datetime import timedelta

import pytest
from django.db.models import F

from tests.webapp.logs import ROWS, ROWS_AS_EVENTS, events, log
from tests.webapp.member import STARS, work
from tests.webapp.test_add_version import posts
from webapp.datasets.inbox import folders, ingest
from webapp.datasets.inbox.scan import scan
from webapp.datasets.models import Arrival, Upload
from webapp.jobs.models import Job
from webapp.teams.outbox import deliver


@pytest.fixture(autouse=True)
def _inbox(settings, tmp_path):
    settings.INBOX = str(tmp_path / "inbox")
    (tmp_path / "inbox").mkdir()


@pytest.fixture
def dataset(owner):
    return owner.upload(posts(1, 2), "posts")


@pytest.fixture
def folder(dataset):
    scan()
    return folders.path_of(dataset)


def wait_and_scan(minutes=1):
    scan()
    Arrival.objects.update(steady_since=F("steady_since") - timedelta(minutes=minutes))
    scan()


def drain():
    wait_and_scan()
    while Job.objects.filter(state="queued").exists():
        work()


def count(dataset):
    return dataset.good_version().report["posts"]


def test_a_log_has_a_folder_to_append_by(owner):
    dataset = owner.upload(log(*ROWS[:3]))
    scan()
    (folders.path_of(dataset) / "append/week.csv").write_text(log(*ROWS[2:]))
    drain()

    assert events(dataset.good_version()) == ROWS_AS_EVENTS


@pytest.mark.postgres
def test_files_are_taken_once_and_oldest_first(owner, dataset, folder):
    for age, name, content in (
        (1, "z.csv", posts(3)),
        (2, "replace/m.csv", posts(4, 5)),
        (3, "a.csv", posts(6)),
    ):
        (folder / name).write_text(content)
        os.utime(folder / name, (age, age))
    drain()
    drain()

    assert [v.report["posts"] for v in dataset.versions.order_by("number")] == [2, 3, 2, 3]
    assert sorted(os.listdir(folder)) == ["replace", "taken"]  # noqa: PTH208
    assert str(folder) in owner.read(dataset)
    assert "Appended from the inbox" in owner.read(dataset)


def test_a_network_is_replaced(owner):
    network = owner.upload()
    scan()
    (folders.path_of(network) / os.fsdecode(b"caf\xe9.csv")).write_text(STARS + "ana,gus\n")
    drain()

    assert network.good_version().report["links"] == 5


def test_a_file_waits_until_it_is_steady(dataset, folder):
    path = folder / "new.csv"
    path.write_text(posts(3))
    scan()
    scan()
    assert not Job.objects.filter(kind="take").exists()

    Arrival.objects.update(steady_since=F("steady_since") - timedelta(minutes=1))
    path.write_text(posts(3, 4))
    scan()
    assert not Job.objects.filter(kind="take").exists()


def test_a_file_that_grows_while_it_is_copied_is_taken_later_and_whole(
    dataset, folder, monkeypatch
):
    path, keep = folder / "new.csv", ingest.keep
    path.write_text(posts(3))

    def keep_and_grow(file):
        upload = keep(file)
        path.write_text(posts(3, 4))
        return upload

    with monkeypatch.context() as patch:
        patch.setattr(ingest, "keep", keep_and_grow)
        drain()
    assert (dataset.versions.count(), Upload.objects.count()) == (1, 1)
    drain()
    assert count(dataset) == 4


def test_what_a_paused_writer_adds_is_not_lost(dataset, folder):
    with (folder / "slow.csv").open("w", buffering=1) as writer:
        writer.write(posts(3))
        drain()
        writer.write("u9,2021-01-09,at last\n")
    drain()

    assert count(dataset) == 4


def test_a_crash_before_the_file_is_moved_does_not_take_it_twice(dataset, folder, monkeypatch):
    (folder / "new.csv").write_text(posts(3))
    monkeypatch.setattr(ingest, "scan_folder", lambda dataset: None)
    wait_and_scan()
    scan()
    work()
    assert (folder / "new.csv").exists()
    drain()

    assert dataset.versions.count() == 2
    assert not (folder / "new.csv").exists()


def test_taken_files_are_deleted_after_a_week(dataset, folder):
    (folder / "new.csv").write_text(posts(3))
    drain()
    (aside,) = (folder / "taken").iterdir()
    Arrival.objects.update(taken_at=F("taken_at") - timedelta(days=8))
    scan()

    assert not aside.exists()
    assert not Arrival.objects.exists()


def test_only_finished_plain_files_are_taken(
    owner, dataset, folder, tmp_path, settings, mailoutbox
):
    settings.MOST_UPLOAD_BYTES, settings.EMAIL_HOST = 200, "127.0.0.1"
    for name in (".a.csv", "b.csv.part", "c.TMP", "d.crdownload", "~$e.xlsx"):
        (folder / name).write_text(posts(3))
    outside = tmp_path / "outside.csv"
    outside.write_text(posts(3))
    (folder / "soft.csv").symlink_to(outside)
    (folder / "hard.csv").hardlink_to(outside)
    (folder / "more").symlink_to(tmp_path)
    os.mkfifo(folder / "pipe.csv")
    (folder / "large.csv").write_text(posts(*range(1, 20)))
    (folder / "good.csv").write_text(posts(7, 8))
    drain()
    wait_and_scan(minutes=6)
    scan()

    assert (dataset.versions.count(), count(dataset)) == (2, 4)
    assert owner.read(dataset).count("Not taken") == 5
    deliver()
    (mail,) = mailoutbox
    assert "soft.csv: It is a link" in mail.body


@pytest.mark.parametrize("linked", ["file", "replace", "dataset", "team"])
def test_a_link_put_in_after_the_scan_is_not_followed(dataset, folder, tmp_path, linked):
    path = folder / "replace" / "new.csv"
    path.write_text(posts(3, 4, 5))
    wait_and_scan()
    swapped = {"file": path, "replace": path.parent, "dataset": folder, "team": folder.parent}[
        linked
    ]
    swapped.rename(tmp_path / "elsewhere")
    swapped.symlink_to(tmp_path / "elsewhere")
    work()
    drain()

    assert dataset.versions.count() == 1
    assert any("link" in arrival.trouble for arrival in dataset.arrivals.all())
