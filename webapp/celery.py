"""The Celery application. The database is the truth about a job; messages only wake a worker."""

import logging
from typing import Any

from celery import Celery, Task
from celery.exceptions import Ignore
from django.conf import settings

from webapp.jobs.outage import is_outage

log = logging.getLogger(__name__)

JOBS_QUEUE = "jobs"
UPKEEP_QUEUE = "upkeep"
"""Has a worker of its own, so that long runs cannot starve the sweeper."""
_UPKEEP_SECONDS = {
    "sweep": settings.HEARTBEAT_SECONDS,
    "tick": 5,
    "tend-rosters": 5,
    "tend-cards": 3,
    "send-mail": 3,
    "watch-data": 10,
    "clean-up": 900,
}


class Chore(Task):
    """Every task comes round again, so one that finds the database away has not crashed."""

    def __call__(self, *arguments: Any) -> None:
        try:
            self.run(*arguments)
        except Exception as error:
            if not is_outage(error):
                raise
            log.warning("The task %s is put off, as the database is away: %s", self.name, error)
            raise Ignore from error  # Nor has it succeeded.


app = Celery("seedwise", task_cls=Chore)
app.conf.update(
    # Left unset, Celery would try whatever broker listens on localhost.
    broker_url=settings.REDIS_URL or "memory://",
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_transport_options={"socket_timeout": 10, "socket_connect_timeout": 5},
    task_default_queue=JOBS_QUEUE,
    task_routes={name: {"queue": UPKEEP_QUEUE} for name in _UPKEEP_SECONDS},
    task_ignore_result=True,
    task_publish_retry=False,  # the sweeper sends again
    worker_prefetch_multiplier=1,
    worker_disable_prefetch=True,  # a busy worker must leave a message to a free one
    worker_hijack_root_logger=False,
    worker_enable_remote_control=False,
    worker_max_memory_per_child=2**20,  # KiB; hands back the memory that a large run took
    beat_schedule={
        name: {"task": name, "schedule": seconds, "options": {"expires": seconds}}
        for name, seconds in _UPKEEP_SECONDS.items()
    },
)
app.autodiscover_tasks()
