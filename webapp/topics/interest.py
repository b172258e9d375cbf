"""How interested each name is in a topic, as a worker finds it."""

from engine.facade.basics import Progress
from engine.facade.data import Interest, Weights, Window, match_posts, parse_keywords
from webapp.datasets.contents import posts_in, weights_in
from webapp.datasets.models import Kind, Version

__all__ = ["Window", "interest_in"]


def interest_in(
    source: Version, keywords: str, weighting: str, progress: Progress, window: Window | None = None
) -> Interest | Weights:
    if source.dataset.kind == Kind.WEIGHTS:
        return weights_in(source)
    posts = posts_in(source, progress)
    return match_posts(posts, parse_keywords(keywords, "saved"), weighting, progress, window)
