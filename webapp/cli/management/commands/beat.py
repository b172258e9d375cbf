import logging
import os
import threading
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from celery import beat, signals

from webapp.celery import UPKEEP_QUEUE, app
from webapp.cli import checks, services

log = logging.getLogger(__name__)


class Command(services.ServiceCommand):
    help = "Start due campaigns, watch the inbox and rescue lost jobs. One is enough."

    def add_arguments(self, parser: ArgumentParser) -> None:
        services.add_health_file(parser)

    def handle(self, *, health_file: Path | None, **options: Any) -> None:
        self.check_start(checks.inbox)
        if health_file:
            # A finished task shows that the scheduler, the broker and the database all work.
            signals.task_success.connect(lambda **_: services.touch(health_file), weak=False)
        # A thread, since Celery's own --beat is a process that outlives a killed parent.
        scheduler = threading.Thread(target=_schedule, daemon=True)
        signals.worker_ready.connect(lambda **_: scheduler.start(), weak=False)
        self.say("The scheduler is starting.")
        services.consume(UPKEEP_QUEUE, "--pool=solo")


def _schedule() -> None:
    try:
        # The schedule is fixed, so it needs no file that a crash could damage.
        beat.Service(app, scheduler_cls=beat.Scheduler).start()
    except Exception:
        log.exception("The scheduler failed")
        os._exit(1)  # To be restarted, rather than to look alive and schedule nothing.
