"""The whole tree of `start`, on SQLite, killed at once."""

import os
import signal
import sqlite3
from contextlib import closing, suppress

from tests.browser.server import Server, living_processes
from tests.services import Api, wait_for
from tests.survival.ledger import Audit, Ledger
from tests.survival.stage import DENSE, SLOW, STARS

_TOKEN = """
from webapp.teams.tokens import create_token
member = Membership.objects.create(
    team=Team.objects.create(name="Growth"), user=User.objects.create(email="ana@example.com"),
    role="owner",
)
print(create_token(member, "tests"))
"""


def test_it_starts_again_and_finishes_what_it_had_accepted(tmp_path):
    home = tmp_path / "data"

    def query(sql):
        with closing(sqlite3.connect(home / "seedwise.sqlite3", 30, isolation_level=None)) as data:
            return data.execute(sql).fetchall()

    server = Server(home)
    try:
        team = Api(server.ready().address, server.python(_TOKEN))
        ledger = Ledger(query, sqlite=True)
        run = team.run(team.upload(DENSE), **SLOW)
        wait_for(lambda: query("SELECT 1 FROM jobs_job WHERE kind = 'run' AND state = 'running'"))
        team.upload(STARS)
        tree = [server.process.pid, *server.descendants()]
        for pid in tree:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        server.process.wait()
        wait_for(lambda: not living_processes().keys() & tree)
        (home / "scratch" / "half-an-upload").touch()

        server.stop()
        server = Server(home, port=server.port)
        server.ready()
        wait_for(ledger.is_quiet)

        assert ledger.audit() == Audit(done=3, failed=0, lost=[], doubled=[])
        assert query("SELECT attempt FROM jobs_job WHERE kind = 'run'") == [(2,)]
        assert team("GET", f"runs/{run}/result")["seeds"]
        assert not (home / "scratch" / "half-an-upload").exists()

        children = server.descendants()
        assert server.stop() == 0
        assert not children.keys() & living_processes().keys()
    finally:
        server.stop()
