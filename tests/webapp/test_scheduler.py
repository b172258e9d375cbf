from datetime import timedelta

import pytest
from django.utils import timezone

import engine
from tests.webapp.member import POSTS, work
from tests.webapp.scheduling import fall_due, push, scheduled, settle, stars, unexplained  # noqa: F401
from webapp.campaigns import operations
from webapp.campaigns import scheduler as ticking
from webapp.campaigns.models import Campaign, Schedule
from webapp.campaigns.scheduler import tick
from webapp.datasets.operations import accept_version
from webapp.jobs.attempt import Attempt
from webapp.topics.models import Topic

NEWS = stars(ana=1, eve=4)


@pytest.mark.postgres
def test_an_idle_tick_makes_two_queries(owner, django_assert_num_queries):
    for every in ("change", "change", "daily"):
        scheduled(owner, every)
    with django_assert_num_queries(2):
        tick()


@pytest.mark.postgres
def test_downtime_is_caught_up_with_one_run(owner):
    campaign = scheduled(owner, "hourly")
    push(campaign.network, NEWS)
    fall_due(campaign, ago=timedelta(days=9))
    settle()

    new, _ = campaign.history()
    assert (new.trigger, new.result["seeds"], new.skips) == ("schedule", ["eve"], 0)
    assert timedelta(0) < Schedule.objects.get().next_run_at - timezone.now() <= timedelta(hours=1)


@pytest.mark.parametrize("every", ["daily", "change"])
@pytest.mark.postgres
def test_two_beats_that_both_saw_it_due_act_once(owner, every):
    campaign = scheduled(owner, every)
    push(campaign.network, NEWS)
    work()
    fall_due(campaign)
    for seen in [*ticking._due(timezone.now()), *ticking._due(timezone.now())]:
        ticking._act_on(*seen)
        work()

    assert [run.skips for run in campaign.history()] == [0, 0]


@pytest.mark.parametrize("every", ["daily", "change"])
def test_the_same_file_again_is_recorded_as_no_change_but_run_now_computes(owner, every):
    campaign = scheduled(owner, every)
    push(campaign.network, stars(ana=3, eve=1))
    fall_due(campaign)
    settle()

    (run,) = campaign.history()
    assert run.skips == 1
    assert "nothing changed once" in owner.read(run)
    assert operations.start_run(campaign) != run


def test_a_change_to_the_topic_the_settings_or_the_engine_is_not_skipped(owner, monkeypatch):
    topic = owner.define_topic(owner.upload(POSTS, "posts"))
    campaign = scheduled(owner, "daily", "source,target\neve,fay\nana,ben\n", topic=topic.pk)
    changes = [
        lambda: Topic.objects.update(keywords="bread"),
        lambda: Campaign.objects.update(epsilon=0.2),
        lambda: Campaign.objects.update(random_seed=5),
        lambda: monkeypatch.setattr(engine, "__version__", "99.0"),
    ]
    for count, change in enumerate([*changes, lambda: Topic.objects.update(name="Other")], 2):
        change()
        fall_due(campaign)
        settle()
        assert campaign.results().count() == min(count, 5)


@pytest.mark.parametrize(
    ("every", "window_from", "runs"),
    [("daily", "run", 2), ("daily", "newest", 1), ("change", "run", 1)],
)
def test_only_a_window_that_counts_from_the_run_moves(owner, every, window_from, runs):
    posts = f"author,time,text\neve,{timezone.now() - timedelta(days=1):%Y-%m-%d %H:%M},running\n"
    topic = owner.define_topic(owner.upload(posts, "posts"))
    Topic.objects.update(window_days=7, window_from=window_from)
    campaign = scheduled(owner, every, topic=topic.pk)
    fall_due(campaign)
    settle()

    assert campaign.results().count() == runs
    assert (campaign.latest_result().window_end is not None) == (window_from == "run")


@pytest.mark.parametrize("every", ["daily", "change"])
@pytest.mark.postgres
def test_it_waits_for_an_import_and_for_a_run_and_loses_nothing(owner, every):
    campaign = scheduled(owner, every)
    running = Attempt.claim(operations.repeat_run(campaign.latest_result()).job_id)
    push(campaign.network, NEWS)
    fall_due(campaign)
    settle()
    assert campaign.history().count() == 1

    running.fail("Stopped.")
    push(campaign.network, stars(ana=1, zoe=5))
    tick()
    assert campaign.history().count() == 1

    settle()
    assert [run.result["seeds"] for run in campaign.history()] == [["zoe"], ["ana"]]


def test_a_refusal_is_a_visible_failure_that_does_not_loop(owner):
    campaign = scheduled(owner, "change", k=6)
    push(campaign.network, stars(ana=4))
    settle()
    settle()

    failed, _ = campaign.history()
    assert (failed.trigger, failed.job.state) == ("change", "failed")
    assert "has only 5" in owner.read(failed)

    push(campaign.network, stars(ana=3, eve=1))
    settle()
    assert campaign.history().first().job.done


@pytest.mark.parametrize(("step", "recorded"), [("freeze", True), ("launch", False)])
@pytest.mark.postgres
def test_a_crash_in_one_campaign_does_not_stop_the_next(owner, monkeypatch, step, recorded):
    first, second = (scheduled(owner, "change") for _ in range(2))
    real = getattr(ticking, step)
    monkeypatch.setattr(ticking, step, lambda c, *rest: 1 / 0 if c == first else real(c, *rest))
    for campaign in (first, second):
        push(campaign.network, NEWS)
    settle()

    assert second.latest_result().result["seeds"] == ["eve"]
    assert ("error of its own" in first.history().first().job.error) == recorded


@pytest.mark.parametrize("every", ["daily", "change"])
@pytest.mark.parametrize(("stop", "go"), [("pause", "resume"), ("archive", "restore")])
def test_nothing_runs_while_paused_or_archived(owner, every, stop, go):
    campaign = scheduled(owner, every)
    getattr(operations, stop)(campaign)
    assert Schedule.objects.get().next_run_at is None
    push(campaign.network, NEWS)
    fall_due(campaign)
    settle()
    assert campaign.history().count() == 1

    getattr(operations, go)(campaign)
    settle()
    assert campaign.history().count() == (2 if every == "change" else 1)


def test_a_version_that_is_held_back_starts_a_run_only_once_accepted(owner):
    campaign = scheduled(owner, "change", stars(ana=20))
    version = push(campaign.network, stars(eve=2))
    settle()
    assert campaign.history().count() == 1

    accept_version(version)
    settle()
    assert campaign.latest_result().result["seeds"] == ["eve"]
