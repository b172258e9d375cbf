"""What a reader tells the user: its notes, the rows it skipped, and the row that stopped it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from engine.readers.tables.splitting import Mask, Rows
from engine.utils.errors import InputError
from engine.utils.notes import Note
from engine.utils.wording import counted, listed, quoted

_EXAMPLES = 5
_MOST_LINES = 100

SKIPPED_ROWS = "skipped_rows"
"""The code of the notes that `Report.skip` makes."""
SKIP_ADVICE = "To leave such rows out, choose to skip bad rows."


@dataclass(frozen=True)
class Skipped:
    """Rows that were left out for one reason."""

    reason: str
    """Follows the word "rows", as in "without both accounts"."""
    count: int
    lines: list[int]
    """Of the first hundred."""


@dataclass
class _Tally:
    """The rows that count towards one note."""

    first_text: str
    values: dict[str, Any]
    count: int = 0
    lines: list[int] = field(default_factory=list)


class Report:
    """Gathers notes over one pass through a file."""

    def __init__(self, skip_bad_rows: bool) -> None:
        self.skip_bad_rows = skip_bad_rows
        self._notes: list[Note] = []
        self._tallies: dict[tuple[str, str], _Tally] = {}

    def add(self, *notes: Note) -> None:
        """Keep the notes that are not here yet."""
        self._notes += [note for note in notes if note not in self._notes]

    def has(self, code: str) -> bool:
        return any(note.code == code for note in self._notes)

    def note(self, code: str, text: str, **values: Any) -> None:
        """Add a `Note` with these arguments."""
        self.add(Note(code, text, **values))

    def warn(self, code: str, text: str, **values: Any) -> None:
        """Add a `Note` that the user should not miss, since the answer may be wrong."""
        self.add(Note(code, text, "warning", **values))

    def mention(self, rows: Rows, which: Mask, code: str, sentence: str, **values: Any) -> None:
        """Count `which` of the `rows` towards a note. In its `sentence`, {rows} is how many."""
        if len(found := np.flatnonzero(which)):
            if (code, sentence) not in self._tallies:
                self._tallies[code, sentence] = _Tally(rows.written(found[0]), values)
            tally = self._tallies[code, sentence]
            tally.count += len(found)
            tally.lines += rows.lines[found[: _MOST_LINES - len(tally.lines)]].tolist()

    def skip(self, rows: Rows, which: Mask, reason: str) -> None:
        """Report `which` of the `rows` are left out for a `reason`, whatever the user chose."""
        self.mention(rows, which, SKIPPED_ROWS, f"Skipped {{rows}} {reason}", reason=reason)

    def reject(self, rows: Rows, which: Mask, reason: str, explain: Callable[[int], str]) -> None:
        """Stop at the first of these rows, unless the user chose to skip bad rows.

        `explain` continues the sentence that begins with the row's line number and text.
        """
        if which.any() and not self.skip_bad_rows:
            row = int(which.argmax())
            raise InputError(f"{place(rows, row)} {explain(row)} {SKIP_ADVICE}")
        self.skip(rows, which, reason)

    @property
    def skipped(self) -> list[Skipped]:
        return [
            Skipped(tally.values["reason"], tally.count, tally.lines)
            for (code, _), tally in self._tallies.items()
            if code == SKIPPED_ROWS
        ]

    @property
    def notes(self) -> list[Note]:
        notes = list(self._notes)
        for (code, sentence), tally in self._tallies.items():
            count, lines = tally.count, tally.lines[:_EXAMPLES]
            places = [f"{lines[0]} ({quoted(tally.first_text)})", *map(str, lines[1:])]
            text = (
                f"{sentence.replace('{rows}', counted(count, 'row'))}: "
                f"{'lines' if count > 1 else 'line'} {listed(places, count)}."
            )
            notes.append(Note(code, text, rows=count, lines=lines, **tally.values))
        return notes


def place(rows: Rows, row: int) -> str:
    return f"Line {rows.lines[row]} ({quoted(rows.written(row))})"
