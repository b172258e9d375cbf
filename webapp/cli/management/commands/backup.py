from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand

from engine.facade.basics import counted
from webapp.backups.failures import explained
from webapp.backups.saving import back_up


class Command(BaseCommand):
    help = "Write all teams' data to one file. Seedwise can keep running."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path, help="the backup to make")

    def handle(self, *, file: Path, **options: Any) -> None:
        with explained(f"No backup was written to {file}"):
            saved = back_up(file)
        for name in saved.unsound:
            self.stderr.write(f"The stored file {name} was already gone or damaged.")
        self.stdout.write(f"Backed up the database and {counted(saved.files, 'file')} to {file}")
