"""The posts or weights of a version."""

from pathlib import Path
from typing import Any

from engine.errors import InputError
from engine.progress import Progress
from engine.readers import (
    Posts,
    PostSource,
    PostsSummary,
    Weights,
    read_own_posts,
    read_posts,
    read_weights,
)
from engine.stored_posts import open_posts, save_posts
from webapp.datasets.files import paths_of
from webapp.datasets.models import Holds, Kind, Version
from webapp.datasets.tables import save_table, table_of
from webapp.files.errors import StorageError


def posts_in(version: Version, progress: Progress) -> PostSource:
    """From their table, which a version that release 1.0.0 stored may not have yet."""

    def write(path: Path) -> None:
        save_posts(_uploaded_posts(version, progress), path)

    path = table_of(version, Holds.POSTS, write)
    return open_posts(path) if path else _uploaded_posts(version, progress)


def store_posts(version: Version, progress: Progress) -> PostsSummary:
    posts = _uploaded_posts(version, progress)
    return save_table(version, Holds.POSTS, lambda path: save_posts(posts, path))


def store_texts(version: Version, report: dict[str, Any], progress: Progress) -> dict[str, Any]:
    """Keep a log's text for topics, and give the report with their number, if it has any."""
    if report["from_posts"] or not report["history"]:
        return report
    try:
        if (posts := _texts(version, progress)) is None:
            return report
        read = save_table(version, Holds.POSTS, lambda path: save_posts(posts, path))
    except StorageError:
        raise
    except InputError as error:  # The links are of use without it.
        return report | {"notes": [*report["notes"], f"The text cannot serve a topic. {error}"]}
    return report | {"texts": read.posts}


def weights_in(version: Version) -> Weights:
    (path,) = paths_of(version)
    return read_weights(path, version.how.skip_bad_rows, version.how.encoding)


def _uploaded_posts(version: Version, progress: Progress) -> Posts:
    if version.dataset.kind == Kind.POSTS:
        return read_posts(paths_of(version), version.how.posts_options(), progress)
    if posts := _texts(version, progress):
        return posts
    raise InputError(
        f'Version {version.number} of "{version.dataset}" has no text to look for keywords in. '
        "Choose its column of text, or give the topic other posts."
    )


def _texts(version: Version, progress: Progress) -> Posts | None:
    how = version.how
    return read_own_posts(paths_of(version), how.network_options(how.probabilities), progress)
