"""Web server, workers and beat on PostgreSQL and Redis, each of them killed, paused or doubled."""

import os
import signal
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest
from redis import Redis as RedisClient

from tests.services import Cluster, Postgres, Redis, session, wait_for
from tests.survival.stage import ENDLESS, SLOW, STARS, WORKER_TIMEOUT, Stage, resumed_after
from webapp.celery import JOBS_QUEUE
from webapp.jobs.sweeper import MOST_LOSSES

UNTROUBLED = ("done", 1, 0)
RESCUED = ("done", 2, 1)


@pytest.fixture(scope="module")
def stage(tmp_path_factory):
    folder = tmp_path_factory.mktemp("survival")
    with Postgres(folder) as database, Redis(folder) as broker:
        places = {"DATABASE_URL": database.url, "REDIS_URL": broker.url}
        with Cluster(folder, SEEDWISE_WORKER_TIMEOUT=WORKER_TIMEOUT, **places) as cluster:
            yield Stage(database, broker, cluster)


def test_a_worker_killed_in_an_import_and_a_run(stage):
    with stage.gate():
        upload = stage.upload()
        stage.wait_at_gate()
        run = stage.run(stage.dense, **SLOW)
        stage.at_work(run)
        stage.replace_worker()

    assert stage.outcomes(upload, run) == [RESCUED, RESCUED]


def test_a_worker_that_is_stopped_hands_its_job_back(stage):
    with stage.gate():
        run = stage.run(stage.dense, **SLOW)
        stage.at_work(run)
        assert stage.worker.stop() == 0
    assert stage.job(run).state == "queued"
    stage.replace_worker()

    assert stage.outcomes(run) == [("done", 2, 0)]


def test_the_web_server_killed_in_an_upload(stage):
    cluster, before = stage.cluster, stage.team("GET", "datasets")["count"]
    head = (
        f"POST /api/v1/datasets HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: {2**25}\r\n"
        f"Authorization: Bearer {stage.team.token}\r\n"
        "Content-Type: multipart/form-data; boundary=cut\r\n\r\n--cut\r\n"
        'Content-Disposition: form-data; name="file"; filename="links.csv"\r\n\r\n'
    )
    with (
        ThreadPoolExecutor(1) as client,
        stage.gate(),
        socket.create_connection(("127.0.0.1", cluster.port)) as arriving,
    ):
        accepted = stage.upload()
        stage.wait_at_gate()
        arriving.sendall(head.encode() + b"ana,ben\n" * 2**20)
        with stage.locking("datasets_version"):  # Its dataset and job are made, but not committed.
            saving = client.submit(stage.team.upload, STARS)
            stage.wait_at_lock("datasets_version")
            cluster.web.kill()
        assert saving.exception()
    cluster.web = cluster.start("web")
    wait_for(cluster.is_healthy)

    assert stage.team("GET", "datasets")["count"] == before + 1
    assert stage.outcomes(accepted, stage.upload()) == [UNTROUBLED, UNTROUBLED]


def test_the_broker_hung_and_then_restarted_empty(stage):
    with stage.gate():
        jobs = [stage.upload() for _ in range(3)]
        stage.wait_at_gate(2)
        stage.broker.process.send(signal.SIGSTOP)
        jobs.append(stage.upload())
        stage.broker.stop()
        jobs.append(stage.upload())
        assert not stage.cluster.is_healthy()
    stage.broker.start()

    assert stage.outcomes(*jobs) == [UNTROUBLED] * 5
    wait_for(stage.cluster.is_healthy)


def test_the_database_away_for_longer_than_a_worker_is_waited_for(stage):
    def complaints():
        return stage.cluster.beat.output.count("sweep is put off")

    with stage.gate():
        writing = stage.upload()
        stage.wait_at_gate()
        working = stage.run(stage.dense, **SLOW)
        stage.at_work(working)
        stage.database.stop()
    try:
        api = stage.team.send("GET", "runs")
        with session() as browser:
            page = browser.get(stage.cluster.address, cookies={"seedwise_session": "a" * 32})
        wait_for(lambda: complaints() > 12)  # There are ten sweeps to a timeout.
    finally:
        stage.database.start()

    for answer in (api, page):
        assert (answer.status_code, answer.headers["Retry-After"]) == (503, "10")
        assert "cannot reach its database" in answer.text
    assert api.json()["errors"]
    (state, _, losses), worked = stage.outcomes(writing, working)
    assert (state, losses, worked) == ("done", 0, UNTROUBLED)
    assert stage.team.send("GET", "runs").ok


