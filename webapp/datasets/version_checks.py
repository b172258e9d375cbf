"""Reasons to hold back a version that could be read."""

from dataclasses import asdict, dataclass
from datetime import datetime

import numpy as np

from engine.facade.basics import Note, load_notes
from engine.facade.data import Network
from webapp.datasets.models import Version

_NOTABLE_LOSS, _LARGE_LOSS, _HUGE_LOSS = 0.1, 0.25, 0.5
_LEAST_LOST = 10
"""In a small list, a few rows are a large share."""
_COUNTS = ("links", "posts", "accounts", "authors")
_SAMPLED_LINKS = 2000
_LEAST_TURNED = 10


@dataclass(frozen=True)
class FailedCheck:
    brief: str
    """Follows "Version 3"."""
    message: str


@dataclass(frozen=True)
class _Loss:
    noun: str
    before: int
    now: int

    @property
    def share(self) -> float:
        return 1 - self.now / self.before

    def in_words(self, good: Version) -> str:
        return (
            f"The number of {self.noun} fell from {self.before:,} in version {good.number} to "
            f"{self.now:,}, which is {self.share:.0%} fewer"
        )


def check_size(version: Version, good: Version) -> FailedCheck | None:
    is_strict = not _has_rolled_over(version, good)
    for loss in _losses(version, good):
        is_large = loss.share > _LARGE_LOSS and loss.before - loss.now >= _LEAST_LOST
        if loss.share > _HUGE_LOSS or (is_strict and is_large):
            append = ", append it if it has only the new posts" if "posts" in good.report else ""
            if good.history and not good.report["from_posts"]:
                append = ", append it if it has only the newer reactions"
            return FailedCheck(
                "shrank suspiciously",
                f"{loss.in_words(good)}, so the export may be incomplete. Send the whole data "
                f"again{append}, or choose to use this version anyway.",
            )
    return None


def size_warning(version: Version, good: Version) -> tuple[Note, ...]:
    """A loss that is worth a look, whether or not it holds the version back."""
    for loss in _losses(version, good):
        if loss.share > _NOTABLE_LOSS and loss.before - loss.now >= _LEAST_LOST:
            text = f"{loss.in_words(good)}. Check that the export is complete."
            return (Note("data_shrank", text, "warning", version=good.number, **asdict(loss)),)
    return ()


def _losses(version: Version, good: Version) -> list[_Loss]:
    counts = [(noun, good.report.get(noun, 0), version.report.get(noun, 0)) for noun in _COUNTS]
    if good.history and version.history:  # Half of a log's rows may have nearly all its links.
        counts.append(("reactions", good.history.events, version.history.events))
    return [_Loss(noun, before, now) for noun, before, now in counts if now < before]


def _has_rolled_over(version: Version, good: Version) -> bool:
    """Whether it covers a later period of about the same length, which may just be quieter."""
    old, new = _period(good), _period(version)
    if not (old and new) or new[0] <= old[0] or new[1] <= old[1]:
        return False
    return new[1] - new[0] >= (1 - _LARGE_LOSS) * (old[1] - old[0])


def _period(version: Version) -> list[datetime]:
    history = version.history
    ends = [history.first, history.last] if history else version.report.get("period", [])
    return [datetime.fromisoformat(end) for end in ends]


def check_end(version: Version) -> FailedCheck | None:
    """A file that stops in the middle of a row has lost an unknown part, however large it is."""
    for note in load_notes(version.report):
        if note.code == "cut_short_file":
            return FailedCheck("seems cut short", f"{note} Or choose to use this version anyway.")
    return None


def check_direction(new: Network, old: Network, good: Version) -> FailedCheck | None:
    """Columns without titles can swap places, and only the links themselves show it."""
    links = np.arange(0, old.link_count, max(old.link_count // _SAMPLED_LINKS, 1))
    sources, targets = old.sources[links], np.searchsorted(old.offsets, links, "right") - 1
    one_way = ~_has_links(old, targets, sources)
    starts, stops = (
        new.accounts.find(old.accounts.names(ends[one_way].tolist())) for ends in (sources, targets)
    )
    same, opposite = _has_links(new, starts, stops), _has_links(new, stops, starts)
    turned = int((opposite & ~same).sum())
    if turned < _LEAST_TURNED or turned <= (same | opposite).sum() / 2:
        return None
    return FailedCheck(
        "has its links turned round",
        f"Most one-way links that it shares with version {good.number} now point the other way, "
        "so its columns may have swapped places. Change how it is read, or choose to use this "
        "version anyway.",
    )


def _has_links(network: Network, sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
    found = np.zeros(len(sources), bool)
    for link in np.flatnonzero((sources >= 0) & (targets >= 0)):
        known = network.sources[network.offsets[targets[link]] : network.offsets[targets[link] + 1]]
        place = np.searchsorted(known, sources[link])
        found[link] = place < len(known) and known[place] == sources[link]
    return found
