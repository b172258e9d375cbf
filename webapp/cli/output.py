"""How the file commands report: the answer on standard output, all else on standard error."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from tqdm import tqdm

from engine.facade.basics import InputError, Note, Progress, load_notes
from engine.facade.results import NAMES_SAID, doubts_in, unknown_in, with_nearest

_MOST_LINES = 1000


class FileCommand(BaseCommand):
    """A command that works on files alone, with no database, broker or server."""

    requires_system_checks: list[str] = []
    suppressed_base_arguments = {
        *("--version", "--verbosity", "--settings", "--pythonpath"),
        *("--traceback", "--no-color", "--force-color"),
    }

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--json", action="store_true", help="print one JSON object")

    def work(self, options: dict[str, Any], progress: Progress) -> dict[str, Any]:
        """Return the JSON object, which has `notes`."""
        raise NotImplementedError

    def summary(self, answer: dict[str, Any]) -> list[str]:
        raise NotImplementedError

    def handle(self, *arguments: Any, **options: Any) -> None:
        try:
            with _progress_bar() as progress:
                answer = self.work(options, progress)
        except InputError as error:
            raise CommandError(printable(str(error))) from error
        except KeyboardInterrupt:
            raise CommandError("Interrupted.", returncode=130) from None
        notes = load_notes(answer)
        for line in _asides(notes, with_doubts=options["json"]):
            self.stderr.write(printable(line), style_func=str)
        if options["json"]:
            lines = [json.dumps(answer)]
        else:
            # A summary that is saved or piped must not lose the warnings that it may mislead.
            warnings = doubts_in(notes) + unknown_in(notes)
            lines = [*(f"Warning: {note}" for note in warnings), *self.summary(answer)]
            lines = [*map(printable, lines)]
        self.stdout.write("\n".join(lines))


def _asides(notes: list[Note], with_doubts: bool) -> Iterator[str]:
    """The notes, and under one that gives only a few of its unknown names, all of them."""
    doubts = [] if with_doubts else doubts_in(notes)
    for note in notes:
        if note not in doubts:
            yield f"Note: {note}"
        if len(names := note.values.get("unknown", [])) > NAMES_SAID:
            yield from (f"  {with_nearest(n, note.values['nearest'])}" for n in names[:_MOST_LINES])
            if len(names) > _MOST_LINES:
                yield "  The rest are in the output of --json, under coded_notes."


@contextmanager
def _progress_bar() -> Iterator[Progress]:
    layout = "{desc} {percentage:3.0f}% |{bar}|"
    # disable=None shows the bar on a terminal only.
    with tqdm(total=1, bar_format=layout, leave=False, disable=None, miniters=0) as bar:

        def show(stage: str, done: float | None) -> None:
            if not bar.disable:
                bar.set_description_str(stage, refresh=False)
                bar.update((done or 0) - bar.n)

        yield show


def printable(text: str) -> str:
    """Keep control characters in users' text from steering the terminal."""
    return "".join(" " if c < " " or "\x7f" <= c <= "\x9f" else c for c in text)


def table(header: Sequence[str], rows: Sequence[Sequence[str]], left: set[int]) -> list[str]:
    """Align columns to the right, except those in `left`."""
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    return [
        "  ".join(
            cell.ljust(width) if column in left else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in [header, *rows]
    ]
