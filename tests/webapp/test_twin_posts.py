"""The posts that are kept from the rows of a network, as NodeXL's are, follow its files."""

from importlib import import_module

import pytest
from django.apps import apps

from tests.webapp.member import POSTS, file, work
from tests.webapp.test_add_version import push
from webapp.datasets import operations
from webapp.datasets.models import Dataset
from webapp.datasets.pruning import prune


def nodexl(count):
    rows = (f"fan{n},ana,Mentions,running with @ana {n},{n + 100}\n" for n in range(count))
    return "Vertex 1,Vertex 2,Relationship,Tweet,Imported ID\n" + "".join(rows)


@pytest.fixture
def network(owner):
    return owner.accept(owner.draft(file(nodexl(4))), kind="network")


def test_the_twin_has_the_files_that_its_network_uses(owner, network):
    twin = network.twins.get()

    def posts():
        work()
        return twin.good_version().report["posts"]

    push(network, nodexl(6))
    assert posts() == 6
    held = push(network, nodexl(1))
    assert posts() == 6
    assert "its version 3 was turned down" in owner.read(twin)
    operations.accept_version(held)
    assert posts() == 1
    operations.restore_version(network.versions.get(number=1))
    assert posts() == 4

    push(twin, POSTS, append=True)
    owner.accept(owner.reopen(network), direction="both")
    assert posts() == 7


@pytest.mark.postgres
@pytest.mark.parametrize("keep", [1, 2])
def test_a_twin_that_was_stored_without_its_link_gets_it(owner, network, keep):
    twin, other = network.twins.get(), owner.upload(POSTS, "posts", filename="other.csv")
    Dataset.objects.update(twin_of=None)
    push(network, nodexl(5))
    prune(network, keep)

    import_module("webapp.datasets.migrations.0007_stored_twins").link_twins(apps, None)

    assert list(network.twins.all()) == [twin]
    assert "from another file than their network" in owner.read(twin)
    assert "another file" not in owner.read(other)
    push(network, nodexl(5))
    assert twin.good_version().report["posts"] == 5
    assert "another file" not in owner.read(twin)
