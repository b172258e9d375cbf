"""Settings under which new files mean what the last good ones meant.

A setting that was left to the engine is still a setting: the user saw the guess and took it. So
the new files are compared with the old, and a setting is fixed wherever a fresh guess would
differ. Where the old meaning cannot be found again, the import stops.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pyarrow as pa

from engine.facade.basics import InputError, Note, examples, quoted, silent
from engine.facade.data import (
    NetworkFile,
    NetworkPreview,
    PostsPreview,
    Report,
    preview_network,
    preview_posts,
    read_times,
    title,
)
from engine.facade.data import open_posts_file as open_posts
from webapp.datasets.reading import Reading

_MEND = "Export the file as before, or change how it is read."
_WAYS = {"forward": "forward", "reverse": "in reverse", "both": "both ways"}
_ENDS = ("source_column", "target_column")
_POST_COLUMNS = {"author_column": "authors", "text_column": "texts", "time_column": "times"}


@dataclass(frozen=True)
class Inherited:
    reading: Reading
    warnings: tuple[Note, ...] = ()


def for_links(how: Reading, old_path: Path, new_path: Path) -> Inherited:
    old = _links_in(old_path, how)
    if old.is_posts:
        return for_posts(how, [old_path], [new_path], [new_path])
    fresh = replace(how, source_column=None, target_column=None, value_column=None)
    if old.sheet and old.sheet in _links_in(new_path, fresh).sheets:
        fresh = _fixed(fresh, _links_in(new_path, fresh), sheet=old.sheet)
    fresh = _with_titles_found(fresh, old, old_path, new_path)
    new = _links_in(new_path, fresh)
    if new.is_posts:
        raise InputError(f"The file holds posts, but the last one held links. {_MEND}")
    if not new.columns and (new.problem or new.needs_full_read):
        return _unseen(how, new)
    columns = _columns(how, fresh, old, new)
    direction = _direction(columns.reading, old, _links_in(new_path, columns.reading))
    reading = direction.reading
    if old.time_column is not None and new.time_column is not None:
        orders = [_log_date_order(*each) for each in ((old_path, how), (new_path, reading))]
        reading = _with_date_order(reading, {orders[1]}, lambda: set(orders))
    return Inherited(reading, columns.warnings + direction.warnings)


def for_posts(
    how: Reading, old_paths: Sequence[Path], new_paths: Sequence[Path], all_paths: Sequence[Path]
) -> Inherited:
    """`all_paths` are the files that the settings must suit, old ones included if they stay."""
    old, warnings = preview_posts(old_paths[-1], how.posts_options()), []
    for path in new_paths:
        new = preview_posts(path, how.posts_options())
        if old.sheet and old.sheet != new.sheet and old.sheet in new.sheets:
            how = replace(how, sheet=old.sheet)
            new = preview_posts(path, how.posts_options())
        for setting in _POST_COLUMNS:
            how = _with_post_column(how, setting, old, new, all_paths)
        if old.time_column and not (new.time_column or new.problem or how.time_column):
            warnings.append(
                Note(
                    "post_times_lost",
                    f"{quoted(path.name)} has no column of times, though the earlier posts had. "
                    "A topic with a window leaves its posts out.",
                    "warning",
                )
            )

    def orders(paths: Iterable[Path]) -> set[str]:
        return {_posts_date_order(path, how) for path in paths}

    reading = _with_date_order(how, orders(new_paths), lambda: orders({*old_paths, *all_paths}))
    return Inherited(reading, tuple(warnings))


def _links_in(path: Path, how: Reading) -> NetworkPreview:
    return preview_network(path, how.network_options(how.probabilities))


def _fixed(how: Reading, guessed: NetworkPreview, **wanted: Any) -> Reading:
    """Fix only what the engine would not find by itself."""
    changes = {name: value for name, value in wanted.items() if getattr(guessed, name) != value}
    return replace(how, **changes)


def _unseen(how: Reading, new: NetworkPreview) -> Inherited:
    warning = "The file is too large to compare its columns with the last one's. Check the report."
    return Inherited(
        how, () if new.problem else (Note("columns_not_compared", warning, "warning"),)
    )


def _with_titles_found(fresh: Reading, old: NetworkPreview, old_path: Path, path: Path) -> Reading:
    """Titles must not become accounts, nor the first link a row of titles."""
    if not old.is_table:
        return fresh
    as_titles = _links_in(path, replace(fresh, header=True))
    guessed = _links_in(path, replace(fresh, header=None))
    has_them = old.header and all(_place(old, end, as_titles) is not None for end in _ENDS)
    if has_them:
        return fresh if guessed.header else replace(fresh, header=True)
    if fresh.header is not None and guessed.is_table and guessed.header != fresh.header:
        if guessed.header == _links_in(old_path, replace(fresh, header=None)).header:
            return fresh  # The guess was overruled last time, too.
        was = "had column titles" if fresh.header else "had no column titles"
        raise InputError(f"The last file {was}, but this one seems to differ in that. {_MEND}")
    return fresh


def _place(old: NetworkPreview, setting: str, new: NetworkPreview) -> int | None:
    """Where the new table has the title that the old one had over this setting's column."""
    column: int | None = getattr(old, setting)
    if column is None or column >= len(old.columns) or not (old.header and new.header):
        return None
    wanted = title(old.columns[column]) or old.columns[column]
    places = [i for i, name in enumerate(new.columns) if (title(name) or name) == wanted]
    return column if column in places else next(iter(places), None)


