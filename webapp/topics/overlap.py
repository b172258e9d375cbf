"""How many of a topic's interested authors are in each of the team's networks."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.utils import timezone

from engine.facade.basics import InputError, Note, dump_notes
from engine.facade.data import Interest, Weights, audience_of
from webapp.datasets.models import Dataset, Kind, Version
from webapp.datasets.networks import own_network
from webapp.files.errors import StorageError
from webapp.jobs.attempt import Attempt
from webapp.topics.models import Topic, WindowFrom

_FRESH = timedelta(hours=6)


@dataclass(frozen=True)
class Overlap:
    version: Version
    count: dict[str, Any] | None
    """`accounts` and `notes`, or None if this version came after the last count."""


def count_overlaps(
    topic: Topic, interest: Interest | Weights, attempt: Attempt
) -> dict[str, dict[str, Any]]:
    """By the id of each network's version, as the topic's report keeps them."""
    counts = {}
    for version in _networks(topic):
        if not version.job.done:
            continue
        attempt.progress("Looking for them in your networks", None)
        try:
            network, _ = own_network(version, attempt)
            audience = audience_of(network.accounts, interest)
        except StorageError:
            raise  # It says nothing of this network, so it must not be kept as its count.
        except InputError as error:
            found, notes = 0, [Note("no_audience", str(error), "warning")]
        else:
            found, notes = audience.interested_accounts, audience.notes
        counts[str(version.pk)] = {"accounts": found, **dump_notes(notes)}
    return counts


def overlaps(topic: Topic) -> list[Overlap]:
    """The network with most of the authors comes first."""
    counts = topic.report.get("networks", {})
    found = [Overlap(version, counts.get(str(version.pk))) for version in _networks(topic)]
    return sorted(found, key=lambda overlap: -(overlap.count or {}).get("accounts", 1))


def is_outdated(topic: Topic) -> bool:
    """Whether its data, its networks or the days of its window have changed since its match."""
    uncounted = (each.count is None and each.version.job.done for each in overlaps(topic))
    return count_is_outdated(topic) or bool(topic.job and topic.job.done and any(uncounted))


def count_is_outdated(topic: Topic) -> bool:
    """The same for its own number of interested authors, which no network affects."""
    job, source = topic.job, topic.source.usable_version()
    if source is None or (job and job.active):
        return False
    if job and not job.done:  # New posts may fill a window that was empty.
        return not job.waits_for.filter(pk=source.job_id).exists()
    moves = topic.window_days and topic.window_from == WindowFrom.RUN
    return topic.report.get("version") != source.pk or bool(
        moves and job and job.ended_at and timezone.now() - job.ended_at > _FRESH
    )


def _networks(topic: Topic) -> list[Version]:
    networks = Dataset.objects.filter(
        team=topic.team, kind=Kind.NETWORK, generated=topic.source.generated
    )
    return [version for network in networks if (version := network.usable_version())]
