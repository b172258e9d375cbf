"""Twenty clients ask for 200 runs while one of two workers is killed every few seconds.

It needs PostgreSQL, redis-server and the development requirements, and stays on loopback. It
fails if any work is lost or doubled, or fails other than by the kills, or on any server error.
"""

import random
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import requests

from benchmarks.measuring import heading, row
from tests.services import Api, Cluster, Postgres, Redis
from tests.survival.ledger import Ledger

TEAMS, CLIENTS, RUNS_EACH, UPLOADS_EACH = 4, 20, 10, 2
ACCOUNTS, LINKS = 60, 90
KILL_SECONDS = (0.5, 3.0)
"""How long a worker lives once it has taken a job. Starting it again takes a few more."""
POLL_SECONDS = 1.0
MOST_SECONDS = 900
_VARIABLES = {"SEEDWISE_WORKER_TIMEOUT": "10", "SEEDWISE_API_RATE": "100000"}


@dataclass
class Tally:
    """What the clients saw. They only append, which threads may do at once."""

    deadline: float
    accepted: list[str] = field(default_factory=list)
    ended: list[str] = field(default_factory=list)
    statuses: list[int] = field(default_factory=list)
    """0 stands for no answer."""
    seconds: list[float] = field(default_factory=list)


class Client:
    def __init__(self, api: Api, tally: Tally, number: int) -> None:
        self._api, self._tally, self._random = api, tally, random.Random(number)

    def work(self) -> None:
        for number in range(RUNS_EACH):
            if number % (RUNS_EACH // UPLOADS_EACH) == 0:
                network = self._upload()
            question = {"network": network, "k": 3, "prove": 0}
            campaign = self._ask("POST", "campaigns", json=question)["id"]
            run = self._ask("POST", "runs", json={"campaign": campaign})["id"]
            if self._await(f"runs/{run}") == "done":
                assert len(self._ask("GET", f"runs/{run}/result")["seeds"]) == 3

    def _upload(self) -> int:
        pairs = (self._random.sample(range(ACCOUNTS), 2) for _ in range(LINKS))
        content = "source,target\n" + "".join(f"n{u},n{v}\n" for u, v in pairs)
        form = {"files": {"file": ("links.csv", content)}, "data": {"kind": "network"}}
        dataset: int = self._ask("POST", "datasets", **form)["id"]
        self._await(f"datasets/{dataset}/versions/1")
        return dataset

    def _await(self, path: str) -> str:
        self._tally.accepted.append(path)
        while (state := self._ask("GET", path)["state"]) in ("queued", "running"):
            time.sleep(POLL_SECONDS)
        self._tally.ended.append(path)
        return str(state)

    def _ask(self, method: str, path: str, **options: Any) -> Any:
        started, status = time.monotonic(), 0
        if started > self._tally.deadline:
            raise TimeoutError(f"{MOST_SECONDS} s have passed")
        try:
            response: requests.Response = self._api.send(method, path, **options)
            status = response.status_code
        finally:
            self._tally.statuses.append(status)
            self._tally.seconds.append(time.monotonic() - started)
        response.raise_for_status()
        return response.json()


def keep_killing(cluster: Cluster, database: Postgres, over: threading.Event) -> int:
    """Kill the first worker each time that it is at work, and give the number of kills."""
    worker, chance, kills = cluster.workers[0], random.Random(0), 0
    has_worked = "SELECT 1 FROM jobs_job WHERE split_part(worker, ':', 2) = %s LIMIT 1"
    while not over.wait(0.3):
        if database.query(has_worked, str(worker.pid)):
            if over.wait(chance.uniform(*KILL_SECONDS)):
                break
            worker.kill()
            kills += worker.popen.returncode == -signal.SIGKILL
            worker = cluster.start("worker", "--jobs", "1")
    return kills


def soak(cluster: Cluster, database: Postgres) -> list[str]:
    """Print the figures, and give what went wrong."""
    ledger = Ledger(database.query)
    cluster.start_all(workers=2)
    teams = [cluster.team(f"Team {number}") for number in range(TEAMS)]
    started, over = time.monotonic(), threading.Event()
    tally = Tally(deadline=started + MOST_SECONDS)
    with ThreadPoolExecutor(CLIENTS + 1) as threads:
        killer = threads.submit(keep_killing, cluster, database, over)
        try:
            clients = [Client(teams[each % TEAMS], tally, each) for each in range(CLIENTS)]
            working = [threads.submit(client.work) for client in clients]
            faults = [repr(error) for each in working if (error := each.exception())]
        finally:
            over.set()
    seconds, audit = time.monotonic() - started, ledger.audit()
    [(retries, most)] = database.query("SELECT sum(attempt) - count(*), max(attempt) FROM jobs_job")
    [(given_up,)] = database.query("SELECT count(*) FROM jobs_job WHERE error ^@ 'The worker stop'")
    runs = sum(path.startswith("runs/") for path in tally.accepted)
    bad = {
        "Failed for another reason": audit.failed - given_up,
        "Lost": max(len(audit.lost), len(tally.accepted) - len(tally.ended)),
        "Doubled": len(audit.doubled) + max(audit.done + audit.failed - len(tally.accepted), 0),
        "Server errors": sum(status >= 500 or status == 0 for status in tally.statuses),
    }
    latencies = 1000 * np.percentile(tally.seconds, [50, 95, 99, 100])
    figures = {
        "Runs accepted": runs,
        "Uploads accepted": len(tally.accepted) - runs,
        "Done": audit.done,
        "Failed after five kills": given_up,
        **bad,
        "Kills": killer.result(),
        "Retries": retries,
        "Most attempts at one job": most,
        "Requests": len(tally.statuses),
        "Latency in ms: median, 95%, 99%, most": ", ".join(f"{each:.0f}" for each in latencies),
        "Seconds": round(seconds),
    }
    heading("Figure", "Value")
    for name, value in figures.items():
        row(name, value)
    if not retries:
        faults.append("No kill met a job, so nothing was shown.")
    return faults + [f"{name}: {count}" for name, count in bad.items() if count]


def main() -> None:
    with (
        TemporaryDirectory() as name,
        Postgres(Path(name)) as database,
        Redis(Path(name)) as broker,
    ):
        places = {"DATABASE_URL": database.url, "REDIS_URL": broker.url}
        with Cluster(Path(name), **places, **_VARIABLES) as cluster:
            if faults := soak(cluster, database):
                logs = [
                    each.output[-3000:] for each in cluster.processes if " ERROR " in each.output
                ]
                raise SystemExit("\n".join([*logs, *faults]))


if __name__ == "__main__":
    main()
