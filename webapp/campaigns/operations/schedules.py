"""Setting, pausing and removing a campaign's schedule."""

from django.db import transaction
from django.utils import timezone

from engine.facade.basics import InputError
from webapp.campaigns.models import Campaign, Every, Schedule
from webapp.campaigns.operations.runs import lock
from webapp.campaigns.recurrence import zone_names

_TIMING = ("every", "time", "weekday", "day", "time_zone", "paused")


@transaction.atomic
def set_schedule(campaign: Campaign, schedule: Schedule) -> Schedule:
    """Give the campaign the timing of `schedule`, which need not be saved."""
    _check(schedule)
    timing = {name: getattr(schedule, name) for name in _TIMING}
    return _change(campaign, timing | {"time": schedule.time.replace(second=0, microsecond=0)})


@transaction.atomic
def remove_schedule(campaign: Campaign) -> None:
    Schedule.objects.filter(campaign=lock(campaign)).delete()
    campaign.refresh_from_db()


def pause(campaign: Campaign) -> Schedule:
    return _set_paused(campaign, True)


def resume(campaign: Campaign) -> Schedule:
    """Times that passed during the pause are not made up for. New data is."""
    return _set_paused(campaign, False)


@transaction.atomic
def _set_paused(campaign: Campaign, paused: bool) -> Schedule:
    if not Schedule.objects.filter(campaign=lock(campaign)).exists():
        raise InputError("This campaign has no schedule. Give it one first.")
    return _change(campaign, {"paused": paused})


def _change(campaign: Campaign, values: dict[str, object]) -> Schedule:
    held = lock(campaign)
    schedule = getattr(held, "schedule", None) or Schedule(campaign=held)
    # A script that sets the same schedule again must not push back a run that is due.
    if any(getattr(schedule, name) != value for name, value in values.items()):
        for name, value in values.items():
            setattr(schedule, name, value)
        schedule.next_run_at = schedule.next_after(timezone.now())
        schedule.save()
    campaign.schedule = schedule
    return schedule


def _check(schedule: Schedule) -> None:
    if schedule.every not in Every.values:
        raise InputError("Choose hourly, daily, weekly, monthly or change.", field="every")
    if schedule.time is None or schedule.time.tzinfo:
        raise InputError("Give a time such as 08:00, with no offset from UTC.", field="time")
    if schedule.weekday not in range(7):
        raise InputError("Choose a weekday from 0 (Monday) to 6 (Sunday).", field="weekday")
    if schedule.day not in range(1, 32):
        raise InputError("Choose a day of the month from 1 to 31.", field="day")
    if schedule.time_zone not in zone_names():
        raise InputError(
            f'"{schedule.time_zone}" is not a time zone. '
            "Name one such as Europe/Paris, America/New_York or UTC.",
            field="time_zone",
        )
