import json
import random
from datetime import timedelta

import pytest
from django.utils import timezone

import engine
from tests.webapp.member import STARS, file, text, work
from tests.webapp.scheduling import push
from webapp.campaigns import operations
from webapp.campaigns.models import Campaign, Run
from webapp.campaigns.snapshot import settings_of
from webapp.datasets.operations import add_accounts_table
from webapp.datasets.pruning import prune
from webapp.jobs.attempt import Attempt
from webapp.topics.models import Topic


def repeat(member, run):
    member.post(f"/runs/{run.pk}/repeat/")
    work()
    return Run.objects.latest("pk")


@pytest.mark.postgres
def test_a_repeat_is_exact_after_the_data_topic_settings_and_date_have_moved_on(owner, monkeypatch):
    chance, now = random.Random(1), timezone.now()
    links = [f"n{chance.randrange(40)},n{chance.randrange(40)}\n" for _ in range(150)]
    posts = (f"n{i},{now - timedelta(days=i, hours=1):%Y-%m-%d %H:%M},running\n" for i in range(40))
    network = owner.upload("source,target\n" + "".join(links))
    topic = owner.define_topic(owner.upload("author,time,text\n" + "".join(posts), "posts"))
    Topic.objects.update(window_days=20, window_from="run")
    run = owner.run(network, topic=topic.pk, k=3, random_seed="", exclude="n1", default_fee="2")

    push(network, "source,target\n" + "".join(links[:120]))
    work()
    Topic.objects.update(keywords="bread", window_days=2)
    Campaign.objects.update(k=1, exclude=None)
    monkeypatch.setattr(timezone, "now", lambda: now + timedelta(days=5))
    again = repeat(owner, run)

    assert again.repeat_of == run
    assert again.result | {"seconds": None} == run.result | {"seconds": None}
    assert json.loads(json.dumps(settings_of(again))) == settings_of(run)
    assert "exactly the same as" in owner.read(again)


def test_another_engine_version_is_named_before_and_after(owner, monkeypatch):
    run = owner.run(owner.upload())
    Run.objects.update(result=run.result | {"seeds": ["eve"]})
    monkeypatch.setattr(engine, "__version__", "99.0")
    assert "this is 99.0, so the result may differ" in owner.read_tabs(run)

    page = owner.read(repeat(owner, run))
    assert "this repeat by 99.0" in page
    assert "not the same as" in page


def test_pruned_data_keeps_the_result_and_refuses_a_repeat(owner):
    run = owner.run(network := owner.upload())
    push(network, STARS + "eve,gus\n")
    work()
    prune(network, 1)

    assert "Repeat this run" not in owner.read(run)
    assert 'role="alert">This run can\'t be repeated. Version 1 of "file" was pruned' in text(
        owner.post(f"/runs/{run.pk}/repeat/", follow=True)
    )
    assert "was pruned" in text(owner.post(f"/runs/{run.pk}/score/", {"list": "ana"}))
    assert Run.objects.get().result["seeds"] == ["ana"]


def test_runs_and_repeats_take_turns(owner):
    run = owner.run(owner.upload())
    first = operations.repeat_run(run)
    second = operations.start_run(run.campaign)
    assert operations.repeat_run(run) == first
    assert Attempt.claim(second.job_id) is None
    assert "Waiting for an earlier run" in owner.read(second)

    Attempt.claim(first.job_id).fail("Stopped.")
    work()
    assert run.campaign.latest_result() == second


def test_only_the_teams_editors_can_repeat(owner, viewer, outsider):
    run = owner.run(owner.upload())

    assert repeat(viewer, run) == repeat(outsider, run) == run
    assert "Repeat this run" not in viewer.read(run)


def test_a_pruned_version_whose_data_was_sent_again_can_still_be_repeated_and_scored(owner):
    run = owner.run(network := owner.upload())
    push(network, STARS)
    work()
    assert prune(network, 1) == 1

    again = repeat(owner, run)
    assert (again.network.number, again.summary["same_as_original"]) == (2, True)
    owner.post(f"/runs/{run.pk}/score/", {"list": "eve"})
    work()
    assert run.campaign.scores().get().summary["reach"] == 2


def test_the_frozen_settings_name_the_same_files_after_pruning(owner):
    network = owner.upload(filename="links.csv")
    add_accounts_table(network, file("name,label\nana,Ana Lee\n", "labels.csv"))
    run = owner.run(network)
    before = settings_of(run)
    push(network, STARS + "eve,gus\n")
    work()
    prune(network, 1)

    assert before["network"]["files"] == ["links.csv"]
    assert before["network"]["accounts_table"] == "labels.csv"
    assert settings_of(Run.objects.get()) == before
