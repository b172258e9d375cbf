"""Posts that release 1.0.0 imported are read as they were, and new imports by today's rules."""

import pytest
from django.utils import timezone

from engine.facade.basics import InputError, silent
from engine.facade.data import FIRST_EDITION, summarise_posts
from tests.webapp.member import file, work
from tests.webapp.test_add_version import push
from webapp.datasets import models
from webapp.datasets.contents import posts_in
from webapp.datasets.models import StoredNetwork, StoredTable, Version
from webapp.datasets.operations import restore_version
from webapp.datasets.upgrading import start_upgrades

HEADER = "id,author,text,parent_id,created_utc\n"
COMMENTS = HEADER + "a,[deleted],gone,,1709283600\nb,ana,hi,a,1709283700\nc,ben,yo,b,1709283800\n"


@pytest.fixture
def posts(owner, monkeypatch):
    """With their network, in which [deleted] influences ana."""
    with monkeypatch.context() as earlier:
        earlier.setattr(models, "EDITION", FIRST_EDITION)
        dataset = owner.accept(owner.draft(file(COMMENTS)))
    for row in (*Version.objects.all(), *StoredNetwork.objects.all()):
        for key in ("edition", "history", "timeline", "kinds"):
            row.report.pop(key, None)
        row.save()
    Version.objects.update(upgrade_due=timezone.now())
    StoredTable.objects.all().delete()
    return dataset


def authors(version):
    return summarise_posts(posts_in(version, silent)).authors


def test_an_old_version_keeps_its_authors_and_links(owner, posts):
    old, network = posts.good_version(), posts.networks.get()
    assert authors(old) == 3
    start_upgrades()
    work()
    work()  # One upgrade starts the next.
    assert (StoredTable.objects.count(), authors(old)) == (2, 3)

    StoredNetwork.objects.get().file.delete(save=False)
    for rule in ("learned", "in-degree"):
        result = owner.run(network, k=1, probabilities=rule).result
        assert (result["seeds"][0], result["audience"]) == ("[deleted]", 3)


def test_a_new_version_says_that_its_old_files_are_read_otherwise(owner, posts):
    old = posts.good_version()
    same = push(posts, COMMENTS)
    assert (authors(old), authors(same)) == (3, 2)
    assert same.fingerprint != old.fingerprint
    assert "reads these files better" in owner.read(posts)
    assert posts.networks.get().newest_version().report["links"] == 1


def test_an_old_version_that_is_put_back_is_read_as_it_was(posts):
    old, network = posts.good_version(), posts.networks.get()
    push(posts, COMMENTS)
    restore_version(old)
    work()

    back = posts.good_version()
    assert (back.number, back.fingerprint, authors(back)) == (3, old.fingerprint, 3)
    assert network.good_version().report["links"] == 2


def test_an_old_version_that_cannot_be_read_as_it_was_is_refused(posts):
    old = posts.good_version()
    old.report["posts"] = 4
    with pytest.raises(InputError, match="would now give other posts"):
        authors(old)
