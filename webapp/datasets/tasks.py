"""The import of a version."""

from dataclasses import asdict
from typing import Any

from engine.readers import summarise_posts
from webapp.datasets.contents import posts_in, weights_in
from webapp.datasets.models import Kind, Version
from webapp.datasets.networks import network_for
from webapp.jobs.attempt import Attempt
from webapp.jobs.runner import handles


@handles("import")
def import_version(attempt: Attempt) -> None:
    version = Version.objects.select_related("dataset").get(job=attempt.job)
    version.report = _read(version, attempt)
    with attempt.finishing():
        version.save(update_fields=["report"])


def _read(version: Version, attempt: Attempt) -> dict[str, Any]:
    if version.dataset.kind == Kind.NETWORK:
        return network_for(version, version.how.probabilities, attempt)[1]
    if version.dataset.kind == Kind.WEIGHTS:
        weights = weights_in(version)
        return {"accounts": len(weights.names), "notes": list(weights.notes)}
    read = summarise_posts(posts_in(version, attempt.progress))
    warnings = []
    if read.rows_skipped > read.rows_read / 10:
        warnings.append(f"{read.rows_skipped:,} of the {read.rows_read:,} rows were skipped.")
    return {
        "posts": read.posts,
        "authors": read.authors,
        "period": [read.first_time, read.last_time] if read.first_time else [],
        "rows": {
            "read": read.rows_read,
            "merged": read.repeats_merged,
            "skipped": read.rows_skipped,
        },
        "skipped": [asdict(each) for each in read.skipped],
        "warnings": warnings,
        "notes": list(read.notes),
    }
