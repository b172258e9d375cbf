"""A log as release 1.0.0 stored it, which took the account that reacts for the influencer."""

import hashlib
import json

import pytest
from django.utils import timezone

from tests.webapp.logs import ROWS, events, log
from tests.webapp.member import work
from tests.webapp.test_add_version import push
from webapp.datasets import tables
from webapp.datasets.models import StoredTable, Upload
from webapp.datasets.upgrading import start_upgrades
from webapp.files.errors import DiskFull
from webapp.jobs.models import Job

BACKWARDS = [(to, by, day, kind) for by, to, day, kind, _ in ROWS]


@pytest.fixture
def dataset(owner):
    dataset = owner.upload(log(*ROWS), direction="forward")
    version = dataset.good_version()
    for name in ("kind_column", "since", "until"):
        del version.reading[name]
    version.reading["direction"] = "auto"
    made_of = json.dumps([[Upload.objects.get().digest], None, version.reading], sort_keys=True)
    version.fingerprint = hashlib.sha256(made_of.encode()).hexdigest()
    version.upgrade_due = timezone.now()
    for row in (version, version.stored_networks.get()):
        for key in ("history", "timeline", "kinds", "texts"):
            row.report.pop(key, None)
        row.report |= {"warnings": [], "notes": []}
        row.save()
    StoredTable.objects.all().delete()
    return dataset


def upgrade():
    start_upgrades()
    work()


@pytest.mark.parametrize("is_upgraded", [False, True])
def test_it_keeps_its_direction_and_fingerprint_until_the_user_turns_it(
    owner, dataset, is_upgraded
):
    first = dataset.good_version()
    if is_upgraded:
        upgrade()
        assert "the wrong way round" in owner.read(dataset)
        assert dataset.good_version().history.events == 4
    assert events(dataset.good_version()) == BACKWARDS
    assert owner.run(dataset, probabilities="strength").result["reach"] < 3

    same = push(dataset, log(*ROWS))
    assert (same.fingerprint, events(same)) == (first.fingerprint, BACKWARDS)
    assert "the wrong way round" in owner.read(dataset)

    turned = owner.accept(owner.reopen(dataset), direction="auto").good_version()
    assert turned.fingerprint != first.fingerprint
    assert (turned.report["leaders"][0]["name"], turned.report["warnings"]) == ("ana", [])


@pytest.mark.postgres
def test_a_failure_leaves_it_as_it_was_and_is_not_repeated(owner, dataset):
    before = dataset.good_version()
    Upload.objects.get().file.delete(save=False)
    upgrade()
    upgrade()

    after = dataset.good_version()
    assert (after.report, after.reading) == (before.report, before.reading)
    assert Job.objects.get(kind="upgrade").state == "failed"
    assert "could not be searched for times" in owner.read(dataset)
    assert owner.run(dataset).result["audience"] == 6


def test_a_full_disk_only_puts_it_off(dataset, monkeypatch):
    def refuse(path):
        raise DiskFull

    monkeypatch.setattr(tables, "digest_of", refuse)
    upgrade()

    assert dataset.good_version().upgrade_due > timezone.now()
