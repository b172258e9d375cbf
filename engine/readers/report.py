"""What a reader tells the user: its notes, the rows it skipped, and the row that stopped it."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.readers.tables.splitting import Mask, Rows
from engine.utils.errors import InputError
from engine.utils.wording import counted, listed, quoted

_EXAMPLES = 5
_MOST_LINES = 100

SKIP_ADVICE = "To leave such rows out, choose to skip bad rows."


@dataclass(frozen=True)
class Skipped:
    """Rows that were left out for one reason."""

    reason: str
    """Follows the word "rows", as in "without both accounts"."""
    count: int
    lines: list[int]
    """Of the first hundred."""


class Report:
    """Gathers notes over one pass through a file."""

    def __init__(self, skip_bad_rows: bool) -> None:
        self.skip_bad_rows = skip_bad_rows
        self.warnings: list[str] = []
        self._notes: list[str] = []
        self._counts: Counter[str] = Counter()
        self._lines: defaultdict[str, list[int]] = defaultdict(list)
        self._first_texts: dict[str, str] = {}

    def note(self, *notes: str) -> None:
        self._notes += [note for note in notes if note not in self._notes]

    def warn(self, *warnings: str) -> None:
        """Add notes that the user should not miss, since the answer may be wrong."""
        self.warnings += [warning for warning in warnings if warning not in self.warnings]
        self.note(*warnings)

    def mention(self, rows: Rows, which: Mask, sentence: str) -> None:
        """Count rows towards a note, in whose `sentence` {rows} stands for how many."""
        if len(found := np.flatnonzero(which)):
            self._counts[sentence] += len(found)
            self._first_texts.setdefault(sentence, rows.written(found[0]))
            lines = self._lines[sentence]
            lines += rows.lines[found[: _MOST_LINES - len(lines)]].tolist()

    def skip(self, rows: Rows, which: Mask, reason: str) -> None:
        """Report rows that are left out whatever the user chose."""
        self.mention(rows, which, f"Skipped {{rows}} {reason}")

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
            Skipped(sentence.removeprefix("Skipped {rows} "), count, self._lines[sentence])
            for sentence, count in self._counts.items()
            if sentence.startswith("Skipped {rows} ")
        ]

    @property
    def notes(self) -> list[str]:
        notes = list(self._notes)
        for sentence, count in self._counts.items():
            first, *others = self._lines[sentence][:_EXAMPLES]
            places = [f"{first} ({quoted(self._first_texts[sentence])})", *map(str, others)]
            notes.append(
                f"{sentence.replace('{rows}', counted(count, 'row'))}: "
                f"line{'s' * (count > 1)} {listed(places, count)}."
            )
        return notes


def place(rows: Rows, row: int) -> str:
    return f"Line {rows.lines[row]} ({quoted(rows.written(row))})"
