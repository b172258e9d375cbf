from dataclasses import replace

import pytest

from tests.webapp.member import work
from tests.webapp.scheduling import push, unexplained  # noqa: F401
from tests.webapp.weeks import log, reactors
from webapp.campaigns import outcomes
from webapp.campaigns.models import Run
from webapp.campaigns.operations import delete_campaign
from webapp.datasets.operations import Material, accept_version, add_version, restore_version
from webapp.datasets.pruning import prune
from webapp.jobs.models import Job

SEEDS = ["ana", "ben"]


def forecast(owner, network, **fields):
    run = owner.run(network, k=2, probabilities="forecast", horizon="7d", prove="0.0", **fields)
    assert run.result["seeds"] == SEEDS
    return run


def counted(run):
    work()
    outcomes.seek()
    work()
    return Run.objects.get(pk=run.pk)


def read_with(network, *kinds):
    material = Material.of(network.current_version())
    add_version(network, replace(material, reading=replace(material.reading, reactions=kinds)))


@pytest.mark.postgres
@pytest.mark.slow
def test_newer_data_puts_the_outcome_beside_the_forecast_for_good(owner):
    network = owner.upload(log(7))
    run = forecast(owner, network)

    push(network, log(7) + "fan1,ana,2024-02-20T00:00:00+00:00,repost\n")
    assert counted(run).outcome is None
    # The version that covers the horizon is replaced before anyone has looked.
    push(network, log(8))
    push(network, log(10, first=9) + "".join(log(10, first=9).splitlines(True)[1:]) * 3)
    run = counted(run)

    observed, each = len(reactors(8, SEEDS)), [len(reactors(8, [seed])) for seed in SEEDS]
    assert (run.outcome["observed"], run.outcome["accounts"]) == (observed, each)
    assert (run.outcome["version"], run.network_sought) == (3, None)
    prune(network, keep=1)
    page = owner.get(run.get_absolute_url())
    assert f"{observed} people reacted to these 2 accounts" in page.text
    rows = owner.get(f"/runs/{run.pk}/accounts/").context["accounts"]["rows"]
    assert [row.observed for row in rows] == [*map(str, each)]
    history = owner.get(f"/campaigns/{run.campaign_id}/history/")
    assert f"{observed}</strong> reacted" in history.text
    assert [count for *_, count in history.context["entries"][0].accounts] == each

    delete_campaign(run.campaign)
    assert not Job.objects.filter(kind="outcome").exists()


def test_a_version_that_is_held_back_or_lacks_the_week_gives_no_count(owner):
    network = owner.upload(log(7))
    run = forecast(owner, network)

    late = push(network, log(9, first=9))
    assert counted(run).outcome_job is None
    accept_version(late)
    assert "Version 2 of the network begins after the horizon began" in owner.read(counted(run))
    push(network, log(7) + log(9, first=9).partition("\n")[2])
    assert "Version 3 of the network has next to no reactions" in counted(run).why_uncounted
    alone = push(network, log(8, first=8))
    work()
    accept_version(alone)
    assert counted(run).outcome["observed"] == len(reactors(8, SEEDS))


@pytest.mark.postgres
def test_a_count_in_data_that_is_set_aside_is_taken_back(owner):
    network = owner.upload(log(7))
    run = forecast(owner, network)
    wrong = push(network, log(8))
    assert counted(run).outcome["version"] == 2

    restore_version(network.versions.get(number=1))
    assert counted(run).outcome is None
    restore_version(wrong)
    outcome = counted(run).outcome
    assert (outcome["version"], outcome["observed"]) == (4, len(reactors(8, SEEDS)))


def test_only_the_forecasts_own_kinds_and_audience_are_counted(owner):
    network = owner.upload(log(7))
    read_with(network, "repost")
    fans = {f"fan{number}" for number in range(0, 300, 2)}
    weights = "account,weight\n" + "".join(f"{fan},3\n" for fan in sorted(fans))
    topic = owner.define_topic(owner.upload(weights, kind="weights"))
    run = forecast(owner, network, topic=topic.pk)

    read_with(network, "reply")
    work()
    push(network, log(8))
    assert 'without reactions that the forecast counted: "repost"' in counted(run).why_uncounted
    read_with(network, "repost", "reply")
    assert counted(run).outcome["observed"] == len(reactors(8, SEEDS, ["repost"]) & fans)
    assert "The list was chosen for audience weight" in owner.read_tabs(run)


def test_a_count_is_made_again_when_the_topics_posts_catch_up(owner):
    def posts(fans, day):
        return "author,text,time\n" + "".join(f"{fan},running,{day}\n" for fan in sorted(fans))

    early, late, too_late = ({f"fan{n}" for n in range(first, 300, 3)} for first in range(3))
    network, source = owner.upload(log(7)), owner.upload(posts(early, "2024-01-02"), kind="posts")
    run = forecast(owner, network, topic=owner.define_topic(source).pk)

    push(network, log(8))
    assert counted(run).outcome["observed"] == len(reactors(8, SEEDS) & early)
    assert "posts end before the horizon does" in owner.read(run)
    push(source, posts(late, "2024-02-20") + posts(too_late, "2024-02-27").split("\n", 1)[1])
    run = counted(run)
    assert run.outcome["observed"] == len(reactors(8, SEEDS) & (early | late))
    assert (run.outcome["notes"], run.source_sought) == ([], None)
    restore_version(source.versions.get(number=1))
    assert counted(run).outcome["observed"] == len(reactors(8, SEEDS) & early)
