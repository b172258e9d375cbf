"""Real services that have only PostgreSQL, Redis and a bucket in common."""

import json
import sqlite3
from contextlib import closing

from tests.releases import RELEASES
from tests.services import Api, Cluster, Postgres, Redis
from tests.storage.homes import Home
from tests.storage.test_backup import files_in, tables_in
from tests.webapp.member import STARS


def test_from_a_backup_to_an_upload_a_result_and_back_into_a_folder(bucket, tmp_path):
    release, backup = RELEASES[-1], tmp_path / "backup.zip"
    facts = json.loads((release / "facts.json").read_text())
    with Postgres(tmp_path) as database, Redis(tmp_path) as broker:
        shared = bucket.variables | {"DATABASE_URL": database.url, "REDIS_URL": broker.url}
        operator, worker_home = Home(tmp_path / "operator", **shared), tmp_path / "worker"
        with Cluster(tmp_path, **shared) as cluster:
            operator.manage("restore", release / "backup.zip")
            assert bucket.names() == sorted(files_in(release / "backup.zip"))

            web = cluster.start("web")
            # Every file is larger than its cache.
            own = {"SEEDWISE_HOME": str(worker_home), "SEEDWISE_CACHE_SIZE": "0.00001MB"}
            worker = cluster.start("worker", "--jobs", "1", **own)
            web.wait_until(lambda: cluster.is_healthy() or not worker.alive)
            assert worker.alive, worker.output
            team = Api(cluster.address, facts["token"])
            assert round(team.ended(f"runs/{facts['waiting_run']}")["reach"]) == 20
            assert team.ended(f"runs/{team.run(team.upload(STARS))}")["reach"] == 4

            operator.manage("backup", backup)
            assert "Seedwise is running" in operator.refusal("restore", backup)
    assert not list(tmp_path.glob("*/files"))
    assert (worker_home / "cache" / "copies").is_dir()
    assert sorted(files_in(backup)) == bucket.names()

    before, after = tables_in(release / "backup.zip"), tables_in(backup)
    for table in ("teams.user", "datasets.upload", "datasets.version"):
        for old, new in zip(before[table], after[table], strict=False):
            assert old.items() <= new.items()
    assert len(after["datasets.version"]) == len(before["datasets.version"]) + 1

    Home(again := tmp_path / "again").manage("restore", backup)
    assert all((again / "files" / name).is_file() for name in files_in(backup))
    with closing(sqlite3.connect(again / "seedwise.sqlite3")) as restored:
        rows = restored.execute("SELECT result FROM campaigns_run ORDER BY id").fetchall()
    results = [json.loads(result) for (result,) in rows]
    assert results == [run["result"] for run in after["campaigns.run"]]
    assert results[-1]["seeds"] == ["ana"]
