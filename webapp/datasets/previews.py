"""What the preview page shows of a draft. Only the start of its first file is read."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from engine.facade.basics import InputError, Note
from engine.facade.data import (
    Influencer,
    NetworkOptions,
    NetworkPreview,
    Period,
    PostsPreview,
    Timeline,
    preview_network,
    preview_posts,
    read_weights,
)
from webapp.datasets.files import path_to_preview
from webapp.datasets.guessing import has_posts, other_paths, value_column
from webapp.datasets.joining import Unlike, require_alike
from webapp.datasets.models import Draft, Kind
from webapp.datasets.reading import Reading
from webapp.datasets.timeline import Chart, chart_of

_MOST_UNUSED_COLUMNS = 12
_FILES_COMPARED = 5
_LEFT_OUT = (
    "other_kinds",
    "other_dates",
    "nodes_without_id",
    "unknown_table_accounts",
    "repeated_table_rows",
)
"""The codes of the notes that count what was left out."""
_MENDS = {"many_repeats": "id_column", "no_reactions": "reacts_to_column"}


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
    is_accounts_table: bool = False
    notes: list[Note] = field(default_factory=list)
    losses: list[tuple[Note, str]] = field(default_factory=list)
    """The warnings about posts, each with the setting that may mend it."""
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
    kinds: dict[str, int] = field(default_factory=dict)
    has_times: bool = False
    has_reactions: bool = False
    """Whether a table of links has kinds or dates to choose, or a choice to take back."""
    chart: Chart | None = None
    charted: str = ""
    """What the chart covers, as the start of a sentence."""

    @property
    def rows(self) -> list[list[tuple[str, str]]]:
        """Each cell with its column's role."""
        columns = [[(cell, column.role) for cell in column.cells] for column in self.columns]
        return [list(row) for row in zip(*columns, strict=True)]


def preview_of(draft: Draft) -> Preview:
    uploads, preview = list(draft.uploads.all()), Preview()
    # Choices that leave nothing are refused below, with all that there is still on show.
    how = replace(draft.how, reactions=draft.how.reactions or Reading.reactions)
    if len(uploads) > 1 or not _period(how):
        how = replace(how, since="", until="")
    path = None
    try:
        if not (path := path_to_preview(uploads[0])):
            preview.notes = [
                Note(
                    "too_large_to_preview",
                    "The file is too large to preview. Its import reports what was read.",
                )
            ]
        elif draft.reads_posts:
            _show_posts(preview, path, how, other_paths(uploads))
            preview.can_be_both = draft.may_be_both
            if preview.has_times and (draft.as_both or draft.follows_posts):
                _show_chart(preview, draft, _reactions_in_posts(preview, path, how))
        elif draft.kind == Kind.NETWORK:
            _show_links(preview, path, how)
            _show_chart(preview, draft, preview.network)
            preview.can_be_both = draft.may_be_both and has_posts(uploads[0], how)
        else:
            _show_weights(preview, path, how)
        if draft.kind == Kind.NETWORK or draft.as_both:
            if not draft.how.reactions:
                raise InputError("Tick at least one kind of reaction to make the links from.")
            draft.how.network_options(how.probabilities)
        if len(uploads) > 1 and not draft.reads_posts:
            _require_one_log(preview, draft, how)
    except InputError as error:
        preview.problem, preview.is_certain_to_fail = str(error), True
    if preview.problem and path and len(uploads) == 1 and draft.kind != Kind.WEIGHTS:
        seen = preview.network or preview_network(path)
        if seen.looks_like == "accounts":
            preview.problem, preview.is_accounts_table = seen.problem or "", True
            preview.is_certain_to_fail = True
    return preview


def _require_one_log(preview: Preview, draft: Draft, how: Reading) -> None:
    mend = "Under Files below, remove all but one" + (
        ", or use one as the accounts table." if draft.kind == Kind.NETWORK else "."
    )
    if not preview.has_times:
        raise InputError(f"Only posts and activity logs can come in several files. {mend}")
    paths = [
        path for each in draft.uploads.all()[:_FILES_COMPARED] if (path := path_to_preview(each))
    ]
    try:
        require_alike(paths, how.network_options(how.probabilities))
    except Unlike as unlike:
        raise InputError(f"{unlike.difference} {mend}") from None


