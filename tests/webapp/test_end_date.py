"""A campaign's end date, which stops its schedule."""

from datetime import date, datetime

import pytest
from django.utils import timezone

from tests.webapp.api.script import Script
from tests.webapp.member import text, work
from tests.webapp.scheduling import fall_due, push, scheduled, stars, unexplained  # noqa: F401
from webapp.campaigns.models import Campaign, Schedule
from webapp.campaigns.scheduler import tick


@pytest.fixture
def clock(monkeypatch):
    def set_to(moment):
        monkeypatch.setattr(timezone, "now", lambda: datetime.fromisoformat(moment))

    return set_to


@pytest.mark.parametrize(
    ("every", "zone", "last_minute", "midnight"),
    [
        ("hourly", "Pacific/Auckland", "2021-05-31T11:59Z", "2021-05-31T12:00Z"),
        ("change", "America/Los_Angeles", "2021-06-01T06:59Z", "2021-06-01T07:00Z"),
    ],
)
@pytest.mark.postgres
def test_it_runs_until_midnight_in_its_zone(owner, clock, every, zone, last_minute, midnight):
    campaign = scheduled(owner, every, ends_on="2021-05-31")
    Schedule.objects.update(time_zone=zone)

    def runs_after_news_at(moment, followers):
        clock(moment)
        push(campaign.network, stars(ana=3, eve=followers))
        work()
        if every != "change":
            fall_due(campaign)
        tick()
        work()
        return campaign.runs.count()

    assert runs_after_news_at(last_minute, 2) == 2
    assert runs_after_news_at(midnight, 3) == 2
    assert "Ended on 31 May 2021</b> <span>Its schedule has stopped" in owner.read(campaign)
    assert ">Ended</span> 31 May 2021" in owner.read("/")
    Script(owner)("PATCH", f"campaigns/{campaign.pk}", {"ends_on": "2021-06-01"})
    tick()
    assert campaign.runs.count() == 3


def test_no_run_is_promised_beyond_it_and_one_can_still_be_asked_for(owner, clock):
    clock("2021-05-27T12:00Z")  # a Thursday
    api = Script(owner)
    path = f"campaigns/{(pk := api.define(ends_on='2021-05-31', prove=0))}"
    monday = api("PUT", f"{path}/schedule", {"every": "weekly"})["next_run_at"]
    assert monday.startswith("2021-05-31T08:00")
    assert "(UTC), until 31 May 2021" in owner.read(f"/{path}/")

    shorter = api("PATCH", path, {"ends_on": "2021-05-30"})
    assert (shorter["ended"], shorter["schedule"]["next_run_at"]) == (False, None)
    assert "No more runs are due · Ends 30 May 2021" in owner.read("/")
    assert "Ends on 30 May 2021</b> <span>No more runs" in owner.read(f"/{path}/")

    assert api("PATCH", path, {"ends_on": "2021-05-26"})["ended"]
    assert api.result(pk)["seeds"] == ["ana"]
    assert api("PATCH", path, {"ends_on": None})["schedule"]["next_run_at"] == monday


def test_a_date_that_could_be_misread_is_refused(owner):
    api, network = Script(owner), owner.upload()
    path = f"campaigns/{api.define(network=network.pk, ends_on='9999-12-31')}"

    for wrong in ("01/02/2031", "2031-02-30", "0031-02-01", "2031-02-01T10:00", 1927670400):
        assert api.refused("PATCH", path, {"ends_on": wrong}) == (422, "ends_on")
        assert "id_ends_on_error" in text(owner.send_campaign(network, ends_on=wrong))
    assert Campaign.objects.get().ends_on == date.max
