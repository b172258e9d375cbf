"""Defining topics."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from django.core.files import File
from django.db import transaction
from django.utils import timezone

from engine.facade.basics import InputError, Note
from engine.facade.data import (
    Keyword,
    keywords_as_text,
    no_times,
    parse_keywords,
    read_keywords,
    topics_of,
)
from webapp.datasets.models import Dataset, Kind
from webapp.datasets.operations import may_be_log, version_to_use
from webapp.deleting import require_no_dependents
from webapp.jobs.operations import cancel, enqueue
from webapp.topics.models import Topic, WindowFrom

MOST_KEYWORD_BYTES = 2**20
MOST_TOPICS = 50
_SHARED = ("team", "source", "weighting", "window_days", "window_from")


@transaction.atomic
def save_topic(topic: Topic) -> Topic:
    """Check and save a new or changed topic, and start matching its keywords."""
    if topic.source.kind == Kind.NETWORK and not _may_have_texts(topic.source):
        raise InputError(
            f'"{topic.source}" is a network without text. Choose posts or weights, or a log that '
            "has a column of text.",
            field="source",
        )
    if topic.source.kind != Kind.WEIGHTS:
        _parsed(topic.keywords)
        _check_window(topic)
        topic.for_posts = {}
    else:
        if topic.pk and topic.keywords:
            topic.for_posts = {"keywords": topic.keywords, "window_days": topic.window_days}
        topic.keywords, topic.window_days = "", None
    topic.name = topic.name or default_name(topic)
    topic.report = {}
    _start_matching(topic)
    return topic


@transaction.atomic
def save_topics(topic: Topic) -> list[Topic]:
    """Save a topic, or one for each that its keywords' topic column names."""
    groups = topics_of(_parsed(topic.keywords)) if topic.source.kind != Kind.WEIGHTS else {}
    if len(groups) < 2:
        topic.name = topic.name or next(iter(groups), "")[:200]
        return [save_topic(topic)]
    if len(groups) > MOST_TOPICS:
        raise InputError(
            f"The topic column names {len(groups):,} topics, but at most {MOST_TOPICS} can be made "
            "at once. Group the keywords under fewer topics, or remove that column.",
            field="keywords",
        )
    shared = {name: getattr(topic, name) for name in _SHARED}
    topics, prefix = [topic, *(Topic(**shared) for _ in range(len(groups) - 1))], topic.name
    for each, (name, keywords) in zip(topics, groups.items(), strict=True):
        each.name = ": ".join(filter(None, [prefix, name]))[:200]
        each.keywords = keywords_as_text(replace(keyword, topic="") for keyword in keywords)
        save_topic(each)
    return topics


@transaction.atomic
def match_again(topic: Topic) -> None:
    """Bring the topic's page up to date with the data. It keeps its figures meanwhile."""
    topic = Topic.objects.select_for_update().get(pk=topic.pk)
    if not (topic.job and topic.job.active):
        _start_matching(topic)


@transaction.atomic
def delete_topic(topic: Topic) -> None:
    """Delete it, unless a campaign uses it. Past runs have their own copy of its keywords."""
    require_no_dependents(topic)
    job = topic.job
    Topic.objects.filter(pk=topic.pk).delete()
    if job:
        job.delete()


def keywords_in(file: File) -> tuple[str, list[Note]]:
    """An uploaded list of keywords, in the form in which they are typed, and how it was read."""
    if file.size > MOST_KEYWORD_BYTES:
        raise InputError("This file is over 1 MB, which is too large for a list of keywords.")
    with TemporaryDirectory() as folder:
        path = Path(folder, "keywords")
        path.write_bytes(file.read())
        keywords = read_keywords(path)
    return keywords_as_text(keywords), keywords.notes


def keywords_in_brief(text: str, most: int) -> str:
    words = [keyword.text for keyword in parse_keywords(text, "saved")]
    return ", ".join(words[:most]) + ("…" if len(words) > most else "")


def default_name(topic: Topic) -> str:
    return keywords_in_brief(topic.keywords, most=2)[:200] if topic.keywords else topic.source.name


def _may_have_texts(network: Dataset) -> bool:
    return network.has_texts() if network.good_version() else may_be_log(network)


def _start_matching(topic: Topic) -> None:
    source = version_to_use(topic.source, field="source")
    if topic.job:
        cancel(topic.job)
    topic.job = enqueue(topic.team, "match", f'Matching "{topic}"', after=[source.job])
    topic.save()


def _check_window(topic: Topic) -> None:
    if topic.window_from not in WindowFrom.values:
        raise InputError('A window counts back from "run" or from "newest".', field="window_from")
    window = topic.window_at(timezone.now())  # The engine refuses a length that makes no sense.
    posts = topic.source.usable_version()
    if window and posts and posts.job.done and posts.report.get("period") == []:
        raise no_times()


def _parsed(text: str) -> list[Keyword]:
    if not text.strip():
        raise InputError("Type at least one keyword, or upload a file of them.", field="keywords")
    try:
        return parse_keywords(text, "saved")
    except InputError as error:
        raise InputError(str(error), field="keywords") from error
