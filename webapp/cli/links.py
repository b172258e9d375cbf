"""What the commands that print a one-time link share."""

from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError
from django.db import DatabaseError

from webapp.teams.mail import absolute


class LinkCommand(BaseCommand):
    """Prints the link alone on standard output, so that a script can pass it on."""

    requires_system_checks: list[str] = []
    purpose: str

    def make_path(self, options: dict[str, Any]) -> str:
        raise NotImplementedError

    def handle(self, *arguments: Any, **options: Any) -> None:
        try:
            path = self.make_path(options)
        except DatabaseError as error:
            raise CommandError(
                f"Seedwise cannot use the database of {settings.DATA_FOLDER} ({error}). "
                "Start Seedwise first, and give this command the same SEEDWISE_HOME."
            ) from error
        self.stderr.write(f"This link {self.purpose}. It works once, for a day:", style_func=str)
        self.stdout.write(absolute(path))
