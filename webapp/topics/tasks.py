"""The matching of a topic's keywords, for its page."""

from engine.errors import Cancelled
from webapp.datasets.models import Version
from webapp.jobs.attempt import Attempt
from webapp.jobs.runner import handles
from webapp.topics.interest import match
from webapp.topics.models import Topic


@handles("match")
def match_topic(attempt: Attempt) -> None:
    topic = Topic.objects.filter(job=attempt.job).first()
    if topic is None:  # It was edited meanwhile, and has a newer job.
        raise Cancelled
    source = Version.objects.get(job__followers=attempt.job)
    interest = match(source, topic.keywords, topic.weighting, attempt.progress)
    topic.report = {
        "posts": interest.posts,
        "authors": interest.authors,
        "interested_authors": interest.interested_authors,
        "matches": interest.matches,
        "keywords": sorted(interest.matches_by_keyword.items(), key=lambda pair: -pair[1]),
        "notes": list(interest.notes),
    }
    with attempt.finishing():
        topic.save(update_fields=["report"])
