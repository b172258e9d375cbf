"""Where new, pruned and deleted data meets campaigns that are scheduled or under way."""

import pytest

from engine.utils.errors import InputError
from engine.utils.progress import silent
from tests.webapp.member import POSTS, STARS, file, perform, work
from tests.webapp.scheduling import push, scheduled, settle, stars, unexplained  # noqa: F401
from webapp.campaigns import operations
from webapp.campaigns.models import Campaign, Run, Schedule
from webapp.datasets.contents import posts_in
from webapp.datasets.operations import (
    Material,
    accept_version,
    add_files,
    create_dataset,
    make_network,
)
from webapp.datasets.pruning import prune
from webapp.datasets.reading import Reading
from webapp.jobs.attempt import Attempt
from webapp.results.exports import export
from webapp.topics.models import Topic
from webapp.topics.operations import save_topic

pytestmark = pytest.mark.postgres


def reposts(**followers):
    rows = (
        f"{name}{i},RT @{name}: hi\n" for name, count in followers.items() for i in range(count)
    )
    return "author,text\n" + "".join(rows)


def test_a_network_made_from_posts_runs_once_for_each_change_that_is_accepted(owner):
    posts = owner.upload(reposts(ana=3), "posts")
    network = make_network(posts, Material([], Reading()))  # By in-degree, every link is certain.
    work()
    topic = owner.define_topic(posts, "hi")
    campaign = owner.run(network, topic=topic.pk, prove="0.0").campaign
    operations.set_schedule(campaign, Schedule(every="change"))

    add_files(posts, [file(reposts(eve=9))], append=True)
    settle()
    held = push(posts, reposts(ana=2))
    settle()
    assert [run.result["seeds"] for run in campaign.history()] == [["eve"], ["ana"]]

    accept_version(held)
    settle()
    latest, *earlier = campaign.history()
    assert (latest.result["seeds"], latest.source, len(earlier)) == (["ana"], held, 2)


def test_a_kept_list_is_still_scored_after_its_version_is_pruned(owner):
    campaign = scheduled(owner, "change")
    first = campaign.latest_result()
    for content in (stars(ana=4, eve=1), stars(ana=3, eve=9)):
        push(campaign.network, content)
        work()
        prune(campaign.network, 1)
        settle()

    latest = campaign.latest_result()
    assert (latest.advice["verdict"], latest.advice["previous_run"]) == ("switch", first.pk)
    owner.read(f"/campaigns/{campaign.pk}/history/")
    for extension in ("csv", "xlsx", "gexf", "json"):
        assert export(first, extension).content


def test_a_schedule_on_data_that_never_could_be_read_fails_once_and_mends_itself(owner):
    network = create_dataset(owner.team, "network", "Links", [file("")], Reading())
    campaign = operations.save_campaign(Campaign(team=owner.team, network=network, k=1))
    operations.set_schedule(campaign, Schedule(every="change"))
    settle()

    for page in (Run.objects.get(), "/", f"/campaigns/{campaign.pk}/history/"):
        assert "could not be read" in owner.read(page)
    push(network, STARS)
    settle()
    assert campaign.latest_result().result["seeds"] == ["ana"]


def test_work_on_a_version_that_is_pruned_meanwhile_says_so(owner):
    posts = owner.upload(POSTS, "posts")
    version = posts.good_version()
    push(posts, POSTS + "gus,running\n")
    work()
    prune(posts, 1)

    with pytest.raises(InputError, match="were pruned"):
        posts_in(version, silent)


def test_a_campaign_that_is_deleted_as_its_run_starts_logs_no_crash(owner, monkeypatch, caplog):
    campaign = operations.save_campaign(Campaign(team=owner.team, network=owner.upload(), k=1))
    attempt = Attempt.claim(operations.start_run(campaign).job_id)
    operations.delete_campaign(campaign)
    monkeypatch.setattr(Attempt, "claim", lambda _: attempt)

    perform(attempt.job.pk)

    assert "crashed" not in caplog.text


def test_the_operations_refuse_a_dataset_of_the_wrong_kind(owner):
    posts = owner.upload(POSTS, "posts")
    with pytest.raises(InputError, match="Choose a network"):
        operations.save_campaign(Campaign(team=owner.team, network=posts, k=1))
    with pytest.raises(InputError, match="Choose posts or weights"):
        save_topic(Topic(team=owner.team, source=owner.upload()))
