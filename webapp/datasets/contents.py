"""The posts or weights of a version."""

from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

from engine.facade.basics import InputError, Note, Progress, dump_notes, load_notes
from engine.facade.data import (
    PostSource,
    PostsSummary,
    Weights,
    open_posts,
    read_own_posts,
    read_posts,
    read_weights,
    save_posts,
    summarise_posts,
)
from webapp.datasets import editions
from webapp.datasets.files import paths_of
from webapp.datasets.joining import joined
from webapp.datasets.models import Holds, Kind, Version
from webapp.datasets.tables import save_table, table_of
from webapp.files.errors import StorageError


def posts_in(version: Version, progress: Progress) -> PostSource:
    """A version's posts, or the text of its log."""
    if path := table_of(version, Holds.POSTS, partial(_write_posts, version, progress)):
        return open_posts(path)
    if version.dataset.kind == Kind.POSTS:  # Release 1.0.0 stored it, and it has no table yet.
        posts = read_posts(paths_of(version), version.how.posts_options(version.edition), progress)
        _require_as_imported(version, summarise_posts(posts))
        return posts
    paths_of(version)  # It says so if they were pruned.
    raise _no_text(version)


def store_posts(version: Version, progress: Progress) -> PostsSummary:
    return save_table(version, Holds.POSTS, partial(_write_posts, version, progress))


def store_texts(version: Version, report: dict[str, Any], progress: Progress) -> dict[str, Any]:
    """Keep a log's text for topics, and give the report with their number, if it has any."""
    if report["from_posts"] or not report.get("history"):
        return report
    how = version.how
    try:
        if (
            read_own_posts(
                paths_of(version)[0], how.network_options(how.probabilities, version.edition)
            )
            is None
        ):
            return report
        return report | {"texts": store_posts(version, progress).posts}
    except StorageError:
        raise
    except InputError as error:  # The links are of use without it.
        note = Note("text_unusable", f"The text cannot serve a topic. {error}")
        return report | dump_notes([*load_notes(report), note])


def weights_in(version: Version) -> Weights:
    (path,) = paths_of(version)
    return read_weights(
        path, version.how.skip_bad_rows, version.how.encoding, edition=version.edition
    )


def _write_posts(version: Version, progress: Progress, path: Path) -> PostsSummary:
    paths, how = paths_of(version), version.how
    if version.dataset.kind == Kind.POSTS:
        summary = save_posts(read_posts(paths, how.posts_options(version.edition), progress), path)
        _require_as_imported(version, summary)
        return summary
    options = how.network_options(how.probabilities, version.edition)
    with ExitStack() as stack:
        if len(paths) > 1:
            log = stack.enter_context(joined(paths, options, progress))
            paths, options = [log.path], log.options
        if (posts := read_own_posts(paths, options, progress)) is None:
            raise _no_text(version)
        return save_posts(posts, path)


def _require_as_imported(version: Version, read: PostsSummary) -> None:
    counts = {"posts": read.posts, "authors": read.authors}
    if any(version.report.get(key, count) != count for key, count in counts.items()):
        raise editions.changed(version, "posts")


def _no_text(version: Version) -> InputError:
    return InputError(
        f'Version {version.number} of "{version.dataset}" has no text to look for keywords in. '
        "Choose its column of text, or give the topic other posts."
    )
