import logging
import os
import re
import subprocess
import sys
import tempfile
import threading

import pytest
from django.conf import settings as django_settings
from django.core.management import CommandError
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from tests.services import MANAGE, clean_environment, free_port
from webapp import environment
from webapp.cli import checks
from webapp.cli.data_folder import own_scratch
from webapp.logs import JobFilter, naming_job

SECRET = "abcdefgh" * 8
READERS = {
    "DATABASE_URL": lambda given: environment.database(given, None),
    "REDIS_URL": environment.broker_url,
    "SEEDWISE_TRUSTED_PROXY": environment.trusted_proxy,
    "SEEDWISE_RUN_MEMORY": lambda given: environment.size(given, "SEEDWISE_RUN_MEMORY"),
    "COUNT": lambda given: environment.whole_number(given, "COUNT", 600),
}


def manage(home, *arguments, **variables):
    variables = clean_environment() | {"SEEDWISE_HOME": str(home)} | variables
    command = [sys.executable, MANAGE, *arguments]
    return subprocess.run(command, env=variables, capture_output=True, text=True, timeout=180)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "postgres:///seedwise"),
        ("DATABASE_URL", "postgres://ana:hush@db.test"),
        ("DATABASE_URL", "postgres://ana:hush/hush@db.test/seedwise"),
        ("DATABASE_URL", "mysql://ana:hush@db.test/seedwise"),
        ("DATABASE_URL", "db.test"),
        ("REDIS_URL", "redis://"),
        ("REDIS_URL", "redis://:hush@:6379/0"),
        ("REDIS_URL", "redis://broker.test:port"),
        ("REDIS_URL", "redis://broker.test/jobs"),
        ("REDIS_URL", "amqp://broker.test"),
        ("SEEDWISE_TRUSTED_PROXY", "proxy.test"),
        ("SEEDWISE_RUN_MEMORY", "plenty"),
        ("SEEDWISE_RUN_MEMORY", "0GB"),
        ("COUNT", "0"),
        ("COUNT", "1e3"),
    ],
)
def test_a_bad_value_is_named_and_no_password_is_repeated(name, value):
    with pytest.raises(SystemExit, match=f"^{name} ") as refusal:
        READERS[name]({name: value})
    assert "hush" not in str(refusal.value)


def test_good_values():
    url = "postgresql://ana:a%2Fb@db.test:6543/plans?sslmode=require&connect_timeout=3"
    database = environment.database({"DATABASE_URL": url}, None)

    assert (database["HOST"], database["PORT"], database["PASSWORD"]) == ("db.test", 6543, "a/b")
    assert database["OPTIONS"].items() >= {"sslmode": "require", "connect_timeout": 3}.items()
    assert environment.broker_url({"REDIS_URL": "rediss://b.test"}).endswith("cert_reqs=required")
    assert environment.size({"SIZE": "4GB"}, "SIZE", "1GB") == 4 * 10**9
    assert (environment.size({}, "SIZE"), environment.size({}, "SIZE", "0.5GB")) == (0, 5 * 10**8)


def test_the_deployment_check_of_django_is_clean(tmp_path):
    variables = {"SEEDWISE_SECRET_KEY": SECRET, "SEEDWISE_URL": "https://seedwise.test"}

    done = manage(tmp_path, "check", "--deploy", "--fail-level=WARNING", **variables)

    assert "no issues (0 silenced)" in done.stdout, done.stderr


@pytest.mark.parametrize("service", ["web", "worker", "beat"])
def test_a_service_lists_all_that_it_lacks(service, tmp_path):
    done = manage(tmp_path, service)

    assert done.returncode == 1
    for mend in ("Set SEEDWISE_SECRET_KEY", "Set REDIS_URL", "seedwise migrate"):
        assert mend in done.stderr
    assert "Traceback" not in done.stderr


def test_servers_that_are_away_and_folders_that_are_wrong(tmp_path):
    (tmp_path / "file").touch()
    variables = {
        "DATABASE_URL": f"postgres://ana:hush@127.0.0.1:{free_port()}/seedwise",
        "REDIS_URL": f"redis://:hush@127.0.0.1:{free_port()}/0",
        "SEEDWISE_INBOX": str(tmp_path / "absent"),
    }

    said = manage(tmp_path / "file", "beat", SEEDWISE_SECRET_KEY=SECRET, **variables).stderr

    for mend in (*variables, "Set SEEDWISE_HOME", "could not be stored"):
        assert mend in said
    assert "hush" not in said
    assert "Traceback" not in said


def test_https_needs_a_proxy(settings):
    settings.PUBLIC_URL, settings.TRUSTED_PROXY = "https://seedwise.test", ""

    with pytest.raises(CommandError, match="Set SEEDWISE_TRUSTED_PROXY"):
        checks.require(checks.proxy)


def test_the_database_of_a_newer_release_or_another_program_is_refused(db):
    recorder = MigrationRecorder(connection)
    assert not list(checks.migrated_database())

    recorder.record_applied("teams", "9999_later")
    assert "A newer Seedwise" in next(checks.database())

    recorder.record_unapplied("teams", "0001_initial")
    assert "another program's tables" in next(checks.database())


def test_the_scratch_of_a_killed_service_goes_and_that_of_a_living_one_stays(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    killed = tmp_path / "seedwise-scratch-killed"
    killed.mkdir()
    (killed / "held").touch()

    with own_scratch():
        living, tempfile.tempdir = tempfile.gettempdir(), str(tmp_path)
        with own_scratch():
            assert set(map(str, tmp_path.iterdir())) == {living, os.environ["TMPDIR"]}

    assert not list(tmp_path.iterdir())


def test_every_line_of_a_job_names_it(caplog):
    caplog.handler.addFilter(JobFilter())
    caplog.handler.setFormatter(
        logging.Formatter(django_settings.LOGGING["formatters"]["plain"]["format"])
    )
    log = logging.getLogger("library")

    with naming_job(7):
        thread = threading.Thread(target=log.warning, args=["during"])
        thread.start()
        thread.join()
    log.warning("after")

    assert "library [job 7]: during" in caplog.text
    assert "library: after" in caplog.text


def test_the_page_of_settings_lists_every_variable():
    root, name = MANAGE.parent, r"\bSEEDWISE_[A-Z_]+"
    sources = [*(root / "webapp").rglob("*.py"), root / "docker-compose.yml"]
    used = {found for source in sources for found in re.findall(name, source.read_text())}

    assert used == set(re.findall(name, (root / "docs/administrator/settings.md").read_text()))
