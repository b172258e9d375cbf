from datetime import time
from zoneinfo import ZoneInfo

import pytest
from django.utils import timezone

from engine.utils.errors import InputError
from tests.webapp.scheduling import fall_due
from webapp.campaigns.models import Campaign, Schedule
from webapp.campaigns.operations import set_schedule

WEEKLY = {"every": "weekly", "weekday": 4, "time": "07:30", "time_zone": "Asia/Kathmandu"}


@pytest.fixture
def campaign(owner):
    return Campaign.objects.create(team=owner.team, name="Spring", network=owner.upload(), k=1)


def address(campaign, rest=""):
    return f"/campaigns/{campaign.pk}/schedule/{rest}"


def test_set_pause_resume_and_remove(owner, campaign):
    owner.post(address(campaign), WEEKLY)
    due = Schedule.objects.get().next_run_at
    assert f"{due.astimezone(ZoneInfo('Asia/Kathmandu')):%A %H:%M}" == "Friday 07:30"
    assert "Next run" in owner.read(campaign)

    owner.post(address(campaign, "pause/"))
    owner.post(address(campaign), WEEKLY)
    assert Schedule.objects.get().next_run_at is None
    assert "Paused" in owner.read(campaign)

    owner.post(address(campaign, "resume/"))
    assert Schedule.objects.get().next_run_at > timezone.now()

    owner.post(address(campaign, "remove/"))
    owner.post(address(campaign, "pause/"))
    assert "has no schedule" in owner.read(campaign)


@pytest.mark.parametrize(
    ("fields", "sentence"),
    [
        ({}, "Every Friday at 07:30 (Asia/Kathmandu)"),
        ({"every": "hourly", "minute": 5, "time": "?"}, "Every hour at 5 past (Asia/Kathmandu)"),
        ({"every": "daily", "time_zone": "UTC", "minute": 99}, "Every day at 07:30 (UTC)"),
        ({"every": "monthly", "day": 30}, "On the 30th (or last day) of every month at 07:30"),
        ({"every": "change", "time_zone": ""}, "Whenever its data changes"),
    ],
)
def test_each_rhythm_takes_only_its_own_fields(owner, campaign, fields, sentence):
    owner.post(address(campaign), WEEKLY | fields)

    assert str(Schedule.objects.get()).startswith(sentence)


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("every", "yearly"),
        ("weekday", 7),
        ("day", 0),
        ("time_zone", "Europe"),
        ("time", time.fromisoformat("08:00+02:00")),
    ],
)
def test_a_bad_schedule_is_refused_by_its_field(campaign, field, value):
    with pytest.raises(InputError) as refusal:
        set_schedule(campaign, Schedule(**{"every": "daily", field: value}))

    assert refusal.value.field == field
    assert not Schedule.objects.exists()


def test_setting_the_same_schedule_again_keeps_a_due_run(campaign):
    set_schedule(campaign, Schedule(every="daily"))
    fall_due(campaign)

    assert set_schedule(campaign, Schedule(every="daily")).next_run_at < timezone.now()


def test_a_viewer_and_an_outsider_change_nothing(owner, viewer, outsider, campaign):
    owner.post(address(campaign), WEEKLY)
    before = list(Schedule.objects.values())
    for rest in ("", "pause/", "resume/", "remove/"):
        assert viewer.post(address(campaign, rest), {"every": "change"}).status_code == 403
        assert outsider.post(address(campaign, rest), {"every": "change"}).status_code == 404

    assert list(Schedule.objects.values()) == before
    assert viewer.get(address(campaign)).status_code == 403
    assert "Every Friday" in viewer.read(campaign)
    assert "Run now" not in viewer.read(campaign)
