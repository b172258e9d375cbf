"""Due times against a twin that watches the clock minute by minute."""

import random
from calendar import monthrange
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest

from webapp.campaigns.recurrence import Rhythm

MINUTE = timedelta(minutes=1)
# Each is a day on which the zone's clocks change, or the end of a short month.
AWKWARD = [
    ("America/New_York", "2026-03-08"),
    ("America/New_York", "2026-11-01"),
    ("Europe/Berlin", "2024-03-31"),
    ("Europe/Dublin", "2021-10-31"),
    ("Australia/Lord_Howe", "2025-04-06"),
    ("Australia/Lord_Howe", "2025-10-05"),
    ("America/Santiago", "2024-09-08"),
    ("America/Santiago", "2024-04-07"),
    ("America/St_Johns", "2006-10-29"),
    ("Pacific/Chatham", "2025-09-28"),
    ("Pacific/Apia", "2011-12-30"),
    ("Asia/Kathmandu", "2024-02-29"),
    ("Asia/Kolkata", "2025-02-28"),
    ("UTC", "2025-04-30"),
]


def watched(rhythm, faces):
    """Hourly runs go by the minute hand; others when the clock first gets to their time."""
    if rhythm.every == "hourly":
        return [moment for moment, face in faces[1:] if face.minute == rhythm.at.minute]
    due, reached = [], faces[0][1]
    for moment, face in faces[1:]:
        passed = []
        while reached < face:
            reached += MINUTE
            passed.append(reached)
        if any(each.time() == rhythm.at and is_the_day(rhythm, each) for each in passed):
            due.append(moment)
    return due


def is_the_day(rhythm, face):
    is_last = face.day == monthrange(face.year, face.month)[1]
    return {
        "daily": True,
        "weekly": face.weekday() == rhythm.weekday,
        "monthly": face.day == rhythm.day or (is_last and face.day < rhythm.day),
    }[rhythm.every]


@pytest.mark.parametrize(("name", "date"), AWKWARD)
def test_no_run_is_skipped_or_doubled(name, date):
    chance, zone, day = random.Random(name + date), ZoneInfo(name), datetime.fromisoformat(date)
    moments = [day.replace(tzinfo=UTC) + i * MINUTE for i in range(-40 * 60, 50 * 60)]
    faces = [(moment, moment.astimezone(zone).replace(tzinfo=None)) for moment in moments]
    for every in ("hourly", "daily", "weekly", "monthly"):
        for hour in (23, 0, 1, 2, 3):
            at = time(hour, chance.choice([0, 15, 30, 45, chance.randrange(60)]))
            late = chance.randint(day.day, 31) if day.day > 27 else day.day
            rhythm = Rhythm(every, at, zone, day.weekday(), late)
            expected, found, moment = watched(rhythm, faces), [], moments[0]
            while (moment := rhythm.next_after(moment)) <= moments[-1]:
                found.append(moment)
            assert found == expected, rhythm

            # A tick may come at any moment, also in the second pass through a repeated hour.
            for moment in chance.sample(moments, 20):
                if later := [due for due in expected if due > moment]:
                    late_tick = (moment + timedelta(seconds=7)).astimezone(zone)
                    assert rhythm.next_after(late_tick) == later[0], (rhythm, moment)


def test_the_31st_comes_once_in_every_month():
    rhythm, moment = (
        Rhythm("monthly", time(9), ZoneInfo("UTC"), 0, 31),
        datetime(2024, 1, 1, tzinfo=UTC),
    )
    days = [(moment := rhythm.next_after(moment)).day for _ in range(14)]

    assert days == [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31, 31, 28]
