"""What the preview page shows of a draft. Only the start of its first file is read."""

from dataclasses import dataclass, field
from pathlib import Path

from engine.errors import InputError
from engine.readers import (
    NetworkOptions,
    NetworkPreview,
    PostsPreview,
    preview_network,
    preview_posts,
    read_weights,
)
from engine.readers.networks.preview import Influencer
from webapp.datasets.files import path_to_preview
from webapp.datasets.guessing import has_posts, value_column
from webapp.datasets.models import Draft, Kind
from webapp.datasets.reading import Reading

_MOST_UNUSED_COLUMNS = 12


@dataclass(frozen=True)
class Column:
    title: str
    role: str
    cells: list[str]


@dataclass(frozen=True)
class Direction:
    """One way to read the links."""

    name: str
    is_detected: bool
    """Choosing it leaves the setting automatic, so that rows marked as undirected stay so."""
    sentence: str
    leaders: list[Influencer]
    is_chosen: bool


@dataclass
class Preview:
    problem: str = ""
    is_certain_to_fail: bool = False
    notes: list[str] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)
    """Those that are used come first in a wide table."""
    hidden_columns: int = 0
    directions: list[Direction] = field(default_factory=list)
    network: NetworkPreview | None = None
    posts: PostsPreview | None = None
    can_be_both: bool = False
    value_title: str = ""
    value_meaning: str = ""
    reactions: int = 0

    @property
    def rows(self) -> list[list[tuple[str, str]]]:
        """Each cell with its column's role."""
        columns = [[(cell, column.role) for cell in column.cells] for column in self.columns]
        return [list(row) for row in zip(*columns, strict=True)]


def preview_of(draft: Draft) -> Preview:
    uploads, how, preview = list(draft.uploads.all()), draft.how, Preview()
    try:
        if not (path := path_to_preview(uploads[0])):
            preview.notes = [
                "The workbook is too large to preview. Its import reports what was read."
            ]
        elif draft.reads_posts:
            _show_posts(preview, path, how)
            preview.can_be_both = draft.may_be_both
        elif draft.kind == Kind.NETWORK:
            _show_links(preview, path, how)
            preview.can_be_both = draft.may_be_both and has_posts(uploads[0], how)
        else:
            _show_weights(preview, path, how)
        if draft.kind == Kind.NETWORK or draft.as_both:
            if not how.reactions:
                raise InputError("Tick at least one kind of reaction to make the links from.")
            how.network_options(how.probabilities)
        if len(uploads) > 1 and not draft.reads_posts:
            raise InputError(
                "Only posts can come in several files. Under Files below, remove all but one"
                + (", or use one as the accounts table." if draft.kind == Kind.NETWORK else ".")
            )
    except InputError as error:
        preview.problem, preview.is_certain_to_fail = str(error), True
    return preview


def _show_links(preview: Preview, path: Path, how: Reading) -> None:
    rule = "in-degree" if how.probabilities.startswith("constant") else how.probabilities
    options = how.network_options(rule)
    preview.network = seen = preview_network(path, options)
    preview.problem = seen.problem or ""
    preview.notes = [note for note in seen.notes if note not in seen.warnings]
    preview.value_title, preview.value_meaning = value_column(seen)
    roles = {seen.source_column: "First account", seen.target_column: "Second account"}
    if options.values in ("strength", "probability"):
        roles[seen.value_column] = "Count" if options.values == "strength" else "Probability"
    _show_table(preview, seen.columns, seen.rows, roles)

    first, second = seen.example or ("the first account", "the second account")
    chosen = seen.direction if how.direction == "auto" else how.direction
    preview.directions = [
        Direction(name, name == seen.direction, sentence, leaders, name == chosen)
        for name, sentence, leaders in (
            ("forward", f"{first} influences {second}", seen.top_forward),
            ("reverse", f"{second} influences {first}", seen.top_reverse),
            ("both", f"{first} and {second} influence each other", []),
        )
    ]


def _show_posts(preview: Preview, path: Path, how: Reading) -> None:
    preview.posts = seen = preview_posts(path, how.posts_options())
    preview.problem, preview.notes = seen.problem, seen.notes
    preview.reactions = sum(seen.reactions.values())
    titles = {seen.author_column: "Author", seen.text_column: "Text", seen.time_column: "Time"}
    roles: dict[int | None, str] = {
        seen.columns.index(title): role for title, role in titles.items() if title in seen.columns
    }
    _show_table(preview, seen.columns, seen.rows, roles)


def _show_weights(preview: Preview, path: Path, how: Reading) -> None:
    table = preview_network(path, NetworkOptions(skip_bad_rows=True, encoding=how.encoding))
    if len(table.sheets) < 2:  # or the weights might be on another sheet than the one shown
        _show_table(preview, table.columns, table.rows, {})
    if table.complete:
        try:
            preview.notes = read_weights(path, how.skip_bad_rows, how.encoding).notes
        except InputError as error:
            preview.problem = str(error)


def _show_table(
    preview: Preview, titles: list[str], rows: list[list[str]], roles: dict[int | None, str]
) -> None:
    shown = list(range(len(titles)))
    if len(titles) > 4:
        used = [column for column in roles if column is not None and column < len(titles)]
        others = [c for c in shown if c not in used and any(row[c] for row in rows)]
        shown = used + others[:_MOST_UNUSED_COLUMNS]
    preview.hidden_columns = len(titles) - len(shown)
    preview.columns = [
        Column(titles[column], roles.get(column, ""), [row[column] for row in rows[:6]])
        for column in shown
    ]
