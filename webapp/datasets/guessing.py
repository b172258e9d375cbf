"""The settings with which the preview of new files opens, so that most need no change."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from engine.facade.data import NetworkOptions, NetworkPreview, preview_network, preview_posts
from webapp.datasets.files import path_to_preview
from webapp.datasets.models import Draft, Kind, Upload
from webapp.datasets.reading import Reading

_SUGGESTED_RULES = {"probability": "file", "count": "strength"}
_MOST_PREVIEWED = 4
_COULD_BE_ANYTHING = ("", "Table", "Workbook", "Parquet", "JSON")


def guess_kind(upload: Upload, asked: str) -> str:
    """The kind that the user asked for, unless the file plainly holds another."""
    if asked == Kind.WEIGHTS:
        return Kind.POSTS if has_posts(upload, Reading()) else asked
    if not (path := path_to_preview(upload)):
        return asked
    seen = preview_network(path)
    if seen.is_posts:
        return Kind.POSTS
    if seen.timeline and seen.direction_reason and not has_posts(upload, Reading()):
        return Kind.NETWORK  # A log, whose text serves topics all the same.
    return asked if seen.format in _COULD_BE_ANYTHING else Kind.NETWORK


def guess_settings(draft: Draft, uploads: Sequence[Upload]) -> None:
    """Set the draft's `reading` and `as_both` afresh for its kind."""
    upload = uploads[0]
    path, reading, draft.as_both = path_to_preview(upload), Reading(), False
    if draft.kind == Kind.POSTS:
        reading = Reading(probabilities="learned")
        draft.as_both = has_reactions(uploads)
    elif path and draft.kind == Kind.NETWORK:
        _, meaning = value_column(preview_network(path))
        reading = Reading(probabilities=_SUGGESTED_RULES.get(meaning, Reading.probabilities))
        draft.as_both = has_posts(upload, reading)
    draft.reading = asdict(reading)


def has_reactions(uploads: Sequence[Upload]) -> bool:
    """Whether these files of posts make any link."""
    if not (path := path_to_preview(uploads[0])):
        return False
    return any(preview_posts(path, others=other_paths(uploads)).reactions.values())


def other_paths(uploads: Sequence[Upload]) -> list[Path]:
    """The files that a preview of posts reads beside the first, since comments may come apart."""
    return [path for upload in uploads[1:_MOST_PREVIEWED] if (path := path_to_preview(upload))]


def has_posts(upload: Upload, reading: Reading) -> bool:
    """True also for rows that are links as well as posts, as NodeXL's are."""
    options = NetworkOptions(values="learned", encoding=reading.encoding, sheet=reading.sheet)
    path = path_to_preview(upload)
    return path is not None and preview_network(path, options).is_posts


def value_column(seen: NetworkPreview) -> tuple[str, str]:
    """The third column's title, and what it seems to hold."""
    titles: dict[int | None, str] = dict(enumerate(seen.columns))
    title = titles.get(seen.value_column, "")
    # A wrong number under this title should be pointed out, not make the column one of counts.
    return title, "probability" if title.lower().startswith("prob") else seen.value_meaning
