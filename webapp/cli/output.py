"""How the file commands report: the answer on standard output, all else on standard error."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from tqdm import tqdm

from engine.facade.basics import InputError, Progress, load_notes
from engine.facade.results import doubts_in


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
        # A summary that is saved or piped must not lose the warning that it means little.
        doubts = [] if options["json"] else doubts_in(notes)
        for note in notes:
            if note not in doubts:
                self.stderr.write(printable(f"Note: {note}"), style_func=str)
        if options["json"]:
            lines = [json.dumps(answer)]
        else:
            lines = [*(f"Warning: {note}" for note in doubts), *self.summary(answer)]
            lines = [*map(printable, lines)]
        self.stdout.write("\n".join(lines))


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
