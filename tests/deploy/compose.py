"""Runs docker-compose.yml as plain processes, with the file's commands, variables and checks.

Only what a container would keep apart is changed: host names, ports and folders.
"""

import os
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import yaml

from tests.conftest import ROOT
from tests.deploy.visitor import make_decoys
from tests.services import PATIENCE, Postgres, Process, Redis, clean_environment, free_port

FILE = ROOT / "docker-compose.yml"


def read_services(variables):
    """The services, with `${NAME:-default}` and `${NAME:?complaint}` filled in."""

    def fill(match):
        name, sign, rest = match.groups()
        if not variables.get(name) and sign == "?":
            raise LookupError(name)
        return variables.get(name) or rest

    return yaml.safe_load(re.sub(r"\$\{(\w+):([-?])([^}]*)\}", fill, FILE.read_text()))["services"]


class Compose:
    def __init__(self, folder, installed, dot_env, cleanup):
        self.services = read_services(dot_env)
        self.processes = {}
        self._folder, self._dot_env, self._cleanup = folder, dot_env, cleanup
        given = self.services["postgres"]["environment"]
        account = [given[f"POSTGRES_{part}"] for part in ("DB", "USER", "PASSWORD")]
        self.postgres = Postgres(folder, *account)
        program, *options = self.services["redis"]["command"]
        assert program == "redis-server"
        self.redis = Redis(folder, options)
        self.port = free_port()
        self.address = f"http://127.0.0.1:{self.port}"
        path = [installed / "bin", Path(sys.executable).parent, os.environ["PATH"]]
        self._image = {"PATH": os.pathsep.join(map(str, path)), "PYTHONPATH": str(installed)}

    def up(self, **scale):
        needs = {name: service.get("depends_on", {}) for name, service in self.services.items()}
        for name in TopologicalSorter(needs).static_order():
            for other, need in needs[name].items():
                self._await(other, need["condition"])
            self.processes[name] = [self._start(name, copy) for copy in range(scale.get(name, 1))]
        for name, service in self.services.items():
            if "healthcheck" in service:
                self._await(name, "service_healthy")

    def is_healthy(self, name, copy=0):
        kind, *words = self.services[name]["healthcheck"]["test"]
        command = {"CMD": words, "CMD-SHELL": ["sh", "-c", *words]}[kind]
        command, options = self._as_in_container(command, name, copy)
        done = subprocess.run(command, capture_output=True, timeout=PATIENCE, **options)
        return done.returncode == 0

    def _await(self, name, condition):
        for copy, process in enumerate(self.processes[name]):
            if condition == "service_healthy":
                process.wait_until(lambda copy=copy: self.is_healthy(name, copy))
            else:
                assert condition == "service_completed_successfully"
                assert process.popen.wait(PATIENCE) == 0, process.output

    def _start(self, name, copy):
        own = make_decoys(self._folder / f"{name}-{copy}")
        if server := {"postgres": self.postgres, "redis": self.redis}.get(name):
            return self._cleanup.enter_context(server).process
        command, options = self._as_in_container(self.services[name]["command"], name, copy)
        process = Process(command, own / "log", **options)
        self._cleanup.callback(process.kill)
        return process

    def _as_in_container(self, command, name, copy):
        service, own = self.services[name], self._folder / f"{name}-{copy}"
        places = {
            "@postgres:5432": f"@127.0.0.1:{self.postgres.port}",
            "//redis:6379": f"//127.0.0.1:{self.redis.port}",
            "0.0.0.0": "127.0.0.1",
            "5432": self.postgres.port,
            "6379": self.redis.port,
            "8000": self.port,
            "/tmp": own,
        }
        volumes = dict(reversed(volume.split(":")) for volume in service.get("volumes", []))
        places |= {mount: self._folder / volume for mount, volume in volumes.items()}
        pattern = re.compile("|".join(map(re.escape, places)))

        def here(text):
            return pattern.sub(lambda match: str(places[match[0]]), text)

        variables = clean_environment() | self._image | {"TMPDIR": str(own)}
        variables |= self._dot_env if service.get("env_file") == ".env" else {}
        variables |= {key: here(value) for key, value in service.get("environment", {}).items()}
        return [here(word) for word in command], {"env": variables, "cwd": own}
