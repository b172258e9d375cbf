"""How far ahead a forecast looks."""

import re
from dataclasses import dataclass

from engine.readers.typed_numbers import as_typed, number_in
from engine.utils.errors import InputError

HOUR = 3_600_000_000
"""In microseconds, like the times of events."""
UNITS = {"h": ("hour", HOUR), "d": ("day", 24 * HOUR), "w": ("week", 7 * 24 * HOUR)}
_LONGEST = 3650 * 24 * HOUR
_SHORTEST = HOUR // 60
_WRITTEN = re.compile(r"\s*(\d[\d,. ]{0,12})\s*(h|hours?|d|days?|w|weeks?)\s*", re.IGNORECASE)


@dataclass(frozen=True)
class Horizon:
    count: float
    unit: str

    @classmethod
    def parse(cls, text: str) -> "Horizon":
        """Read a number of hours, days or weeks, such as `12h`, `7d` or `2w`."""
        match = _WRITTEN.fullmatch(str(text))
        count = number_in(match[1]) if match else None
        horizon = cls(count, match[2][0].lower()) if match and count else None
        if horizon is None or not _SHORTEST <= horizon.length <= _LONGEST:
            raise InputError(
                f'The horizon is "{text}", but it must be a number of hours, days or weeks, from '
                "a minute to ten years, such as 12h, 7d or 2w.",
                field="horizon",
            )
        return horizon

    def __str__(self) -> str:
        return f"{as_typed(self.count)}{self.unit}"

    @property
    def length(self) -> int:
        """In microseconds."""
        return round(self.count * UNITS[self.unit][1])

    def words(self, times: int = 1) -> str:
        """The length of so many horizons, such as "12 hours" or "4 weeks"."""
        count, unit = self.count * times, self.unit
        if times > 1 and unit == "h" and count % 24 == 0:
            count, unit = count / 24, "d"
        if times > 1 and unit == "d" and self.count % 7 == 0:
            count, unit = count / 7, "w"
        return f"{count:,.12g} {UNITS[unit][0]}{'' if count == 1 else 's'}"