def test_a_message_delivered_many_times(stage):
    with RedisClient.from_url(stage.broker.url) as broker:
        with stage.gate():
            jobs = [stage.upload() for _ in range(2)]
            stage.wait_at_gate(2)
            jobs += [stage.upload(), stage.run(stage.stars)]
            message = wait_for(lambda: broker.lindex(JOBS_QUEUE, 0))
            broker.lpush(JOBS_QUEUE, *[message] * 10)
        wait_for(lambda: not broker.llen(JOBS_QUEUE))

    assert stage.outcomes(*jobs) == [UNTROUBLED] * 4


def test_two_beats_start_a_due_campaign_once(stage):
    ready = stage.cluster.folder / "second-beat"
    second = stage.cluster.start("beat", "--health-file", str(ready))
    campaign = stage.team("POST", "campaigns", json={"network": stage.stars, "k": 1, "prove": 0})
    stage.team("PUT", f"campaigns/{campaign['id']}/schedule", json={"every": "monthly"})
    second.wait_until(ready.exists)

    with stage.locking("campaigns_campaign"):  # Both see it due, and neither can act yet.
        stage.database.query("UPDATE campaigns_schedule SET next_run_at = now()")
        stage.wait_at_lock("campaigns_campaign", 2)
    wait_for(lambda: stage.team("GET", f"runs?campaign={campaign['id']}&state=done")["count"])
    assert second.stop() == 0

    stage.settle()
    assert stage.team("GET", f"runs?campaign={campaign['id']}")["count"] == 1


def test_a_worker_paused_at_work_and_in_a_transaction_and_then_resumed(stage):
    paused, before = stage.worker, len(stage.worker.output)
    with resumed_after(paused):
        with stage.gate():
            writing = stage.run(stage.stars)
            stage.wait_at_gate()
            working = stage.run(stage.dense, **SLOW)
            stage.at_work(working)
            paused.send(signal.SIGSTOP)
        stage.worker = stage.cluster.start("worker", "--jobs", "2")
        assert stage.outcomes(writing, working) == [RESCUED, RESCUED]
    for job in (writing, working):
        said = (f"job {job} (run) was cancelled or handed on", f"job {job} (run) lost the database")
        wait_for(lambda said=said: any(each in paused.output[before:] for each in said))
    assert paused.stop() == 0

    assert stage.outcomes(writing, working) == [RESCUED, RESCUED]


def test_a_job_that_kills_its_process_every_time_is_given_up_alone(stage):
    with stage.gate():
        neighbour = stage.upload()
        stage.wait_at_gate()
        poison = stage.run(stage.dense, **ENDLESS)
        for attempt in range(1, MOST_LOSSES + 1):
            # A child that freezes is as good as dead.
            blow = signal.SIGSTOP if attempt == 1 else signal.SIGKILL
            os.kill(stage.at_work(poison, attempt).process, blow)
        given_up = stage.wait_for_job(poison, lambda job: job.state == "failed")

    assert stage.outcomes(poison, neighbour) == [("failed", 5, 4), UNTROUBLED]
    assert "The worker stopped 5 times" in given_up.error
    assert f"job {poison} (run) lost its worker" in stage.worker.output  # before any sweep saw it


def test_one_team_s_queue_does_not_starve_another_s(stage):
    other = stage.cluster.team("Other")
    with stage.gate(), RedisClient.from_url(stage.broker.url) as broker:
        backlog = [stage.run(stage.stars) for _ in range(6)]
        stage.wait_at_gate(2)
        other.upload(STARS)
        assert broker.llen(JOBS_QUEUE) <= 2  # The web server and beat may call at the same moment.

    assert stage.outcomes(*backlog) == [UNTROUBLED] * 6
    latest = "SELECT id FROM jobs_job WHERE id >= %s ORDER BY started_at"
    starts = [job for (job,) in stage.database.query(latest, backlog[0])]
    assert starts.index(max(starts)) in (2, 3)  # Two places came free together.


def test_the_ledger_can_show_a_double_and_a_loss(stage):
    doubled, lost = stage.upload(), stage.upload()
    stage.settle()
    stage.database.query("UPDATE jobs_job SET state = 'done' WHERE id = %s", doubled)
    stage.database.query("DELETE FROM ledger WHERE job = %s AND event = 'report'", lost)
    audit = stage.ledger.audit()
    stage.database.query("DELETE FROM ledger WHERE job >= %s", doubled)
    for job in (doubled, lost):
        stage.database.query("INSERT INTO ledger VALUES ('ending', %s), ('report', %s)", job, job)

    assert (audit.doubled, audit.lost) == ([doubled], [lost])
