"""Real PostgreSQL, Redis and Seedwise services, as plain processes on loopback.

Each is a context manager that leaves no process behind:

    with Postgres(folder) as database, Redis(folder) as broker:
        with Cluster(folder, DATABASE_URL=database.url, REDIS_URL=broker.url) as cluster:
            cluster.start_all(workers=2)
            team = cluster.team()
"""

import os
import pwd
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psycopg
import redis
import requests

from tests.prerequisites import missing

MANAGE = Path(__file__).resolve().parent.parent / "manage.py"
PATIENCE = 180
"""Seconds after which a wait counts as a hang."""
PASSWORD = "tall green tea"

_ADD_TEAM = """
from webapp.teams.tokens import create_token
user = User(email={email!r})
user.set_password({password!r})
user.save()
team = Team.objects.create(name={name!r})
print(create_token(Membership.objects.create(team=team, user=user, role="owner"), "tests"))
"""


def wait_for(condition, patience=PATIENCE):
    deadline = time.monotonic() + patience
    while True:
        asked = time.monotonic()
        if value := condition():
            return value
        assert asked < deadline, "it never happened"
        # A costly question is asked less often, lest it slow down what it waits for.
        time.sleep(min(0.1 + 2 * (time.monotonic() - asked), 1))


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def clean_environment():
    """This process's variables, without any that would lead Seedwise to someone's real data."""
    ours = ("SEEDWISE_", "DATABASE_URL", "REDIS_URL", "AWS_", "PG")
    return {name: value for name, value in os.environ.items() if not name.startswith(ours)}


class Process:
    """A program in a process group of its own, so that a signal reaches its children too."""

    def __init__(self, command, log, **options):
        self.log = log
        with log.open("ab") as output:
            self.popen = subprocess.Popen(
                command, stdout=output, stderr=output, process_group=0, **options
            )
        self.pid = self.popen.pid

    @property
    def output(self):
        return self.log.read_text(errors="replace")

    @property
    def alive(self):
        return self.popen.poll() is None

    def wait_until(self, condition, patience=PATIENCE):
        def met():
            assert self.alive, self.output
            return condition()

        return wait_for(met, patience)

    def send(self, number):
        with suppress(ProcessLookupError):
            os.killpg(self.pid, number)

    def stop(self, number=signal.SIGTERM):
        """Ask the main process to end, as a container engine does, and give its exit status."""
        self.popen.send_signal(number)
        return self.popen.wait(PATIENCE)

    def kill(self):
        if self.popen.returncode is None:  # Once reaped, its id may be another's.
            self.send(signal.SIGKILL)
            self.popen.wait(PATIENCE)


class _Server:
    process = None

    def __enter__(self):
        return self.start()

    def __exit__(self, *error):
        self.stop()


