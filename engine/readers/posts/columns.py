"""Which columns of a file of posts hold the author, the text, the time and the reactions."""

import re
from collections import defaultdict

from engine.readers.formats.conventions import Conventions
from engine.readers.formats.platforms import UNKNOWN, post_at
from engine.readers.formats.titles import FULL_TEXTS, ROLES, TEXTS, ranked, roles_of
from engine.readers.options import EDITION, FIRST_EDITION
from engine.readers.posts import thread_columns
from engine.readers.posts.sample import DATE, HANDLE, Columns, Sample
from engine.readers.tables.layout import Layout, title, titled
from engine.utils.errors import InputError
from engine.utils.wording import listed, quoted

_WITH_MENTION = r"(?s).*\w:? @\w.*|@\w+ \w.*"
_FRACTION = r"-?\d+[.,]\d*[1-9]\d*"
_WEAKEST_TEXT = len(TEXTS) - 1
_LINK_ENDS = (
    ("source", "target"),
    ("from|sender", "to|recipients?|receiver"),
    ("user|account|influencer|author|followee|followed", "follower|follows|target|friend"),
)


def is_header(names: list[str], edition: int) -> bool:
    if Conventions.of(names, edition).export.has_posts(names):
        return True
    authors = ranked(names, "author", edition) + ranked(names, "author_id", edition)
    return bool(authors and ranked(names, "text", edition))


def holds_posts(layout: Layout, edition: int) -> bool:
    """Whether a table that was offered as something else is one of posts."""
    sample = Sample.of(layout)
    names = sample.header or sample.rows[0]
    if Conventions.of(names, edition).export.has_posts(names):
        return True
    titles = [title(name) for name in names]
    for ends in _LINK_ENDS:
        found = [titled(titles, [end])[:1] for end in ends]
        # Beside names, a column of numbers titled Target or Follower is a label or a count.
        if all(found) and len({sample.holds_numbers(column) for (column,) in found}) == 1:
            return False
    if edition != FIRST_EDITION and is_header(names, edition) and _shows_posts(sample):
        return True
    texts = ranked(names, "text", edition)
    texts = [c for c in texts if roles_of(names[c], edition)["text"] < _WEAKEST_TEXT]
    if texts and is_header(names, edition):
        if "vertex2" in titles:
            # NodeXL also exports who follows whom, with a post on a few of the rows or on none.
            return any(
                titles[column].startswith("tweet")
                and 2 * len(sample.values(column)) > len(sample.rows)
                for column in texts
            )
        return any(titles[c].endswith(("text", "tweet")) or sample.words(c) > 1.5 for c in texts)
    columns = range(min(sample.width, 50))
    prose = (sample.words(c) > 4 or sample.share(c, _WITH_MENTION) > 0.2 for c in columns)
    if sample.header or not any(prose):
        return False
    # Links with a remark each have two columns that name the same accounts.
    return sample.width < 3 or not set(sample.values(0)) & set(sample.values(1))


def _shows_posts(sample: Sample) -> bool:
    """A description may be an account's, but not beside a post's address or a dated headline."""
    names = sample.header
    for column in ranked(names, "url", EDITION):
        found = [post_at(cell)[0] is not UNKNOWN for cell in sample.values(column)]
        if 2 * sum(found) > len(sample.rows):
            return True
    headed = any(sample.words(column) > 4 for column in ranked(names, "title", EDITION))
    return headed and bool(ranked(names, "time", EDITION))


def find_post_columns(
    sample: Sample, known: Conventions, chosen: dict[str, str], by_content: bool
) -> Columns:
    """The user's choice comes first, then the export's declaration, then titles and values.

    With `by_content`, an author or a text that no title names is guessed from the values.
    """
    given = {
        role: []
        if role not in ("author", "text") and sample.is_none(name)
        else [sample.find(name, f"{role}_column")]
        for role, name in chosen.items()
    }
    reacts_to = given.pop("reacts_to", None)
    settled = known.export.columns(sample.names) if sample.header else {}
    columns = {role: ranked(sample.header, role, known.edition) for role in ROLES}
    for role in ("author", "author_id", "text", "id", "time"):
        columns[role] = [c for c in columns[role] if sample.values(c)] or columns[role]
    columns["author"] = [c for c in columns["author"] if [c] != given.get("text")]
    columns["text"] = [c for c in columns["text"] if [c] != given.get("author")]
    if not known.is_first:
        thread_columns.prefer_own(sample, columns)
    columns["text"] = _texts(sample, columns["text"], known.edition)
    # Some exports title the display name "screen name", so the values have the last word.
    authors = columns["author"] or columns["author_id"]
    columns["author"] = sorted(authors, key=lambda c: _handle_likeness(sample, c), reverse=True)[:1]
    if "author" in given and given["author"] != settled.get("author", columns["author"])[:1]:
        settled["author_id"] = settled["profile"] = []
    if "text" in given and given["text"] != settled.get("text", columns["text"])[:1]:
        settled["title"] = []
    columns |= (settled := settled | given)
    if by_content and not (columns["author"] and columns["text"]):
        _fill_by_content(sample, columns)
        if not known.is_first and "author" not in settled:  # A rate with gaps passes for handles.
            columns["author"] = [c for c in columns["author"] if sample.share(c, _FRACTION) < 0.3]
    _require_author_and_text(sample, columns)

    author, text = columns["author"][0], columns["text"][0]
    columns["id"] = [c for c in columns["id"] if not _follows_author(sample, c, author, text)]
    columns["author_id"] = [c for c in columns["author_id"] if not _names_posts(sample, c, author)]
    columns["time"] = columns["time"][:1]
    columns |= settled
    if not known.is_first:
        thread_columns.check(sample, columns, settled)
    columns["id"] = settled.get("id", columns["id"][:1])
    if not columns["time"] or sample.share(columns["time"][0], r".*\d:\d\d.*|[\d.]{9,}") > 0.5:
        columns["clock"] = []
    columns["clock"] = [column for column in columns["clock"] if column not in columns["time"]]
    for kind in ("repost", "reply"):
        for column in columns.pop(f"{kind}_of"):
            handles = sample.share(column, r"@?(?!\d+$)[\w.\-]+|\[.*\]") > 0.8
            columns[f"{kind}_author" if handles else f"{kind}_id"].append(column)
    if reacts_to is not None:
        thread_columns.choose_parent(sample, columns, reacts_to)
    return {role: found for role, found in columns.items() if found}


