"""From a file's timed rows to the network's activity."""

from contextlib import suppress

import numpy as np

from engine.network.activity import Activity
from engine.readers.links import Links
from engine.readers.period import DAY, NO_TIME, span_in_words
from engine.readers.report import Report
from engine.utils.arrays import Counts
from engine.utils.memory import describe_size, free_memory
from engine.utils.wording import counted

_EVENT_BYTES = 96
"""Sorting takes about half of it at its peak."""
_STRAY_SHARE = 0.01


def activity_of(links: Links, report: Report) -> Activity | None:
    """The links must run from author to reactor. A row that goes both ways is two events."""
    if links.timing is None:
        return None
    needed = _EVENT_BYTES * len(links.sources) * (2 if links.direction == "both" else 1)
    if needed < free_memory():
        with suppress(MemoryError):
            activity = _sorted_events(links)
            if activity:
                _warn_of_strays(activity.times, report)
            return activity or None
    report.warn(
        "times_not_kept",
        f"The times were not kept, as they need {describe_size(needed)} of free memory, so no "
        "forecast can be made. Choose fewer dates or kinds, or use a larger machine.",
        bytes_needed=needed,
    )
    return None


def _sorted_events(links: Links) -> Activity:
    timing = links.timing
    assert timing is not None
    authors, reactors, times = links.sources[:], links.targets[:], timing.times[:]
    rows = np.flatnonzero((authors != reactors) & (times != NO_TIME))
    rows = rows[np.argsort(times[rows], kind="stable")]
    authors, reactors = authors[rows], reactors[rows]
    if links.direction == "both":
        pairs = np.stack([authors, reactors], axis=1)
        rows, authors, reactors = rows.repeat(2), pairs.ravel(), pairs[:, ::-1].ravel()
    kinds, names = None, timing.kind_names
    if timing.kinds is not None:
        kinds = timing.kinds[:][rows]
        used = np.zeros(len(names), bool)
        used[kinds] = True
        kinds = (used.cumsum() - 1).astype(np.uint8)[kinds]
        names = tuple(name for name, is_used in zip(names, used, strict=True) if is_used)
    order = np.argsort(timing.post_times, kind="stable")
    posts = timing.post_authors[order], timing.post_times[order]
    return Activity(reactors, authors, times[rows], kinds, names, *posts)


def _warn_of_strays(times: Counts, report: Report) -> None:
    """A forecast counts from the last event, so one mistyped year would leave it nothing."""
    if not (few := int(len(times) * _STRAY_SHARE)):
        return
    last = len(times) - few - 1 + int(np.diff(times[-few - 1 :]).argmax())
    if times[last + 1] - times[last] > max(times[last] - times[0], 30 * DAY):
        report.warn(
            "stray_times",
            f"Long after all the others, the file has {counted(len(times) - last - 1, 'reaction')} "
            f"{span_in_words(times[last + 1], times[-1])}. If those times are wrong, correct them "
            "or choose an earlier last date, since a forecast counts from the last reaction.",
            reactions=len(times) - last - 1,
        )
