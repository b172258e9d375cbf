"""Evidence of what ended how often, written by triggers that Seedwise knows nothing of.

A job's own row could not show a double, since the second ending would overwrite the first.
"""

from collections import Counter
from dataclasses import dataclass

_OVER = "('done', 'failed', 'cancelled')"
_EVENTS = {
    "ending": ("jobs_job", "state", f"NEW.state IN {_OVER}", "NEW.id"),
    "result": ("campaigns_run", "result", "NEW.result IS NOT NULL", "NEW.job_id"),
    "report": ("datasets_version", "fingerprint", "NEW.fingerprint <> ''", "NEW.job_id"),
}


@dataclass(frozen=True)
class Audit:
    done: int
    failed: int
    lost: list[int]
    """Jobs that have not ended, are done with nothing written, or failed with no reason."""
    doubled: list[int]
    """Jobs that ended or wrote twice, or wrote and yet failed."""


class Ledger:
    """`query` runs SQL on the database and gives the rows."""

    def __init__(self, query, sqlite=False):
        self._query = query
        query("CREATE TABLE ledger (event text, job bigint)")
        for event, (table, column, condition, job) in _EVENTS.items():
            action = f"BEGIN INSERT INTO ledger VALUES ('{event}', {job});"
            if sqlite:
                action += " END"
            else:
                body = f"$$ {action} RETURN NULL; END $$"
                query(f"CREATE FUNCTION {event}() RETURNS trigger LANGUAGE plpgsql AS {body}")
                action = f"EXECUTE FUNCTION {event}()"
            query(
                f"CREATE TRIGGER {event} AFTER UPDATE OF {column} ON {table} "
                f"FOR EACH ROW WHEN ({condition}) {action}"
            )

    def is_quiet(self):
        return not self._query("SELECT 1 FROM jobs_job WHERE state IN ('queued', 'running')")

    def audit(self):
        events = self._query("SELECT event, job FROM ledger")
        endings = Counter(job for event, job in events if event == "ending")
        writes = Counter(job for event, job in events if event != "ending")
        jobs = self._query("SELECT id, state, error FROM jobs_job")
        states, lost, doubled = Counter(state for _, state, _ in jobs), [], []
        for job, state, error in jobs:
            if endings[job] > 1 or writes[job] > (state == "done"):
                doubled.append(job)
            elif not (endings[job] and (writes[job] if state == "done" else error)):
                lost.append(job)
        return Audit(states["done"], states["failed"], lost, doubled)