def _columns(how: Reading, fresh: Reading, old: NetworkPreview, new: NetworkPreview) -> Inherited:
    """Follow each column by its title. One without a title must have stayed where it was."""
    settings = list(_ENDS) if old.is_table and new.is_table else []
    uses_values = how.network_options(how.probabilities).values != "ignore"
    if old.value_column is not None:  # Even if unused, since a campaign may have its own rule.
        settings.append("value_column")
    places: dict[str, Any] = {}
    lost = []
    for setting in settings:
        if (place := _place(old, setting, new)) is not None:
            places[setting] = place
        elif not (old.header and new.header) and len(old.columns) == len(new.columns):
            guess_stands = new.header and getattr(how, setting) is None
            places[setting] = getattr(new if guess_stands else old, setting)
        elif setting in _ENDS or uses_values or how.value_column is not None:
            lost.append(setting)
    gone = examples([old.columns[getattr(old, setting)] for setting in lost])
    if any(getattr(how, setting) is not None for setting in lost) or (
        "value_column" in lost and len(new.columns) > 3
    ):
        raise InputError(
            f"The last file was read from {gone}, which cannot be found among this file's "
            f"columns ({examples(new.columns)}). {_MEND}"
        )
    if any(getattr(new, end) != places.get(end, getattr(new, end)) for end in _ENDS):
        source, target = (places.get(end, getattr(new, end)) for end in _ENDS)
        fresh = replace(fresh, source_column=source, target_column=target)
    # A column that the user chose stays chosen, wherever it has moved to.
    chosen = {name: place for name, place in places.items() if getattr(how, name) is not None}
    reading = _fixed(fresh, new, value_column=places.get("value_column", new.value_column))
    taken = [getattr(new, setting) for setting in lost if getattr(new, setting) is not None]
    warnings = []
    if taken and old.header and new.is_table:
        instead = examples([new.columns[column] for column in taken])
        text = f"The last file was read from {gone}. This one was read from {instead}."
        warnings.append(Note("columns_changed", text, "warning"))
    return Inherited(replace(reading, **chosen), tuple(warnings))


def _direction(how: Reading, old: NetworkPreview, new: NetworkPreview) -> Inherited:
    applied = old.direction if how.direction == "auto" else how.direction
    same_claim = (new.direction, bool(new.direction_reason)) == (
        old.direction,
        bool(old.direction_reason),
    )
    if new.direction == applied or how.direction == "both" or same_claim:
        return Inherited(how)
    if not new.direction_reason:
        if how.direction != "auto":
            return Inherited(how)
        warning = Note(
            "direction_inherited",
            f"The links were read {_WAYS[applied]}, like the last file's, though nothing in this "
            "file says that they should be.",
            "warning",
            direction=applied,
        )
        return Inherited(replace(how, direction=applied), (warning,))
    if how.direction == "auto" and old.direction_reason and "both" not in (applied, new.direction):
        return Inherited(how)  # Both files say who influences whom, each in its own order.
    raise InputError(
        f"The last file's links were read {_WAYS[applied]}, but these should be read "
        f"{_WAYS[new.direction]}, as {new.direction_reason}. {_MEND}"
    )


def _with_post_column(
    how: Reading, setting: str, old: PostsPreview, new: PostsPreview, paths: Sequence[Path]
) -> Reading:
    before, now = getattr(old, setting), getattr(new, setting)
    untitled = before.startswith("Column ")
    if getattr(how, setting) or before == now or untitled or before not in new.columns:
        return how
    if all(before in preview_posts(path, how.posts_options()).columns for path in paths):
        return replace(how, **{setting: before})
    raise InputError(
        f"The {_POST_COLUMNS[setting]} were last taken from {quoted(before)}, but in the new file "
        f"they would not be. {_MEND}"
    )


def _with_date_order(how: Reading, shown: set[str], in_all: Callable[[], set[str]]) -> Reading:
    """A short export may have no date past the 12th to show the order, as the earlier ones did."""
    if how.date_order != "auto":
        if other := shown - {how.date_order, "either", ""}:
            raise InputError(
                f"The dataset's dates are read {how.date_order}, but the new file's are written "
                f"{min(other)}. {_MEND}"
            )
        return how
    if "either" not in shown:
        return how
    known = in_all() - {"either", ""}
    return replace(how, date_order=known.pop()) if len(known) == 1 else how


def _posts_date_order(path: Path, how: Reading) -> str:
    return _date_order(lambda: open_posts(path, how.posts_options()).times())


def _log_date_order(path: Path, how: Reading) -> str:
    def times() -> Iterable[pa.Array]:
        file, quiet = NetworkFile(path, how.network_options(how.probabilities)), Report(True)
        file.open_table()
        edges = file.edges(quiet, silent)
        is_timed = edges.log.columns.time is not None
        return map(edges.log.columns.written_times, edges.batches(quiet)) if is_timed else []

    return _date_order(times)


def _date_order(times: Callable[[], Iterable[pa.Array]]) -> str:
    """day-first, month-first, "either" if no date tells, or nothing if the order is no matter."""
    order = ""
    try:
        for written in times():
            readings = read_times(written)
            if shown := readings.shown():
                return max(shown, key=shown.__getitem__)
            if not (order or readings.doubtful.any()):
                break
            order = "either"
    except InputError:
        return ""  # The import itself says what is wrong with the file.
    return order
