"""Run pytest on a PostgreSQL of its own: `python -m tests.on_postgres tests/webapp`."""

import os
import signal
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from tests.services import Postgres

if __name__ == "__main__":
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # so that the server is stopped too
    try:
        with TemporaryDirectory() as folder, Postgres(Path(folder)) as database:
            command = [sys.executable, "-m", "pytest", *sys.argv[1:]]
            sys.exit(subprocess.call(command, env=os.environ | {"DATABASE_URL": database.url}))
    except pytest.skip.Exception as reason:
        print(f"Skipped the tests on PostgreSQL: {reason}")
