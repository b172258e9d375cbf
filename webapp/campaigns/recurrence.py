"""When a schedule next falls due, whatever its zone's clocks do."""

from calendar import monthrange
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

_MINUTE = timedelta(minutes=1)


@cache
def zone_names() -> frozenset[str]:
    # These two stand in the system's folder of zones without naming a place.
    return frozenset(available_timezones() - {"localtime", "Factory"})


@dataclass(frozen=True)
class Rhythm:
    every: str
    """hourly, daily, weekly or monthly."""
    at: time
    zone: ZoneInfo
    weekday: int
    day: int

    def next_after(self, moment: datetime) -> datetime:
        """The first due time later than `moment`, in UTC."""
        # Python compares two times of one zone by their clock faces, which a fold repeats.
        moment = moment.astimezone(UTC)
        if self.every == "hourly":
            due = moment.replace(second=0, microsecond=0) + _MINUTE
            while due.astimezone(self.zone).minute != self.at.minute:
                due += _MINUTE
            return due
        day = moment.astimezone(self.zone).date()
        while not (self._falls_on(day) and (due := self._time_on(day)) > moment):
            day += timedelta(days=1)
        return due

    def _falls_on(self, day: date) -> bool:
        if self.every == "weekly":
            return day.weekday() == self.weekday
        if self.every == "monthly":
            return day.day == min(self.day, monthrange(day.year, day.month)[1])
        return True

    def _time_on(self, day: date) -> datetime:
        """The first time that the clocks show the time, or else when they jump past it."""
        face = datetime.combine(day, time(self.at.hour, self.at.minute))
        while True:
            instant = face.replace(tzinfo=self.zone).astimezone(UTC)
            if instant.astimezone(self.zone).replace(tzinfo=None) == face:
                return instant
            face += _MINUTE
