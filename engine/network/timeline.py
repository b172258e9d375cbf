"""Reactions over time and by kind, for a chart."""

from dataclasses import dataclass

import numpy as np

from engine.network.activity import Activity, moment
from engine.utils.arrays import Counts

MOST_BINS = 200
# Each unit's name in NumPy, and how many of those it has.
_UNITS = {
    "minute": ("m", 1),
    "hour": ("h", 1),
    "day": ("D", 1),
    "week": ("D", 7),
    "month": ("M", 1),
    "year": ("Y", 1),
}
_MONDAY = 4
"""In days since 1970."""


@dataclass(frozen=True)
class Timeline:
    """Counts in equal bins of UTC, empty ones included. Its fields are plain JSON values."""

    unit: str
    """The length of a bin: minute, hour, day, week (from Monday), month or year."""
    starts: list[str]
    """In ISO 8601, like `first` and `last`."""
    counts: list[int]
    first: str
    last: str

    @classmethod
    def of(cls, times: Counts) -> "Timeline":
        """Of at least one time, in microseconds and in any order."""
        ends = np.array([times.min(), times.max()])
        unit = next((u for u in _UNITS if np.ptp(_bins(ends, u)) < MOST_BINS), "year")
        first_bin, (name, length) = _bins(ends, unit)[0], _UNITS[unit]
        counts = np.bincount(_bins(times, unit) - first_bin)
        starts = (first_bin + np.arange(len(counts))) * length + _MONDAY % length
        starts = starts.astype(f"datetime64[{name}]").astype("datetime64[us]").astype(np.int64)
        first, last, *written = (moment(time).isoformat() for time in (*ends, *starts))
        return cls(unit, written, counts.tolist(), first, last)


def _bins(times: Counts, unit: str) -> Counts:
    name, length = _UNITS[unit]
    whole = times.view("datetime64[us]").astype(f"datetime64[{name}]").view(np.int64)
    return (whole - _MONDAY % length) // length


def timeline_of(activity: Activity) -> Timeline:
    return Timeline.of(activity.times)


def kind_counts(activity: Activity) -> dict[str, int]:
    """The commonest kind first. Empty where the data does not say."""
    if activity.kinds is None:
        return {}
    counts = np.bincount(activity.kinds, minlength=len(activity.kind_names)).tolist()
    pairs = sorted(zip(activity.kind_names, counts, strict=True), key=lambda pair: -pair[1])
    return {kind: count for kind, count in pairs if count}
