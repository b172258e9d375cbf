"""Which columns of a file of posts hold the author, the text, the time and the reactions."""

import re
from collections import defaultdict
from dataclasses import dataclass

from engine.readers.options import NO_COLUMN
from engine.readers.posts.titles import FULL_TEXTS, ROLES, TEXTS, ranked, roles_of
from engine.readers.tables.layout import NO_VALUE, Layout, title, titled
from engine.readers.tables.numbers import is_number
from engine.utils.errors import InputError
from engine.utils.wording import listed, quoted

Columns = dict[str, list[int]]
"""For each role the columns that fill it. Where one is empty, the next stands in."""

_HANDLE = r"@?[\w.\-:@]+"
_DATE = (
    r"(?=.{,40}$)(?![\d.]{11,}$)"
    r".*(\d:\d\d|\d{1,4}[-/. ]\w{1,9}[-/. ]\d{2,4}|[a-zA-Z]{3} \d\d?, \d{4}).*"
)
_WITH_MENTION = r"(?s).*\w:? @\w.*|@\w+ \w.*"
_WEAKEST_TEXT = len(TEXTS) - 1
_LINK_ENDS = (
    ("source", "target"),
    ("from|sender", "to|recipients?|receiver"),
    ("user|account|influencer|author|followee|followed", "follower|follows|target|friend"),
)


@dataclass(frozen=True)
class Sample:
    """The first rows of a table, or the first posts of a JSON file laid out as one."""

    header: list[str]
    """Empty if there is none."""
    rows: list[list[str]]
    width: int

    @classmethod
    def of(cls, layout: Layout) -> "Sample":
        return cls(layout.header, [line.cells for line in layout.sample], layout.width)

    @property
    def names(self) -> list[str]:
        """A different name for each column."""
        firsts = {name: column for column, name in reversed(list(enumerate(self.header))) if name}
        names = {column: name for name, column in firsts.items()}
        return [names.get(column, f"Column {column + 1}") for column in range(self.width)]

    def values(self, column: int) -> list[str]:
        cells = (row[column] for row in self.rows if column < len(row))
        return [cell for cell in cells if cell.casefold() not in NO_VALUE]

    def share(self, column: int, pattern: str) -> float:
        values = self.values(column)
        return sum(bool(re.fullmatch(pattern, value)) for value in values) / max(len(values), 1)

    def holds_numbers(self, column: int) -> bool:
        values = self.values(column)
        return sum(map(is_number, values)) > 0.8 * len(values)

    def words(self, column: int) -> float:
        """Per cell. Scripts that are written without spaces have about two letters a word."""
        values = self.values(column)
        unspaced = sum(len(re.findall("[\u0e00-\u0eff\u3040-\u9fff]", value)) for value in values)
        return (sum(len(value.split()) for value in values) + unspaced / 2) / max(len(values), 1)

    def is_none(self, choice: str) -> bool:
        """Whether a user's choice of a column says that there is none."""
        return choice.strip().casefold() == NO_COLUMN and choice not in self.header

    def find(self, choice: str, field: str) -> int:
        """The column that a user means by a title or a number."""
        names = self.names
        titles = [title(name) for name in names]
        if choice in names:
            return names.index(choice)
        if title(choice) and title(choice) in titles:
            return titles.index(title(choice))
        if re.fullmatch("[0-9]{1,5}", choice) and 1 <= int(choice) <= self.width:
            return int(choice) - 1
        raise InputError(
            f"There is no column {quoted(choice)}. Choose one by its number, or by its title: "
            f"{listed([quoted(name) for name in names[:12]], len(names))}.",
            field=field,
        )


def is_header(names: list[str]) -> bool:
    return bool(ranked(names, "text") and ranked(names, "author") + ranked(names, "author_id"))


