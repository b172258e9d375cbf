"""Keeps the links of a version that release 1.0.0 stored, though the readers now know of logs."""

from contextlib import suppress
from dataclasses import replace

from engine.readers import preview_network
from webapp.datasets.files import LostUpload, paths_of
from webapp.datasets.models import Version
from webapp.datasets.reading import Reading


def settled_reading(version: Version) -> Reading:
    """The settings under which its files mean today what they meant at its import."""
    how, report = version.how, version.report
    if "history" in report or "direction" not in report or report["from_posts"]:
        return how
    # These had no effect on a table of links.
    how = replace(how, reactions=Reading.reactions, time_column="", date_order="auto")
    if how.direction == "auto":
        with suppress(LostUpload):
            seen = preview_network(paths_of(version)[0], how.network_options(how.probabilities))
            if seen.direction_reason and seen.direction != report["direction"]:
                return replace(how, direction=report["direction"])
    return how
