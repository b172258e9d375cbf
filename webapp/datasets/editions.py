"""A version keeps the rules that first read its posts, and a newer one says if it differs."""

from engine.facade.basics import InputError, Note
from engine.facade.data import FIRST_EDITION, preview_posts
from webapp.datasets.files import path_to_preview
from webapp.datasets.models import Kind, Version

_FILES_COMPARED = 5


def reads_otherwise(version: Version) -> bool:
    """Whether the first edition, which read some of its dataset, finds other posts in its files."""
    has_posts = version.dataset.kind == Kind.POSTS or version.report.get("from_posts")
    if not has_posts or version.edition == FIRST_EDITION:
        return False
    if all(each.edition != FIRST_EDITION for each in version.dataset.versions.all()):
        return False
    for upload in version.uploads.all()[:_FILES_COMPARED]:
        if not (path := path_to_preview(upload)):
            return True
        old, new = (
            preview_posts(path, version.how.posts_options(edition))
            for edition in (FIRST_EDITION, version.edition)
        )
        if old.digest != new.digest:
            return True
    return False


def warning(good: Version | None) -> tuple[Note, ...]:
    if good is None or good.edition != FIRST_EDITION:
        return ()
    text = (
        f"Seedwise reads these files better than when version {good.number} was imported, so some "
        f"posts, authors or links differ for that reason alone. Version {good.number} and its "
        "results stay as they were."
    )
    return (Note("read_otherwise", text, "warning", version=good.number),)


def changed(version: Version, what: str) -> InputError:
    return InputError(
        f'The files of "{version}" would now give other {what} than at their import. '
        'Use "Change how it is read" on its page to import them afresh.'
    )
