"""How many of a topic's interested authors are in each of the team's networks."""

from dataclasses import dataclass
from typing import Any

from engine.audience import Interest, audience_of
from engine.errors import InputError
from engine.readers import Weights
from webapp.datasets.models import Dataset, Kind, Version
from webapp.datasets.networks import network_for
from webapp.jobs.attempt import Attempt
from webapp.topics.models import Topic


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
            network, _ = network_for(version, version.how.probabilities, attempt)
            audience = audience_of(network.accounts, interest)
        except InputError as error:
            counts[str(version.pk)] = {"accounts": 0, "notes": [str(error)]}
        else:
            found = audience.interested_accounts
            counts[str(version.pk)] = {"accounts": found, "notes": list(audience.notes)}
    return counts


def overlaps(topic: Topic) -> list[Overlap]:
    """The network with most of the authors comes first."""
    counts = topic.report.get("networks", {})
    found = [Overlap(version, counts.get(str(version.pk))) for version in _networks(topic)]
    return sorted(found, key=lambda overlap: -(overlap.count or {}).get("accounts", 1))


def is_outdated(topic: Topic) -> bool:
    """Whether the topic's data has a newer version, or a network has come, since it was matched."""
    if topic.job and not topic.job.done:
        return False
    source = topic.source.usable_version()
    return source is not None and (
        topic.report.get("version") != source.pk
        or any(each.count is None and each.version.job.done for each in overlaps(topic))
    )


def _networks(topic: Topic) -> list[Version]:
    networks = Dataset.objects.filter(
        team=topic.team, kind=Kind.NETWORK, generated=topic.source.generated
    )
    return [version for network in networks if (version := network.usable_version())]