def holds_posts(layout: Layout) -> bool:
    """Whether a table that was offered as something else is one of posts."""
    sample = Sample.of(layout)
    names = sample.header or sample.rows[0]
    titles = [title(name) for name in names]
    for ends in _LINK_ENDS:
        found = [titled(titles, [end])[:1] for end in ends]
        # Beside names, a column of numbers titled Target or Follower is a label or a count.
        if all(found) and len({sample.holds_numbers(column) for (column,) in found}) == 1:
            return False
    texts = [c for c in ranked(names, "text") if roles_of(names[c])["text"] < _WEAKEST_TEXT]
    if texts and is_header(names):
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


def find_post_columns(sample: Sample, chosen: dict[str, str], by_content: bool) -> Columns:
    """`chosen` has the user's choice of a column for any of the author, the text and the time.

    With `by_content`, an author or a text that no title names is guessed from the values.
    """
    untimed = sample.is_none(chosen.get("time", ""))
    given = {
        role: sample.find(name, f"{role}_column")
        for role, name in chosen.items()
        if not (untimed and role == "time")
    }
    columns = {role: ranked(sample.header, role) for role in ROLES}
    for role in ("author", "author_id", "text", "id", "time"):
        columns[role] = [c for c in columns[role] if sample.values(c)] or columns[role]
    columns["author"] = [c for c in columns["author"] if c != given.get("text")]
    columns["text"] = _texts(sample, [c for c in columns["text"] if c != given.get("author")])
    # Some exports title the display name "screen name", so the values have the last word.
    authors = columns["author"] or columns["author_id"]
    columns["author"] = sorted(authors, key=lambda c: _handle_likeness(sample, c), reverse=True)[:1]
    if given.get("author", 0) not in columns["author"] and "author" in given:
        columns["author_id"] = []
    columns |= {role: [column] for role, column in given.items()}
    if by_content and not (columns["author"] and columns["text"]):
        _fill_by_content(sample, columns)
    _require_author_and_text(sample, columns)

    author, text = columns["author"][0], columns["text"][0]
    columns["id"] = [c for c in columns["id"] if not _follows_author(sample, c, author, text)][:1]
    columns["time"] = [] if untimed else columns["time"][:1]
    columns["author_id"] = [c for c in columns["author_id"] if not _names_posts(sample, c, author)]
    if not columns["time"] or sample.share(columns["time"][0], r".*\d:\d\d.*|[\d.]{9,}") > 0.5:
        columns["clock"] = []
    columns["clock"] = [column for column in columns["clock"] if column not in columns["time"]]
    for kind in ("repost", "reply"):
        for column in columns.pop(f"{kind}_of"):
            handles = sample.share(column, r"@?(?!\d+$)[\w.\-]+|\[.*\]") > 0.8
            columns[f"{kind}_author" if handles else f"{kind}_id"].append(column)
    return {role: found for role, found in columns.items() if found}


def _texts(sample: Sample, columns: list[int]) -> list[int]:
    """The best column, and those that exports fill when they leave that one empty."""
    columns = sorted(columns, key=sample.holds_numbers)
    ranks = [roles_of(sample.header[column])["text"] for column in columns]
    if ranks and ranks[0] < len(FULL_TEXTS):
        return [c for c, rank in zip(columns, ranks, strict=True) if rank <= len(FULL_TEXTS)]
    if ranks and title(sample.header[columns[0]]) in ("hitsentence", "selftext"):
        return columns
    return columns[:1]


def _fill_by_content(sample: Sample, columns: Columns) -> None:
    taken = columns["author"] + columns["text"]
    free = [c for c in range(min(sample.width, 200)) if c not in taken and sample.values(c)]
    times = [column for column in free if sample.share(column, _DATE) > 0.8]
    numbers = [column for column in free if sample.holds_numbers(column)]
    words = [column for column in free if column not in times + numbers]
    if not columns["text"]:
        columns["text"] = sorted(
            (column for column in words if sample.words(column) >= 1.5), key=sample.words
        )[-1:]
    if columns["text"] and not columns["author"]:
        others = [column for column in free if column not in times + columns["text"]]
        handles = [c for c in others if c in words and sample.share(c, _HANDLE) > 0.8]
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
        sample.share(column, _HANDLE) > 0.9,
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
