"""The one wrapper around every kind of job."""

import errno
import logging
from collections.abc import Callable

from engine.errors import Cancelled, InputError
from webapp.jobs.attempt import Attempt
from webapp.jobs.models import GIVEN_UP

log = logging.getLogger(__name__)

Handler = Callable[[Attempt], None]
_handlers: dict[str, Handler] = {}
_undeterred: set[str] = set()


def handles(kind: str, despite_failures: bool = False) -> Callable[[Handler], Handler]:
    """Register, in an app's `tasks.py`, the function that does one kind of job.

    It writes its results inside `attempt.finishing()`, and raises `InputError` to fail. It is
    not called if a job that it waited for gave up, unless `despite_failures`.
    """

    def register(handler: Handler) -> Handler:
        _handlers[kind] = handler
        if despite_failures:
            _undeterred.add(kind)
        return handler

    return register


def perform(job_id: int) -> None:
    """Do a job, unless it is taken, over, or still waiting for another."""
    attempt = Attempt.claim(job_id)
    if attempt is None:
        return
    job = attempt.job
    missing = job.waits_for.filter(state__in=GIVEN_UP).first()
    if missing and job.kind not in _undeterred:
        attempt.fail(missing.why_missing())
        return
    log.info("%s: attempt %s begins", job, job.attempt)
    try:
        with attempt.beating():
            _handlers[job.kind](attempt)
    except Cancelled:
        log.info("%s was cancelled or taken over", job)
    except InputError as error:
        log.info("%s was refused: %s", job, error)
        attempt.fail(str(error))
    except Exception as error:
        log.exception("%s crashed", job)
        attempt.fail(_explain_crash(error, job_id))
    else:
        log.info("%s is done", job)


def _explain_crash(error: Exception, job_id: int) -> str:
    if isinstance(error, MemoryError):
        return "The machine ran out of memory. Close other programs, or try a smaller task."
    if isinstance(error, OSError) and error.errno == errno.ENOSPC:
        return "The disk that holds the data folder is full. Free some space and try again."
    return f"Seedwise hit an error of its own. Its log has the details, under job {job_id}."
