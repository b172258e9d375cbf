"""Stored files that are gone, cut short, or wrong in the middle."""

import os
from pathlib import Path

import pytest
from django.core.files.base import ContentFile

from engine.utils.progress import silent
from tests.webapp.api.script import Script
from tests.webapp.logs import ROWS, ROWS_AS_EVENTS, events, log
from tests.webapp.member import POSTS, STARS, work
from webapp.campaigns.models import Run
from webapp.datasets import networks
from webapp.datasets.models import StoredNetwork, StoredTable, Upload, Version
from webapp.files import cache, local
from webapp.files.store import store
from webapp.jobs.models import Job
from webapp.topics.interest import interest_in


def flipped(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


def cut(content):
    return content[: len(content) // 2]


def gone(content):
    return None


def damage(row, how=flipped):
    """In the folder or the bucket, with no sound copy on this machine."""
    with store.reading(row.file.name) as stream:
        content = how(stream.read())
    store.delete(row.file.name)
    if content:
        store.save(row.file.name, ContentFile(content))
    if copy := cache.existing(row.file.name):
        copy.unlink()


@pytest.fixture
def script(owner):
    return Script(owner)


def queue(script, **settings):
    run = script("POST", "runs", {"campaign": script.define(prove=0, **settings)})
    return Run.objects.get(pk=run["id"])


def outcome(run):
    work()
    run = Run.objects.get(pk=run.pk)
    return run.job.error or (run.result["seeds"], run.result["reach"])


@pytest.mark.parametrize("how", [flipped, cut, gone])
def test_a_damaged_network_is_rebuilt(either_place, script, how):
    network = script.upload()
    damage(old := StoredNetwork.objects.get(), how)

    assert outcome(queue(script, network=network)) == (["ana"], 4)
    (name,) = (name for name, _ in store.listing("networks"))
    assert name == StoredNetwork.objects.get().file.name != old.file.name


def test_damage_is_found_though_size_and_time_are_as_they_were(script):
    run = queue(script)
    path = Path(StoredNetwork.objects.get().file.path)
    state = path.stat()
    path.write_bytes(flipped(path.read_bytes()))
    os.utime(path, ns=(state.st_atime_ns, state.st_mtime_ns))

    assert outcome(run) == (["ana"], 4)
    assert not path.exists()


def test_a_damaged_copy_is_only_downloaded_again(bucket, script):
    run = queue(script)
    name = StoredNetwork.objects.get().file.name
    copy = local.whole(name)
    copy.write_bytes(flipped(copy.read_bytes()))

    assert outcome(run) == (["ana"], 4)
    assert StoredNetwork.objects.get().file.name == name


@pytest.mark.parametrize("sent_again", [STARS, STARS + "ana,gil\n"])
def test_a_damaged_upload_too_is_reported_and_a_new_one_mends_it(script, sent_again):
    run = queue(script)
    damage(StoredNetwork.objects.get())
    damage(Upload.objects.get())  # It would still read as a network, only another.

    assert outcome(run) == (
        "The stored network cannot be rebuilt. "
        'The stored file "file.csv" is gone or damaged. Upload it again.'
    )
    network = run.network.dataset_id
    assert script.push(network, sent_again)["state"] == "done"
    assert outcome(queue(script, network=network)) == (["ana"], 1 + sent_again.count("ana"))


def test_damaged_posts_give_no_answer_until_they_are_sent_again(script):
    source = script.upload(POSTS, "posts")
    topic = script("POST", "topics", {"source": source, "keywords": ["running"]})["id"]
    damage(StoredTable.objects.get())
    damage(Upload.objects.get())
    assert "is gone or damaged" in outcome(queue(script, topic=topic))

    assert script.push(source, POSTS, append="true")["state"] == "done"
    assert outcome(queue(script, topic=topic)) == (["eve"], 3)


def test_damaged_tables_are_rebuilt_and_sound_ones_need_no_upload(either_place, script):
    version = Version.objects.get(dataset=script.upload(log(*ROWS)))
    for table, how in zip(old := list(StoredTable.objects.all()), (flipped, gone), strict=True):
        damage(table, how)
    for _ in range(2):
        assert events(version) == ROWS_AS_EVENTS
        assert interest_in(version, "#run", "mentions", silent).matches == 3
        store.delete(Upload.objects.get().file.name)

    names = {name for name, _ in store.listing("tables")}
    assert names == {table.file.name for table in StoredTable.objects.all()}
    assert len(names - {table.file.name for table in old}) == 2


def test_a_network_is_verified_once_on_a_machine_and_again_after_a_crash(script, monkeypatch):
    verified, verify = [], networks.verify_network
    monkeypatch.setattr(networks, "verify_network", lambda path: verified.append(verify(path)))
    network = script.upload()
    for _ in range(2):
        outcome(queue(script, network=network))
    assert len(verified) == 1

    monkeypatch.setattr(local.socket, "gethostname", lambda: "another machine")
    outcome(queue(script, network=network))
    assert len(verified) == 2

    run = queue(script, network=network)
    Job.objects.filter(pk=run.job_id).update(losses=1)
    assert outcome(run) == (["ana"], 4)
    assert len(verified) == 3
