"""What the commands `web`, `worker` and `beat` share."""

import os
from argparse import ArgumentParser
from contextlib import suppress
from pathlib import Path
from typing import Any

from celery import bootsteps
from django.core.management import BaseCommand

from webapp.celery import app
from webapp.cli import checks
from webapp.cli.programs import SOURCE_FOLDER

HEALTH_SECONDS = 5


class ServiceCommand(BaseCommand):
    requires_system_checks: list[str] = []

    def check_start(self, *own: checks.Check) -> None:
        shared = (checks.secret, checks.folders, checks.migrated_database, checks.broker)
        checks.require(*shared, checks.storage, *own)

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


def touch(health_file: Path) -> None:
    with suppress(OSError):  # A full disk should fail the check, not stop the service.
        health_file.touch()


def touch_while_consuming(health_file: Path) -> None:
    class Health(bootsteps.StartStopStep):
        requires = ["celery.worker.consumer.tasks:Tasks"]
        timer: Any = None

        def start(self, consumer: Any) -> None:
            touch(health_file)
            self.timer = consumer.timer.call_repeatedly(HEALTH_SECONDS, touch, [health_file])

        def stop(self, consumer: Any) -> None:
            if self.timer:
                self.timer.cancel()

    app.steps["consumer"].add(Health)


def consume(queue: str, *options: str) -> None:
    """Be a Celery worker on one queue until a signal ends it."""
    # Celery imports from the current folder, which may hold some other `engine` or `webapp`.
    os.chdir(SOURCE_FOLDER)
    os.environ["CELERY_SKIP_CHECKS"] = "1"
    alone = ["--without-mingle", "--without-gossip", "--without-heartbeat"]
    app.start(
        ["--quiet", "worker", f"--queues={queue}", f"--hostname={queue}@%h", *alone, *options]
    )