def _period(how: Reading) -> Period | None:
    try:
        return Period.parse(how.since, how.until)
    except InputError:
        return None


def _show_chart(preview: Preview, draft: Draft, seen: NetworkPreview | None) -> None:
    """Where the preview sees only a part, the last import's chart says more."""
    timeline, is_alone = seen and seen.timeline, draft.uploads.count() == 1
    part = "file" if is_alone else "first file"
    is_whole = bool(seen and seen.timeline_complete)
    preview.charted = f"The {part} has" if is_whole else f"The start of the {part} has"
    good = draft.dataset and draft.dataset.good_version()
    if good and good.history and preview.has_times and not (is_whole and is_alone):
        timeline, preview.charted = Timeline(**good.report["timeline"]), "The version in use has"
        preview.kinds = preview.kinds | dict(good.report["kinds"])
    preview.chart = chart_of(timeline, _period(draft.how)) if timeline else None


def _reactions_in_posts(preview: Preview, path: Path, how: Reading) -> NetworkPreview | None:
    if not (preview.posts and preview.posts.is_whole_file):
        return None
    how = replace(how, since="", until="", text_column=preview.posts.text_column)
    return preview_network(path, how.network_options("learned"))


def _show_links(preview: Preview, path: Path, how: Reading) -> None:
    rule = "in-degree" if how.probabilities.startswith("constant") else how.probabilities
    options = how.network_options(rule)
    preview.network = seen = preview_network(path, options)
    preview.problem = seen.problem or ""
    preview.notes = [note for note in seen.notes if note.level != "warning"]
    if not seen.complete:  # These count only the start of the file, unlike the chart above them.
        preview.notes = [note for note in preview.notes if note.code not in _LEFT_OUT]
    preview.value_title, preview.value_meaning = value_column(seen)
    roles = {seen.source_column: "First account", seen.target_column: "Second account"}
    preview.kinds, preview.has_times = seen.kinds, seen.time_column is not None
    is_narrowed = options.chosen_kinds or options.period.is_limited
    preview.has_reactions = bool(preview.has_times or seen.kinds or is_narrowed)
    roles |= {seen.time_column: "Time", seen.kind_column: "Kind"}
    if preview.has_times:
        roles[seen.text_column] = "Text"
    if options.values in ("strength", "probability"):
        roles[seen.value_column] = "Count" if options.values == "strength" else "Probability"
    _show_table(preview, seen.columns, seen.rows, roles)

    first, second = seen.example or ("the first account", "the second account")
    # In a log, it is easier to see who reacted than who influences.
    reacts = preview.has_times and (seen.kinds or seen.direction_reason)
    sentence = "{0} influences {1}, who reacted" if reacts else "{0} influences {1}"
    chosen = seen.direction if how.direction == "auto" else how.direction
    preview.directions = [
        Direction(name, name == seen.direction, said, leaders, name == chosen)
        for name, said, leaders in (
            ("forward", sentence.format(first, second), seen.top_forward),
            ("reverse", sentence.format(second, first), seen.top_reverse),
            ("both", f"{first} and {second} influence each other", []),
        )
    ]


def _show_posts(preview: Preview, path: Path, how: Reading, others: list[Path]) -> None:
    preview.posts = seen = preview_posts(path, how.posts_options(), others)
    preview.problem = seen.problem
    preview.notes = [
        note for note in seen.notes if note.level != "warning" and note.code != "recognised"
    ]
    preview.losses = [
        (note, _MENDS.get(note.code, "")) for note in seen.notes if note.level == "warning"
    ]
    preview.reactions = sum(seen.reactions.values())
    preview.kinds, preview.has_times = seen.reactions, bool(seen.time_column)
    titles = {seen.author_column: "Author", seen.text_column: "Text", seen.time_column: "Time"}
    titles = {**titles, seen.id_column: "Id", seen.reacts_to_column: "Reacts to"} | titles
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
