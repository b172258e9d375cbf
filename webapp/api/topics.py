"""Topics."""

from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from ninja import Router
from ninja.pagination import paginate

from engine.facade.basics import InputError, quoted
from engine.facade.data import Keyword, keywords_as_text
from webapp.api.access import Call, found, listed, named
from webapp.api.errors import as_conflict
from webapp.api.paging import Pages
from webapp.api.schemas import topics as schemas
from webapp.api.schemas.shared import Name
from webapp.datasets.models import Dataset, Kind
from webapp.topics import operations
from webapp.topics.models import Topic

router = Router()


@router.get("/topics", response=list[schemas.Topic])
@paginate(Pages)
def list_topics(request: Call, name: Name | None = None) -> QuerySet[Topic]:
    return listed(request, Topic.objects.defer("report"), name=name)


@router.post("/topics", response={201: schemas.Topic})
def create_topic(request: Call, body: schemas.NewTopic) -> Topic:
    return _save(Topic(team=request.auth.team), body.given())


@router.get("/topics/{int:id}", response=schemas.Topic)
def get_topic(request: Call, id: int) -> Topic:
    return found(request, Topic.objects.all(), id)


@router.patch("/topics/{int:id}", response=schemas.Topic)
@transaction.atomic
def update_topic(request: Call, id: int, body: schemas.TopicChanges) -> Topic:
    """Change only the fields that are given."""
    return _save(found(request, Topic.objects.select_for_update(), id), body.given())


@router.delete("/topics/{int:id}", response={204: None})
def delete_topic(request: Call, id: int) -> None:
    """Refused while a campaign uses it."""
    with as_conflict():
        operations.delete_topic(get_topic(request, id))


def _save(topic: Topic, given: dict[str, Any]) -> Topic:
    if "source" in given:
        topic.source = named(topic.team, Dataset.objects.all(), given.pop("source"), "source")
    if topic.source.kind != Kind.WEIGHTS:
        for name, value in topic.for_posts.items():
            setattr(topic, name, value)
    for name in ("keywords", "keyword_weights", "window_days"):
        if given.get(name) and topic.source.kind == Kind.WEIGHTS:
            raise InputError("This is only for posts, and the source holds weights.", field=name)
    words, weights = given.pop("keywords", None), given.pop("keyword_weights", None)
    if words is not None or weights is not None:
        topic.keywords = _keywords(topic, words, weights)
    for name, value in given.items():
        setattr(topic, name, value)
    return operations.save_topic(topic)


def _keywords(topic: Topic, words: list[str] | None, weights: dict[str, float] | None) -> str:
    """Whichever of the two is None stays as the topic has it."""
    before = {keyword.text: keyword.weight for keyword in schemas.keywords_of(topic)}
    words = list(before) if words is None else words
    if strays := sorted(set(weights or ()) - set(words)):
        raise InputError(
            f"{quoted(strays[0])} is not among the keywords. Add it there, or drop its weight.",
            field="keyword_weights",
        )
    weights = before if weights is None else weights
    try:
        return keywords_as_text(Keyword(word, weights.get(word, 1.0)) for word in words)
    except InputError as error:
        raise InputError(str(error), field="keywords") from error
