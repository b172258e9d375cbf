"""Reasons to hold back a version that could be read."""

from dataclasses import dataclass

import numpy as np

from engine.facade.data import Network
from webapp.datasets.models import Version

LEAST_SHARE = 0.5
_COUNTS = ("links", "posts", "accounts", "authors")
_SAMPLED_LINKS = 2000
_LEAST_TURNED = 10


@dataclass(frozen=True)
class FailedCheck:
    brief: str
    """Follows "Version 3"."""
    message: str


def check_size(version: Version, good: Version) -> FailedCheck | None:
    for noun in _COUNTS:
        now, before = version.report.get(noun, 0), good.report.get(noun, 0)
        if now < LEAST_SHARE * before:
            append = ", append it if it has only the new posts" if "posts" in good.report else ""
            if good.history and not good.report["from_posts"]:
                append = ", append it if it has only the newer reactions"
            return FailedCheck(
                "shrank suspiciously",
                f"The number of {noun} fell from {before:,} in version {good.number} to {now:,}, "
                "which is less than half, so the export may be incomplete. Send the whole data "
                f"again{append}, or choose to use this version anyway.",
            )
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
