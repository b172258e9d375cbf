"""The one wrapper around every kind of job."""

import logging
from collections.abc import Callable

from engine.facade.basics import Cancelled, InputError
from webapp.files.errors import storage_trouble
from webapp.jobs import broker, fair_queue
from webapp.jobs.attempt import Attempt
from webapp.jobs.models import GIVEN_UP
from webapp.jobs.outage import is_outage
from webapp.logs import naming_job

log = logging.getLogger(__name__)

MOST_OUTAGES = 20
"""However long it lasts, an outage counts once. So many mean that the job itself causes them."""
_WHO_SETS_MEMORY = " The administrator sets the budget, with SEEDWISE_RUN_MEMORY."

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


def perform_next(worker: str | None = None) -> None:
    """Do the job whose turn it is, if there is one."""
    while job_id := fair_queue.next_job(worker):
        if attempt := Attempt.claim(job_id, worker):
            broker.wake_worker()  # There may be more.
            carry_out(attempt)
            return


def carry_out(attempt: Attempt) -> None:
    job = attempt.job
    log.info("%s: attempt %s begins", job, job.attempt)
    with naming_job(job.pk), attempt.beating():
        try:
            missing = job.waits_for.filter(state__in=GIVEN_UP).first()
            if missing and job.kind not in _undeterred:
                raise InputError(missing.why_missing())
            _handlers[job.kind](attempt)
        except Cancelled:
            log.info("%s was cancelled or handed on", job)
            broker.wake_worker()  # No job ended, which would have done so.
        except InputError as error:
            log.info("%s was refused: %s", job, error)
            attempt.fail(str(error) + _WHO_SETS_MEMORY * (error.field == "memory"))
        except Exception as error:
            if is_outage(error) and job.outages + 1 < MOST_OUTAGES:
                log.warning("%s lost the database, and will begin again: %s", job, error)
                attempt.begin_again()
            else:
                log.exception("%s crashed", job)
                attempt.fail(_explain_crash(error, job.pk))
        else:
            log.info("%s is done", job)


def _explain_crash(error: Exception, job_id: int) -> str:
    if isinstance(error, MemoryError):
        return "The machine ran out of memory. Close other programs, or try a smaller task."
    if trouble := storage_trouble(error):
        return str(trouble)
    if is_outage(error):
        return f"The database broke off this work {MOST_OUTAGES} times. Its log may say why."
    return f"Seedwise hit an error of its own. Its log has the details, under job {job_id}."
