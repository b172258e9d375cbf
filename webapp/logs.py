"""Naming the job in every line that is logged while it runs."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager


class JobFilter(logging.Filter):
    """Gives each record a `job` field for the format to show."""

    # A process does one job at a time, and a context variable would miss the job's other threads.
    label = ""

    def filter(self, record: logging.LogRecord) -> bool:
        record.job = self.label
        return True


@contextmanager
def naming_job(job_id: int) -> Iterator[None]:
    JobFilter.label = f" [job {job_id}]"
    try:
        yield
    finally:
        JobFilter.label = ""
