import datetime
from calendar import day_name
from zoneinfo import ZoneInfo

from django.contrib.humanize.templatetags.humanize import ordinal
from django.db import models

from webapp.campaigns.models.campaigns import Campaign
from webapp.campaigns.recurrence import Rhythm


class Every(models.TextChoices):
    HOURLY = "hourly", "Every hour"
    DAILY = "daily", "Every day"
    WEEKLY = "weekly", "Every week"
    MONTHLY = "monthly", "Every month"
    CHANGE = "change", "Whenever its data changes"


class Schedule(models.Model):
    campaign = models.OneToOneField(Campaign, models.CASCADE, related_name="schedule")
    every = models.CharField(max_length=20, choices=Every)
    time = models.TimeField(default=datetime.time(8))
    """On the zone's clocks. An hourly schedule takes only its minute."""
    weekday = models.PositiveSmallIntegerField(default=0)
    """Monday is 0."""
    day = models.PositiveSmallIntegerField(default=1)
    """Of the month. A month that is too short takes its last."""
    time_zone = models.CharField(max_length=64, default="UTC")
    paused = models.BooleanField(default=False)

    next_run_at = models.DateTimeField(null=True, db_index=True)
    """None while it is paused or archived, or if it waits for data and not for a time.
    It takes no notice of the campaign's end date, so that the date can be moved at any time."""
    checked_at = models.DateTimeField(null=True)
    """When it last fell due, whether or not that took a run."""
    data_seen = models.CharField(max_length=64, blank=True)
    """A mark of the data that it last acted on, if it waits for changes."""

    def __str__(self) -> str:
        if self.every == Every.CHANGE:
            return Every.CHANGE.label
        if self.every == Every.HOURLY:
            minute = self.time.minute
            when = f"Every hour at {minute} past" if minute else "Every hour on the hour"
        else:
            days: dict[str, str] = {
                Every.DAILY: "Every day",
                Every.WEEKLY: f"Every {day_name[self.weekday]}",
                Every.MONTHLY: self._day_of_month(),
            }
            when = f"{days[self.every]} at {self.time:%H:%M}"
        return f"{when} ({self.time_zone.replace('_', ' ')})"

    def _day_of_month(self) -> str:
        if self.day == 31:
            return "On the last day of every month"
        or_last = " (or last day)" if self.day > 28 else ""
        return f"On the {ordinal(self.day)}{or_last} of every month"

    def next_after(self, moment: datetime.datetime) -> datetime.datetime | None:
        if self.every == Every.CHANGE or self.paused or self.campaign.archived:
            return None
        zone = ZoneInfo(self.time_zone)
        return Rhythm(self.every, self.time, zone, self.weekday, self.day).next_after(moment)
