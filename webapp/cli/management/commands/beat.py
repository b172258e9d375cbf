from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from webapp.cli import checks, services
from webapp.cli.workers import do_upkeep


class Command(services.ServiceCommand):
    help = "Start due campaigns, watch the inbox, send mail and rescue lost jobs. One is enough."

    def add_arguments(self, parser: ArgumentParser) -> None:
        services.add_health_file(parser)

    def handle(self, *, health_file: Path | None, **options: Any) -> None:
        self.prepare(checks.inbox)
        self.say("The scheduler is starting.")
        do_upkeep(health_file)
