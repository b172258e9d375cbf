"""The real `start` tree, on a data folder and a port of its own."""

import json
import os
import re
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from http.client import HTTPConnection
from uuid import uuid4

from tests.conftest import ROOT
from tests.services import PASSWORD, PATIENCE, wait_for

_SHELL = """
import contextlib, io, json, sys
from django.db import connection
for line in sys.stdin:
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(json.loads(line), dict(globals()))
    connection.close()
    print(json.dumps(printed.getvalue()), flush=True)
"""
_ADD_OWNER = """
user = User(email={email!r})
user.set_password({password!r})
user.save()
Membership.objects.create(team=Team.objects.create(name="Growth"), user=user, role="owner")
"""


def living_processes():
    """The parent and command of each process, by its id."""
    listing = subprocess.check_output(["ps", "-Awwo", "pid=,ppid=,stat=,args="], text=True)
    rows = [line.split(None, 3) for line in listing.splitlines()]
    return {int(row[0]): (int(row[1]), row[-1]) for row in rows if not row[2].startswith("Z")}


class Server:
    def __init__(self, home, port=0, **variables):
        self.home = home
        self.environment = os.environ | {"SEEDWISE_HOME": str(home)} | variables
        self._shell = None
        self._output = home.parent / f"output-{time.monotonic_ns()}"
        with self._output.open("w") as output:
            self.process = subprocess.Popen(
                [sys.executable, ROOT / "manage.py", "start", "--port", str(port)],
                env=self.environment,
                cwd=home.parent,
                stdout=output,
                stderr=output,
            )

    @property
    def output(self):
        return self._output.read_text()

    def ready(self):
        def printed_link():
            assert self.process.poll() is None, self.output
            return re.search(r"(http://127.0.0.1:(\d+))/\S*", self.output)

        link = wait_for(printed_link)
        self.link, self.address, self.port = link[0], link[1], int(link[2])
        wait_for(self.is_healthy)
        return self

    def python(self, code):
        """Run code beside the server, with its models imported, and give what it prints."""
        if not self._shell or self._shell.poll() is not None:
            self._shell = self._open_shell()
        print(json.dumps(code), file=self._shell.stdin, flush=True)
        printed = self._shell.stdout.readline()
        assert printed, f"the code failed with status {self._shell.wait()}"
        return json.loads(printed).strip()

    def _open_shell(self):
        """It stays open, since Django takes seconds to start."""
        command = [sys.executable, ROOT / "manage.py", "shell", "--verbosity=0", "-c", _SHELL]
        # Without the broker, each job that the code starts would wait a minute for the sweeper.
        broker = re.search(r"unixsocket:(\S+)", " ".join(self.descendants().values()))
        variables = {"REDIS_URL": f"redis+socket://{broker[1]}"} if broker else {}
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        return subprocess.Popen(command, env=self.environment | variables, **pipes)

    def add_owner(self):
        email = f"ana-{uuid4().hex[:6]}@example.com"
        self.python(_ADD_OWNER.format(email=email, password=PASSWORD))
        return email

    def is_healthy(self):
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)) as connection:
            connection.request("GET", "/healthz")
            return connection.getresponse().status == 200

    def descendants(self):
        """The command of each process below `start`, by its id."""
        processes, family = living_processes(), {self.process.pid}
        while born := {pid for pid, (parent, _) in processes.items() if parent in family} - family:
            family |= born
        return {pid: processes[pid][1] for pid in family - {self.process.pid}}

    def last_job(self):
        with closing(sqlite3.connect(self.home / "seedwise.sqlite3")) as database:
            database.row_factory = sqlite3.Row
            return dict(database.execute("SELECT * FROM jobs_job ORDER BY id DESC").fetchone())

    def stop(self):
        if shell := self._shell:
            self._shell = None
            shell.kill()
            shell.communicate()
        self.process.terminate()
        return self.process.wait(PATIENCE)
