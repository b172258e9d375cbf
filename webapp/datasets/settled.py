"""Keeps the links of a version that release 1.0.0 stored, though the readers now know of logs."""

from contextlib import suppress
from dataclasses import replace

from engine.facade.basics import load_notes
from engine.facade.data import NetworkPreview, preview_network
from webapp.datasets.files import LostUpload, path_to_preview
from webapp.datasets.models import Version
from webapp.datasets.reading import Reading


def settled_reading(version: Version) -> Reading:
    """The settings under which its files mean today what they meant at its import."""
    how, report = version.how, version.report
    if "history" in report or "direction" not in report or report["from_posts"]:
        return how
    # These had no effect on a table of links.
    how = replace(how, reactions=Reading.reactions, time_column="", date_order="auto")
    if how.direction != "auto":
        return how
    if seen := _start_of(version, how):
        is_turned = bool(seen.direction_reason) and seen.direction != report["direction"]
    else:  # Rows that are marked as undirected stay so only while no direction is chosen.
        is_turned = not any(note.code == "undirected_rows" for note in load_notes(report))
    return replace(how, direction=report["direction"]) if is_turned else how


def may_have_times(version: Version) -> bool:
    """Its start shows it, which spares a very large list of links a second reading."""
    if version.report["from_posts"] or not (seen := _start_of(version, settled_reading(version))):
        return True
    return seen.time_column is not None or bool(seen.problem)


def _start_of(version: Version, how: Reading) -> NetworkPreview | None:
    """None if its file is lost, or is a workbook too large to look into."""
    with suppress(LostUpload):
        if (upload := version.uploads.first()) and (path := path_to_preview(upload)):
            seen = preview_network(path, how.network_options(how.probabilities, version.edition))
            return None if seen.needs_full_read and seen.sheets else seen
    return None
