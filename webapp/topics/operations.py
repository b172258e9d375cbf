"""Defining topics."""

from pathlib import Path
from tempfile import TemporaryDirectory

from django.core.files import File
from django.db import transaction

from engine.errors import InputError
from engine.readers import keywords_as_text, parse_keywords, read_keywords
from webapp.datasets.models import Kind
from webapp.datasets.operations import version_to_use
from webapp.jobs.operations import cancel, enqueue
from webapp.topics.models import Topic

MOST_KEYWORD_BYTES = 2**20


@transaction.atomic
def save_topic(topic: Topic) -> Topic:
    """Check and save a new or changed topic, and start matching its keywords."""
    source = version_to_use(topic.source, field="source")
    has_keywords = topic.source.kind == Kind.POSTS
    if has_keywords:
        _check_keywords(topic.keywords)
    else:
        topic.keywords = ""
    if topic.job:
        cancel(topic.job)
    topic.name = topic.name or default_name(topic)
    topic.report = {}
    title = f'Matching the keywords of "{topic}"'
    topic.job = enqueue(topic.team, "match", title, after=[source.job]) if has_keywords else None
    topic.save()
    return topic


def keywords_in(file: File) -> str:
    """An uploaded list of keywords, in the form in which they are typed."""
    if file.size > MOST_KEYWORD_BYTES:
        raise InputError("This file is over 1 MB, which is too large for a list of keywords.")
    with TemporaryDirectory() as folder:
        path = Path(folder, "keywords")
        path.write_bytes(file.read())
        return keywords_as_text(read_keywords(path))


def keywords_in_brief(text: str, most: int) -> str:
    words = [keyword.text for keyword in parse_keywords(text)]
    return ", ".join(words[:most]) + "…" * (len(words) > most)


def default_name(topic: Topic) -> str:
    return keywords_in_brief(topic.keywords, most=2)[:200] if topic.keywords else topic.source.name


def _check_keywords(text: str) -> None:
    if not text.strip():
        raise InputError("Type at least one keyword, or upload a file of them.", field="keywords")
    try:
        parse_keywords(text)
    except InputError as error:
        raise InputError(str(error), field="keywords") from error
