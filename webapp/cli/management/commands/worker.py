from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from webapp.cli import services
from webapp.cli.workers import JOBS_AT_ONCE, do_jobs


class Command(services.ServiceCommand):
    help = "Read uploads and run campaigns. Any number of workers may run, on any machines."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--jobs", type=int, default=JOBS_AT_ONCE, help=f"jobs at a time ({JOBS_AT_ONCE})"
        )
        services.add_health_file(parser)

    def handle(self, *, jobs: int, health_file: Path | None, **options: Any) -> None:
        if jobs < 1:
            raise CommandError(f"--jobs is {jobs}, but it must be 1 or more.")
        self.prepare()
        self.say("The worker is starting.")
        do_jobs(jobs, health_file)
