"""The Celery application. The database is the truth about a job; messages only carry its id."""

from celery import Celery
from django.conf import settings

JOBS_QUEUE = "jobs"
UPKEEP_QUEUE = "upkeep"
"""Has a worker of its own, so that long runs cannot starve the sweeper."""

app = Celery("seedwise")
app.conf.update(
    # Left unset, Celery would try whatever broker listens on localhost.
    broker_url=settings.REDIS_URL or "memory://",
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    task_default_queue=JOBS_QUEUE,
    task_routes={
        name: {"queue": UPKEEP_QUEUE} for name in ("sweep", "tick", "watch-data", "clean-up")
    },
    task_ignore_result=True,
    task_publish_retry=False,  # a page must not wait for the broker; the sweeper sends again
    worker_prefetch_multiplier=1,
    worker_hijack_root_logger=False,
    worker_enable_remote_control=False,
    worker_max_memory_per_child=2**20,  # KiB; hands back the memory that a large run took
    beat_schedule={
        "tick": {"task": "tick", "schedule": 5, "options": {"expires": 5}},
        "watch-data": {"task": "watch-data", "schedule": 10, "options": {"expires": 10}},
        "clean-up": {"task": "clean-up", "schedule": 900, "options": {"expires": 900}},
        "sweep": {"task": "sweep", "schedule": 15, "options": {"expires": 15}},
    },
)
app.autodiscover_tasks()
