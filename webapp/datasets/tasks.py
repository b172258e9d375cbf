"""The import of a version."""

from typing import Any

from engine.readers import PostsOptions, read_posts, read_weights, summarise_posts
from webapp.datasets.files import local_path
from webapp.datasets.models import Kind, Version
from webapp.datasets.networks import network_for
from webapp.datasets.reading import Reading
from webapp.jobs.attempt import Attempt
from webapp.jobs.runner import handles


@handles("import")
def import_version(attempt: Attempt) -> None:
    version = Version.objects.select_related("dataset").get(job=attempt.job)
    version.report = _read(version, attempt)
    with attempt.finishing():
        version.save(update_fields=["report"])


def _read(version: Version, attempt: Attempt) -> dict[str, Any]:
    reading = Reading(**version.reading)
    if version.dataset.kind == Kind.NETWORK:
        return network_for(version, reading.probabilities, attempt)[1]
    path = local_path(version.upload)
    if version.dataset.kind == Kind.POSTS:
        posts = read_posts(
            path, PostsOptions(skip_bad_rows=reading.skip_bad_rows), attempt.progress
        )
        summary = summarise_posts(posts)
        return {"posts": summary.posts, "authors": summary.authors, "notes": list(summary.notes)}
    weights = read_weights(path, skip_bad_rows=reading.skip_bad_rows)
    return {"accounts": len(weights.names), "notes": list(weights.notes)}