class Postgres(_Server):
    """An empty database. It keeps its data and its port from one `start` to the next."""

    def __init__(self, folder, name="seedwise", user="seedwise", password="secret"):
        self._programs = _postgres_programs()
        self._log = folder / "postgres.log"
        self._name, self._user, self._password = name, user, password
        self.port = free_port()
        self.url = f"postgres://{user}:{password}@127.0.0.1:{self.port}/{name}"
        self._as = {}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root.
            nobody = pwd.getpwnam("nobody")
            self._as = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
        # Not under `folder`, which that other user may not enter.
        self._home = tempfile.TemporaryDirectory(prefix="seedwise-postgres-", dir="/tmp")
        self._data = Path(self._home.name, "data")
        if self._as:
            os.chown(self._home.name, self._as["user"], self._as["group"])

    def start(self):
        if not self._data.exists():
            self._create()
        options = {"listen_addresses": "127.0.0.1", "unix_socket_directories": "", "fsync": "off"}
        command = [self._programs / "postgres", "-D", self._data, "-p", str(self.port)]
        command += [f"--{name}={value}" for name, value in options.items()]
        self.process = Process(command, self._log, cwd="/", env=clean_environment(), **self._as)
        self.process.wait_until(self._answers)
        return self

    def stop(self):
        if self.process:
            self.process.stop(signal.SIGINT)  # Does not wait for clients to leave.

    def __exit__(self, *error):
        self.stop()
        self._home.cleanup()

    def query(self, sql, *values):
        with psycopg.connect(self.url, autocommit=True) as connection:
            cursor = connection.execute(sql, values or None)
            return cursor.fetchall() if cursor.description else None

    def _create(self):
        password = Path(self._home.name, "password")
        password.write_text(self._password)
        password.chmod(0o644)
        options = ["--no-sync", "--encoding=UTF8", "--no-locale", "--auth=scram-sha-256"]
        if "--icu-locale" in self._run("initdb", "--help"):
            # Sort text by language, as most servers do and SQLite does not.
            options += ["--locale-provider=icu", "--icu-locale=en-US"]
        self._run("initdb", "-U", self._user, f"--pwfile={password}", *options)
        self._run("postgres", "--single", "-F", script=f"CREATE DATABASE {self._name}")

    def _run(self, program, *options, script=None):
        command = [self._programs / program, *options, "-D", self._data]
        command += ["postgres"] if script else []
        done = subprocess.run(
            command, input=script, text=True, capture_output=True, cwd="/", **self._as
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    def _answers(self):
        with suppress(psycopg.OperationalError):
            return self.query("SELECT 1")


def _postgres_programs():
    on_path = shutil.which("initdb")
    found = [on_path] if on_path else sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    if not found:
        missing("PostgreSQL is not installed")
    return Path(found[-1]).resolve().parent


class Redis(_Server):
    """A broker that comes back empty, on the same port, after `stop` and `start`."""

    def __init__(self, folder, options=("--save", "")):
        if not shutil.which("redis-server"):
            missing("redis-server is not installed")
        self._folder, self._options = folder, options
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def start(self):
        command = ["redis-server", *self._options, "--bind", "127.0.0.1", "--port", str(self.port)]
        self.process = Process(command, self._folder / "redis.log", cwd=self._folder)
        self.process.wait_until(self._answers)
        return self

    def stop(self):
        if self.process:
            self.process.kill()

    def _answers(self):
        with suppress(redis.ConnectionError), redis.Redis.from_url(self.url) as client:
            return client.ping()


class Cluster:
    """Migrates at once. Without DATABASE_URL among the variables, it is on SQLite."""

    def __init__(self, folder, **variables):
        self.folder = folder
        self.home = folder / "home"
        self.home.mkdir(exist_ok=True)
        self.port = free_port()
        self.address = f"http://127.0.0.1:{self.port}"
        own = {"SEEDWISE_HOME": str(self.home), "SEEDWISE_SECRET_KEY": secrets.token_hex(32)}
        self.environment = clean_environment() | own | variables
        self.processes = []
        self.manage("migrate", "--verbosity=0", "--skip-checks")

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.stop()

    def start(self, service, *options, **variables):
        """Start `web`, `worker` or `beat`, without waiting for it, and give its `Process`."""
        options += ("--port", str(self.port)) if service == "web" else ()
        log = self.folder / f"{service}-{len(self.processes)}.log"
        command = [sys.executable, MANAGE, service, *options]
        process = Process(command, log, env=self.environment | variables, cwd=self.folder)
        self.processes.append(process)
        return process

    def start_all(self, workers=1, jobs=1):
        """Start `.web`, `.beat` and `.workers`, and wait until /healthz says that all is up."""
        self.web, self.beat = self.start("web"), self.start("beat")
        self.workers = [self.start("worker", "--jobs", str(jobs)) for _ in range(workers)]

        def up():
            assert all(each.alive for each in (self.web, self.beat, *self.workers)), self.output
            return self.is_healthy()

        wait_for(up)
        return self

    def stop(self):
        for process in self.processes:
            process.kill()

    @property
    def output(self):
        return "\n".join(f"--- {each.log.name}\n{each.output}" for each in self.processes)

    def is_healthy(self):
        return is_healthy(self.address)

    def manage(self, *arguments):
        """Run a command to its end, and give what it prints."""
        command = [sys.executable, MANAGE, *arguments]
        done = subprocess.run(command, env=self.environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def python(self, code):
        """Run code beside the services, with the models imported, and give what it prints."""
        return self.manage("shell", "--verbosity=0", "-c", code)

    def team(self, name="Growth"):
        """A new team, as its owner's API client."""
        email = f"owner-{secrets.token_hex(3)}@example.com"
        token = self.python(_ADD_TEAM.format(email=email, password=PASSWORD, name=name))
        return Api(self.address, token, email)


def session():
    client = requests.Session()
    client.trust_env = False  # Never through a proxy that the environment names.
    return client


def is_healthy(address):
    with suppress(requests.ConnectionError), session() as client:
        answer = client.get(f"{address}/healthz", timeout=PATIENCE, allow_redirects=False)
        return answer.status_code == 200


class Api:
    def __init__(self, address, token, email=None, headers=None):
        self.address, self.token, self.email = address, token, email
        self._headers = {"Authorization": f"Bearer {token}"} | (headers or {})

    def send(self, method, path, **options):
        with session() as client:
            url = f"{self.address}/api/v1/{path}"
            usual = {"headers": self._headers, "timeout": PATIENCE, "allow_redirects": False}
            return client.request(method, url, **usual | options)

    def __call__(self, method, path, **options):
        response = self.send(method, path, **options)
        assert response.ok, response.text
        return response.json() if response.content else None

    def upload(self, content, kind="network", name="links.csv", **fields):
        """Give the new dataset's id, without waiting for its import."""
        form = {"files": {"file": (name, content)}, "data": {"kind": kind, **fields}}
        return self("POST", "datasets", **form)["id"]

    def run(self, network, **settings):
        """Define a campaign and give the id of its run, without waiting for it."""
        question = {"network": network, "k": 1, "random_seed": 1, "prove": 0} | settings
        campaign = self("POST", "campaigns", json=question)
        return self("POST", "runs", json={"campaign": campaign["id"]})["id"]

    def ended(self, path):
        """Wait for `runs/ID` or `datasets/ID/versions/NUMBER` to end, and give it."""

        def over():
            work = self("GET", path)
            return work["state"] not in ("queued", "running") and work

        return wait_for(over)
