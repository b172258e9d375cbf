from datetime import datetime
from typing import Annotated, Literal

from pydantic import Field, StringConstraints

from engine.facade.data import Keyword, parse_keywords
from webapp.api.schemas.shared import CHANGES, Answer, Body, Id, Name
from webapp.topics import models

Weighting = Literal["mentions", "accounts"]
WindowFrom = Literal["run", "newest"]
_Keyword = Annotated[str, StringConstraints(min_length=1, max_length=200, strip_whitespace=True)]
_Weight = Annotated[float, Field(gt=0, le=1e15)]
_MOST_KEYWORDS = 20_000


class _Settings(Body):
    name: Name = ""
    """Left empty, it is made of the keywords."""
    keywords: list[_Keyword] = Field([], max_length=_MOST_KEYWORDS, fail_fast=True)
    """For posts. Words or phrases; `#tag` is only the hashtag, `vaccin*` takes any ending, and
    `-word` leaves out posts that have it."""
    keyword_weights: dict[_Keyword, _Weight] = Field({}, max_length=_MOST_KEYWORDS)
    """For those of the keywords that should not count as 1."""
    weighting: Weighting = "mentions"
    """Whether an author counts by their matches, or once."""
    window_days: int | None = Field(None, ge=1, lt=2**31)
    """Only the posts of the last so many days count. With null, all do."""
    window_from: WindowFrom = "run"
    """Whether the days count back from each run, or from the newest post."""


class NewTopic(_Settings):
    source: Id
    """A dataset of posts or of weights, or a network that is a log with text."""


class TopicChanges(_Settings):
    model_config = CHANGES

    source: Id = 0  # Never read: only what is given changes.


class Topic(Answer):
    id: int
    name: str
    source: int = Field(validation_alias="source_id")
    keywords: list[str]
    keyword_weights: dict[str, float]
    weighting: Weighting
    window_days: int | None
    window_from: WindowFrom
    created_at: datetime

    @staticmethod
    def resolve_keywords(topic: models.Topic) -> list[str]:
        return [keyword.text for keyword in keywords_of(topic)]

    @staticmethod
    def resolve_keyword_weights(topic: models.Topic) -> dict[str, float]:
        return {each.text: each.weight for each in keywords_of(topic) if each.weight != 1}


def keywords_of(topic: models.Topic) -> list[Keyword]:
    return parse_keywords(topic.keywords, "saved") if topic.keywords else []
