"""How interested each name is in a topic, as a worker finds it."""

from engine.audience import Interest, match_posts
from engine.progress import Progress
from engine.readers import Weights, parse_keywords
from webapp.datasets.contents import posts_in, weights_in
from webapp.datasets.models import Kind, Version


def interest_in(
    source: Version, keywords: str, weighting: str, progress: Progress
) -> Interest | Weights:
    if source.dataset.kind != Kind.POSTS:
        return weights_in(source)
    posts = posts_in(source, progress)
    return match_posts(posts, parse_keywords(keywords), weighting=weighting, progress=progress)
