"""The services that the tests share and mistreat, and the work that they give them."""

import signal
from contextlib import contextmanager
from itertools import permutations

import psycopg
from psycopg.rows import namedtuple_row

from tests.services import wait_for
from tests.survival.ledger import Ledger

WORKER_TIMEOUT = "4"
STARS = "source,target\nana,ben\nana,cam\nana,dee\neve,fay\n"
DENSE = "".join(f"n{u},n{v}\n" for u, v in permutations(range(50), 2)) + "x,y\n"
SLOW = {"probabilities": "constant:0.9"}
"""On the dense network, a run of a second or two."""
ENDLESS = SLOW | {"epsilon": 0.005}

_GATE = """
CREATE FUNCTION gate() RETURNS trigger LANGUAGE plpgsql SET lock_timeout = 0
    AS $$ BEGIN PERFORM pg_advisory_xact_lock_shared(1); RETURN NULL; END $$;
CREATE TRIGGER gate AFTER UPDATE OF result ON campaigns_run EXECUTE FUNCTION gate();
CREATE TRIGGER gate AFTER INSERT ON datasets_storednetwork EXECUTE FUNCTION gate();
"""


class Stage:
    """Between tests, one worker with two places is up, and nothing is under way."""

    def __init__(self, database, broker, cluster):
        self.database, self.broker, self.cluster = database, broker, cluster
        self.ledger = Ledger(database.query)
        database.query(_GATE)
        cluster.start_all(jobs=2)
        (self.worker,) = cluster.workers
        self.team = cluster.team()
        self.stars, self.dense = self.team.upload(STARS), self.team.upload(DENSE)
        self.settle()

    def replace_worker(self):
        self.worker.kill()
        self.worker = self.cluster.start("worker", "--jobs", "2")

    def run(self, network, team=None, **settings):
        """Start a run, and give the id of its job."""
        run = (team or self.team).run(network, **settings)
        return self.database.query("SELECT job_id FROM campaigns_run WHERE id = %s", run)[0][0]

    def upload(self):
        sql = "SELECT job_id FROM datasets_version WHERE dataset_id = %s"
        return self.database.query(sql, self.team.upload(STARS))[0][0]

    def job(self, job_id):
        with psycopg.connect(self.database.url, row_factory=namedtuple_row) as connection:
            return connection.execute("SELECT * FROM jobs_job WHERE id = %s", [job_id]).fetchone()

    def wait_for_job(self, job_id, condition):
        return wait_for(lambda: condition(job := self.job(job_id)) and job)

    def at_work(self, job_id, attempt=1):
        return self.wait_for_job(
            job_id, lambda job: job.attempt == attempt and job.stage != "Starting"
        )

    @contextmanager
    def gate(self):
        """Hold each job that comes to write a network or a result, inside its transaction."""
        with psycopg.connect(self.database.url, autocommit=True) as connection:
            connection.execute("SELECT pg_advisory_lock(1)")
            yield

    def wait_at_gate(self, jobs=1):
        self._wait_for_blocked("locktype = 'advisory'", jobs)

    @contextmanager
    def locking(self, table):
        """Let a table be read, but neither changed nor locked."""
        with psycopg.connect(self.database.url) as connection:
            connection.execute(f"LOCK TABLE {table} IN EXCLUSIVE MODE")
            yield

    def wait_at_lock(self, table, clients=1):
        self._wait_for_blocked(f"relation = '{table}'::regclass", clients)

    def _wait_for_blocked(self, lock, clients):
        blocked = f"SELECT 1 FROM pg_locks WHERE {lock} AND NOT granted"
        wait_for(lambda: len(self.database.query(blocked)) >= clients)

    def settle(self):
        """Check that all work so far has ended exactly once. A hang fails the wait."""
        wait_for(self.ledger.is_quiet)
        audit = self.ledger.audit()
        assert (audit.lost, audit.doubled) == ([], [])

    def outcomes(self, *job_ids):
        """Once all is settled, the state, attempts and losses of each job."""
        self.settle()
        return [(job.state, job.attempt, job.losses) for job in map(self.job, job_ids)]


@contextmanager
def resumed_after(process):
    try:
        yield
    finally:
        process.send(signal.SIGCONT)
