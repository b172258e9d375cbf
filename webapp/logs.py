"""What every line of the log has, which is its job, and what none may have."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager

_SECRET = re.compile(r"(/(?:shared|join|reset-password)/)[0-9a-f]{16,}", re.IGNORECASE)


def without_secrets(text: str) -> str:
    return _SECRET.sub(r"\1[hidden]", text)


class WithoutSecrets(logging.Formatter):
    """Django and the web server name the path of a request that failed, and a link's is secret."""

    def format(self, record: logging.LogRecord) -> str:
        return without_secrets(super().format(record))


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
