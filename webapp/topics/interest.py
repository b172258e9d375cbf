"""How interested each name is in a topic, as a worker finds it."""

from engine.audience import Interest, match_posts
from engine.progress import Progress
from engine.readers import PostsOptions, Weights, parse_keywords, read_posts, read_weights
from webapp.datasets.files import local_path
from webapp.datasets.models import Kind, Version
from webapp.datasets.reading import Reading


def interest_in(
    source: Version, keywords: str, weighting: str, progress: Progress
) -> Interest | Weights:
    if source.dataset.kind == Kind.POSTS:
        return match(source, keywords, weighting, progress)
    skip_bad_rows = Reading(**source.reading).skip_bad_rows
    return read_weights(local_path(source.upload), skip_bad_rows=skip_bad_rows)


def match(source: Version, keywords: str, weighting: str, progress: Progress) -> Interest:
    options = PostsOptions(skip_bad_rows=Reading(**source.reading).skip_bad_rows)
    posts = read_posts(local_path(source.upload), options, progress)
    return match_posts(posts, parse_keywords(keywords), weighting=weighting, progress=progress)
