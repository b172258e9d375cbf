"""What the commands `web`, `worker` and `beat` share."""

from argparse import ArgumentParser
from pathlib import Path

from django.core.management import BaseCommand

from webapp.cli import checks
from webapp.cli.data_folder import own_scratch_until_exit


class ServiceCommand(BaseCommand):
    requires_system_checks: list[str] = []

    def prepare(self, *own: checks.Check) -> None:
        shared = (checks.secret, checks.folders, checks.migrated_database, checks.broker)
        checks.require(*shared, checks.storage, *own)
        own_scratch_until_exit()

    def say(self, text: str) -> None:
        self.stdout.write(text)
        self.stdout.flush()


def add_health_file(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--health-file",
        type=lambda text: Path(text).resolve(),
        metavar="FILE",
        help="a file to touch every few seconds while all is well, for a container's check",
    )
