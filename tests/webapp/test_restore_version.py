"""Putting an earlier version back in use."""

import pytest

from tests.webapp.api.script import Script
from tests.webapp.member import POSTS, STARS, file, text, work
from tests.webapp.scheduling import scheduled, settle, stars, unexplained  # noqa: F401
from tests.webapp.test_add_version import posts, push
from webapp.datasets import operations
from webapp.datasets.pruning import prune

pytestmark = pytest.mark.postgres


def put_back(member, dataset, number):
    page = member.post(f"/datasets/{dataset.pk}/restore/", {"version": number}, follow=True)
    work()
    return text(page)


def test_a_schedule_goes_back_to_the_files_and_settings_of_the_version(owner, viewer):
    campaign = scheduled(owner, "change")
    network = campaign.network
    push(network, stars(ana=3, eve=9))
    owner.accept(owner.reopen(network), direction="both")
    settle()
    assert owner.read(network).count(">Put back in use<") == 2
    assert "Put back in use" not in viewer.read(network)

    put_back(owner, network, 1)
    put_back(owner, network, 1)
    settle()

    first, *undone, last = network.versions.order_by("number")
    assert (last.fingerprint, last.reading) == (first.fingerprint, first.reading)
    assert [each.set_aside for each in undone] == [True, True]
    run = campaign.latest_result()
    assert (run.network, run.result["seeds"], run.result["audience"]) == (last, ["ana"], 6)
    assert "which puts back version 1" in owner.read(network)


def test_networks_and_appends_build_on_the_posts_that_were_put_back(owner):
    dataset = owner.upload(posts(1, 2), "posts")
    owner.post(f"/datasets/{dataset.pk}/network/")
    network = dataset.networks.get()
    push(dataset, posts(3, 4, 5, 6, 7), append=True)
    assert "Put those posts back in use" in put_back(owner, network, 1)

    put_back(owner, dataset, 1)
    assert network.good_version().report["links"] == 2
    assert [each.number for each in network.good_versions().order_by("number")] == [1, 3]
    assert push(dataset, posts(8), append=True).report["posts"] == 3
    assert network.good_version().report["links"] == 3


def test_the_api_puts_back_what_was_read_and_is_kept(owner):
    api, dataset = Script(owner), owner.upload()
    for content in ("a,b\n", "", STARS + "ana,gus\n"):
        push(dataset, content)
    versions = f"datasets/{dataset.pk}/versions"

    assert api("POST", f"{versions}/4/restore")["number"] == 4
    assert api.refused("POST", f"{versions}/3/restore") == (409, None)
    made = api("POST", f"{versions}/2/restore")  # It was held back, and then overtaken.
    work()
    assert (made["number"], made["restores"]) == (5, 2)
    assert api("GET", f"datasets/{dataset.pk}")["version_in_use"] == 5
    assert (dataset.good_version().used_anyway, dataset.good_version().report["links"]) == (True, 1)
    prune(dataset, 1)
    assert api.refused("POST", f"{versions}/1/restore") == (409, None)


def test_the_list_of_topics_never_shows_the_count_of_other_data(owner, viewer):
    source = owner.upload(POSTS, "posts")
    owner.define_topic(source)
    operations.add_files(source, [file("author,text\ngus,running\n")], append=True)
    for count in (3, 2):
        work()
        assert "interested author" not in viewer.read("/topics/")
        assert "Match again" in owner.read("/topics/")
        owner.post("/topics/")
        assert "interested author" not in owner.read("/topics/")
        work()
        assert f"{count} interested authors" in viewer.read("/topics/")
        put_back(owner, source, 1)
