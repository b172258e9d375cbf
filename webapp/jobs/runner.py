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


def handles(kind: str) -> Callable[[Handler], Handler]:
    """Register, in an app's `tasks.py`, the function that does one kind of job.

    It writes its results inside `attempt.finishing()`, and raises `InputError` to fail.
    """

    def register(handler: Handler) -> Handler:
        _handlers[kind] = handler
        return handler

    return register


def perform(job_id: int) -> None:
    """Do a job, unless it is taken, over, or still waiting for another."""
    attempt = Attempt.claim(job_id)
    if attempt is None:
        return
    job = attempt.job
    if missing := job.waits_for.filter(state__in=GIVEN_UP).first():
        attempt.fail(f"{missing.title} did not finish. {missing.error or 'It was cancelled.'}")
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
