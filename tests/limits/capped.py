"""Processes under a cap on memory and on processor time."""

import os
import resource
import subprocess
import sys

from tests.conftest import ROOT

MOST_BYTES = 2 << 30
"""Of address space. The libraries alone map about half of it."""
MOST_SECONDS = 120
# Each thread and arena reserves address space, so the need would grow with the machine's cores.
_FRUGAL = {
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "MALLOC_ARENA_MAX": "1",
    "ARROW_DEFAULT_MEMORY_POOL": "system",
}


def start(code, *arguments, variables=None, **options):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
        resource.setrlimit(resource.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS))

    return subprocess.Popen(
        [sys.executable, "-c", code, *map(str, arguments)],
        cwd=ROOT,
        env=os.environ | _FRUGAL | (variables or {}),
        preexec_fn=cap,
        stdout=subprocess.PIPE,
        text=True,
        **options,
    )
