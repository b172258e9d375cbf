"""The two kinds of Celery worker. As a program, this is one of them for `start`."""

import logging
import os
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from celery import beat, bootsteps, signals

from webapp.celery import JOBS_QUEUE, UPKEEP_QUEUE, app
from webapp.cli.programs import SOURCE_FOLDER

log = logging.getLogger("webapp.cli.workers")

JOBS_AT_ONCE = 2
"""A run already uses every core; the second place lets an upload be read meanwhile."""
HEALTH_SECONDS = 5


def do_jobs(at_once: int = JOBS_AT_ONCE, health_file: Path | None = None) -> None:
    class Health(bootsteps.StartStopStep):
        """Runs only while the worker is connected to the broker."""

        requires = ["celery.worker.consumer.tasks:Tasks"]
        timer: Any = None

        def start(self, consumer: Any) -> None:
            _touch(health_file)
            self.timer = consumer.timer.call_repeatedly(HEALTH_SECONDS, _touch, [health_file])

        def stop(self, consumer: Any) -> None:
            if self.timer:
                self.timer.cancel()

    app.steps["consumer"].add(Health)
    _consume(JOBS_QUEUE, f"--concurrency={at_once}")


def do_upkeep(health_file: Path | None = None) -> None:
    # A finished task shows that the scheduler, the broker and this worker all work.
    signals.task_success.connect(lambda **_: _touch(health_file), weak=False)
    # A thread, since Celery's own --beat is a process that outlives a killed parent.
    scheduler = threading.Thread(target=_schedule, daemon=True)
    signals.worker_ready.connect(lambda **_: scheduler.start(), weak=False)
    _consume(UPKEEP_QUEUE, "--pool=solo")


def _schedule() -> None:
    try:
        # The schedule is fixed, so it needs no file that a crash could damage.
        beat.Service(app, scheduler_cls=beat.Scheduler).start()
    except Exception:
        log.exception("The scheduler failed")
        os._exit(1)  # To be restarted, rather than to look alive and schedule nothing.


def _consume(queue: str, pool: str) -> None:
    # Celery imports from the current folder, which may hold some other `engine` or `webapp`.
    os.chdir(SOURCE_FOLDER)
    os.environ["CELERY_SKIP_CHECKS"] = "1"
    alone = ["--without-mingle", "--without-gossip", "--without-heartbeat"]
    app.start(["--quiet", "worker", f"--queues={queue}", f"--hostname={queue}@%h", pool, *alone])


def _touch(health_file: Path | None) -> None:
    if health_file:
        with suppress(OSError):  # A full disk should fail the check, not stop the service.
            health_file.touch()


if __name__ == "__main__":
    if sys.argv[1] == JOBS_QUEUE:
        do_jobs()
    else:
        do_upkeep()
