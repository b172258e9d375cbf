"""Which columns of a table of posts hold the author, the text, the id and the time."""

import re
from collections import defaultdict
from dataclasses import dataclass

from engine.errors import InputError
from engine.readers.layout import Kind, Layout, title, titled
from engine.readers.wording import listed, quoted

# Each list runs from the surest title to the least sure.
_TEXTS = (
    "(?:tweet|post|extendedtweet)?(?:fulltext|rawcontent)",
    "(?:tweet|post|status|message|comment|record)?(?:text|content|body)",
    "tweets?|posts?|message|caption|comment|status|texte|texto|testo|tekst|inhalt|nachricht",
    "hitsentence|originaltweet",
    "snippet|openingtext",
    "description|title|headline",
)
_AUTHORS = (
    "(?:twitter|tweet|post|user|author|owner|account|from)*(?:screenname|username|handle|login)",
    "(?:post|tweet)?(?:author|user|account)|fromuser|poster|influencer|vertex1|postedby"
    "|creator|sender|from|auteur|autor|autore|utilisateur|usuario|benutzer|nutzer",
    "(?:author|user|account|display|full|profile|page|authordisplay|userdisplay)?name",
)
_AUTHOR_IDS = ("(?:author|user|fromuser|account|twitter|owner)d?id(?:str)?",)
_IDS = ("(?:tweet|post|status|imported|message)id(?:str)?", "idstr", "uri", "id")
_TIMES = (
    "(?:tweet|post)?(?:createdat|created|datetime|timestamp|date)(?:utc)?",
    "time|(?:published|posted)(?:at)?|datum|fecha",
)
_REPOSTERS = ("(?:repost|retweet)(?:ed)?by(?:user)?(?:handle|username|screenname)?",)
_HANDLE = re.compile(r"@?[\w.\-:]+")
_DATE = re.compile(r"\d:\d\d|\d{1,4}[-/.]\w{1,3}[-/.]\d{2,4}")


@dataclass(frozen=True)
class PostColumns:
    author: int
    text: int
    author_id: int | None = None
    id: int | None = None
    time: int | None = None
    reposter: int | None = None
    """Names who reposted, in exports that repeat the original's row for a repost."""


def _is_header(titles: list[str]) -> bool:
    return bool(titled(titles, _TEXTS) and titled(titles, _AUTHORS + _AUTHOR_IDS))


POSTS_TABLE = Kind("a post on each row, in the columns Author and Text", _is_header, has_prose=True)


def holds_posts(layout: Layout) -> bool:
    """Whether a table that was offered as something else is one of posts."""
    titles = layout.titles or [title(cell) for cell in layout.sample[0].cells]
    if titled(titles, _TEXTS[:-1]) and _is_header(titles):
        return True
    if layout.header:
        return False
    return any(_words_per_cell(layout, column) > 4 for column in range(min(layout.width, 50)))


def find_post_columns(layout: Layout) -> PostColumns:
    if not _is_header(layout.titles):
        return _by_content(layout)

    def filled(patterns: tuple[str, ...]) -> list[int]:
        found = titled(layout.titles, patterns)
        return [column for column in found if layout.values(column)] or found

    author_id = next(iter(filled(_AUTHOR_IDS)), None)
    authors = filled(_AUTHORS) or filled(_AUTHOR_IDS)
    # Some exports title the display name "screen name", so the values have the last word.
    author = max(authors, key=lambda column: _handle_likeness(layout, column))
    text = filled(_TEXTS)[0]
    ids = [column for column in filled(_IDS) if not _follows_author(layout, column, author, text)]
    return PostColumns(
        author,
        text,
        author_id if author_id != author else None,
        next(iter(ids), None),
        next(iter(filled(_TIMES)), None),
        next(iter(filled(_REPOSTERS)), None),
    )


def _by_content(layout: Layout) -> PostColumns:
    columns = [column for column in range(layout.width) if layout.values(column)]
    times = [c for c in columns if _share(layout, c, _DATE, whole=False) > 0.9]
    numbers = [column for column in columns if layout.holds_numbers(column)]
    words = [column for column in columns if column not in times + numbers]
    text = max(words, key=lambda column: _words_per_cell(layout, column), default=None)
    handles = [c for c in words if c != text and _share(layout, c, _HANDLE) > 0.8]
    if not handles and layout.width == 2:
        handles = [column for column in columns if column != text and column not in times]
    top = layout.header or layout.sample[0].cells
    if text is None or not handles or _words_per_cell(layout, text) < 1.5:
        raise InputError(
            f"The author and the text of the posts were not found among "
            f"{listed([quoted(cell) for cell in top[:8]], len(top))}. "
            "Title these two columns Author and Text."
        )
    author = max(handles, key=lambda column: len(set(layout.values(column))))
    ids = [
        column
        for column in numbers
        if _share(layout, column, re.compile(r"\d{9,}")) == 1
        and not _follows_author(layout, column, author, text)
    ]
    return PostColumns(author, text, id=next(iter(ids), None), time=next(iter(times), None))


def _share(layout: Layout, column: int, pattern: re.Pattern[str], whole: bool = True) -> float:
    values = layout.values(column)
    if whole:
        return sum(bool(pattern.fullmatch(value)) for value in values) / max(len(values), 1)
    short = [value for value in values if len(value) < 40]
    return sum(bool(pattern.search(value)) for value in short) / max(len(values), 1)


def _handle_likeness(layout: Layout, column: int) -> tuple[bool, bool, bool]:
    return (
        _share(layout, column, _HANDLE) > 0.9,
        not layout.holds_numbers(column),
        _share(layout, column, re.compile("@.+")) > 0.9,
    )


def _words_per_cell(layout: Layout, column: int) -> float:
    values = layout.values(column)
    return sum(len(value.split()) for value in values) / max(len(values), 1)


def _follows_author(layout: Layout, column: int, author: int, text: int) -> bool:
    """Whether a column that may be the post's id is really its author's."""
    if layout.titles[column : column + 1] not in ([], ["id"]):
        return False
    ids, texts = defaultdict(set), defaultdict(set)
    for cells in (line.cells for line in layout.sample):
        if len(cells) > max(column, author, text):
            ids[cells[author]].add(cells[column])
            texts[cells[author]].add(cells[text])
    return all(len(each) == 1 for each in ids.values()) and any(len(t) > 1 for t in texts.values())
