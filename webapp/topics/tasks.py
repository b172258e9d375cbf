"""The matching of a topic, for its page."""

from dataclasses import asdict
from typing import Any

import numpy as np
from django.utils import timezone

from engine.facade.basics import Cancelled, dump_notes
from engine.facade.data import Interest, Weights
from webapp.datasets.models import Version
from webapp.jobs.attempt import Attempt
from webapp.jobs.runner import handles
from webapp.topics.interest import interest_in
from webapp.topics.models import Topic
from webapp.topics.overlap import count_overlaps

_MOST_KEYWORDS_WITH_EXAMPLES = 100


@handles("match")
def match_topic(attempt: Attempt) -> None:
    topic = Topic.objects.filter(job=attempt.job).first()
    if topic is None:  # It was edited meanwhile, and has a newer job.
        raise Cancelled
    source = Version.objects.get(job__followers=attempt.job)
    window = topic.window_at(timezone.now())
    interest = interest_in(source, topic.keywords, topic.weighting, attempt.progress, window)
    networks = count_overlaps(topic, interest, attempt)
    topic.report = _figures(interest) | {"version": source.pk, "networks": networks}
    with attempt.finishing():
        topic.save(update_fields=["report"])


def _figures(interest: Interest | Weights) -> dict[str, Any]:
    if isinstance(interest, Weights):
        return {"interested_authors": int(np.count_nonzero(interest.values))}
    ranked = sorted(interest.matches_by_keyword.items(), key=lambda pair: -pair[1])
    keywords: list[dict[str, Any]] = [{"text": text, "matches": count} for text, count in ranked]
    for keyword in keywords[:_MOST_KEYWORDS_WITH_EXAMPLES]:
        keyword["examples"] = [asdict(post) for post in interest.examples.get(keyword["text"], [])]
    return {
        "posts": interest.posts,
        "authors": interest.authors,
        "interested_authors": interest.interested_authors,
        "matches": interest.matches,
        "keywords": keywords,
        **dump_notes(interest.window_notes, "window"),
    }
