"""The posts or weights of a version, read from its kept files with its settings."""

from engine.progress import Progress
from engine.readers import Posts, Weights, read_posts, read_weights
from webapp.datasets.files import paths_of
from webapp.datasets.models import Version


def posts_in(version: Version, progress: Progress) -> Posts:
    return read_posts(paths_of(version), version.how.posts_options(), progress)


def weights_in(version: Version) -> Weights:
    (path,) = paths_of(version)
    return read_weights(path, version.how.skip_bad_rows, version.how.encoding)
