from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand

from engine.facade.basics import counted
from webapp.backups import archive, schema
from webapp.backups.failures import explained
from webapp.backups.restoring import restore
from webapp.cli import data_folder


class Command(BaseCommand):
    help = "Restore a backup into a Seedwise that is stopped and has no data."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path, help="the backup to restore")

    def handle(self, *, file: Path, **options: Any) -> None:
        with explained(f"{file} was not restored"), archive.verified(file) as (zipped, manifest):
            if not schema.are_known(manifest.migrations):
                raise archive.too_new()
            with data_folder.taken(settings.DATA_FOLDER):
                restore(zipped, manifest)
        files = counted(len(manifest.files), "file")
        self.stdout.write(
            f"Restored the database and {files} as of {manifest.made_at[:16]} UTC. "
            "Start Seedwise, and sign in again."
        )
