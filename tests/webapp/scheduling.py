"""Driving the tick, the clock and new data in tests of schedules."""

from dataclasses import replace
from datetime import timedelta

import pytest
from django.utils import timezone

from engine.planning.plan import plan
from tests.webapp.member import file, work
from webapp.campaigns.models import Schedule
from webapp.campaigns.operations import set_schedule
from webapp.campaigns.scheduler import tick
from webapp.datasets.operations import add_files
from webapp.rosters.tasks import tend
from webapp.teams.outbox import deliver


@pytest.fixture(autouse=True)
def unexplained(monkeypatch):
    """Spares a module that imports it the explanations, which take most of a small run's time."""

    def brief(network, request, *rest):
        return plan(network, replace(request, explain=False), *rest)

    monkeypatch.setattr("webapp.campaigns.tasks.plan", brief)


def stars(**followers):
    """Each account is the only influencer of its followers, so every link is certain."""
    rows = (f"{name},{name}{i}\n" for name, count in followers.items() for i in range(count))
    return "source,target\n" + "".join(rows)


def scheduled(owner, every, content=None, **fields):
    """A campaign with one result and a schedule."""
    network = owner.upload(content or stars(ana=3, eve=1))
    campaign = owner.run(network, **{"random_seed": "", "prove": "0.0"} | fields).campaign
    set_schedule(campaign, Schedule(every=every))
    tick()
    return campaign


def push(dataset, content):
    return add_files(dataset, [file(content)])


def fall_due(campaign, ago=timedelta(seconds=1)):
    Schedule.objects.filter(campaign=campaign).update(next_run_at=timezone.now() - ago)


def settle():
    """Finish the imports, start what is due, do it, and send the mail."""
    for _ in range(2):
        work()
        tick()
        tend()
    deliver()