def _texts(sample: Sample, columns: list[int], edition: int) -> list[int]:
    """The best column, and those that exports fill when they leave that one empty."""
    columns = sorted(columns, key=sample.holds_numbers)
    ranks = [roles_of(sample.header[column], edition)["text"] for column in columns]
    if ranks and ranks[0] < len(FULL_TEXTS):
        return [c for c, rank in zip(columns, ranks, strict=True) if rank <= len(FULL_TEXTS)]
    if ranks and title(sample.header[columns[0]]) in ("hitsentence", "selftext"):
        return columns
    return columns[:1]


def _fill_by_content(sample: Sample, columns: Columns) -> None:
    taken = columns["author"] + columns["text"]
    free = [c for c in range(min(sample.width, 200)) if c not in taken and sample.values(c)]
    times = [column for column in free if sample.share(column, DATE) > 0.8]
    numbers = [column for column in free if sample.holds_numbers(column)]
    words = [column for column in free if column not in times + numbers]
    if not columns["text"]:
        columns["text"] = sorted(
            (column for column in words if sample.words(column) >= 1.5), key=sample.words
        )[-1:]
    if columns["text"] and not columns["author"]:
        others = [column for column in free if column not in times + columns["text"]]
        handles = [c for c in others if c in words and sample.share(c, HANDLE) > 0.8]
        handles = [c for c in handles if _may_be_author(sample, c)]
        if not handles and sample.width - len(times) == 2 and not columns["id"]:
            handles = others
        columns["author"] = sorted(handles, key=lambda c: -len(set(sample.values(c))))[:1]
    columns["time"] = columns["time"] or times
    if not sample.header:
        columns["id"] = [
            column
            for column in numbers
            if column not in columns["author"] and sample.share(column, r"\d{9,}") == 1
        ]


def _require_author_and_text(sample: Sample, columns: Columns) -> None:
    for role, other in (("text", "author"), ("author", "text")):
        if not columns[role]:
            top = sample.header or sample.rows[0]
            missing = role if columns[other] else "author and the text"
            raise InputError(
                f"The {missing} of the posts {'was' if columns[other] else 'were'} not found among "
                f"{listed([quoted(cell) for cell in top[:8]], len(top))}. "
                "Choose the author column and the text column, or title them Author and Text.",
                field=f"{role}_column",
            )


def _may_be_author(sample: Sample, column: int) -> bool:
    """Rules out the columns of a set that has no authors, such as a language or a sentiment."""
    name = sample.header[column] if column < len(sample.header) else ""
    labels = "(?i)positive|negative|neutral|irrelevant|true|false|no_query"
    known = roles_of(name) or re.search("(?i)lang|sentiment|label|categ|source|id$", name)
    return not known and sample.share(column, labels) < 0.9


def _handle_likeness(sample: Sample, column: int) -> tuple[bool, bool, bool]:
    return (
        sample.share(column, HANDLE) > 0.9,
        not sample.holds_numbers(column),
        sample.share(column, "@.+") > 0.9,
    )


def _by_author(sample: Sample, column: int, author: int) -> list[set[str]]:
    values = defaultdict(set)
    for row in sample.rows:
        if len(row) > max(column, author) and row[column]:
            values[row[author]].add(row[column])
    return list(values.values())


def _follows_author(sample: Sample, column: int, author: int, text: int) -> bool:
    """Whether a column that may be the post's id is really its author's."""
    if sample.header and title(sample.names[column]) != "id":
        return False
    return all(len(ids) == 1 for ids in _by_author(sample, column, author)) and any(
        len(texts) > 1 for texts in _by_author(sample, text, author)
    )


def _names_posts(sample: Sample, column: int, author: int) -> bool:
    """Whether a column whose title may mean the author's id really holds the post's."""
    name = title(sample.names[column])
    if name == "did":
        return sample.share(column, "did:.*") < 1
    return name == "twitterid" and any(len(ids) > 1 for ids in _by_author(sample, column, author))
