"""A small activity log, and the events that a version has of it."""

from types import SimpleNamespace

from engine.network.activity import moment
from engine.utils.progress import silent
from webapp.datasets.networks import network_for

ROWS = [
    ("ben", "ana", 1, "repost", "#run"),
    ("cam", "ana", 2, "like", "#bake"),
    ("dee", "ana", 3, "repost", "#run"),
    ("fay", "eve", 4, "reply", "#run"),
]
ROWS_AS_EVENTS = [row[:4] for row in ROWS]


def log(*rows):
    lines = (
        f"{by},{to},2024-03-{day:02} 09:00,{kind},{text}\n" for by, to, day, kind, text in rows
    )
    return "reactor,author,time,kind,hashtags\n" + "".join(lines)


def events(version):
    """As a forecast gets them: who reacted, to whom, on which day of the month, and how."""
    attempt = SimpleNamespace(progress=silent, job=SimpleNamespace(losses=0))
    network, _ = network_for(version, "forecast", attempt)
    found, names = network.activity, network.accounts.names
    days = [moment(time).day for time in found.times]
    kinds = [found.kind_names[kind] for kind in found.kinds]
    return list(zip(names(found.reactors), names(found.authors), days, kinds, strict=True))
