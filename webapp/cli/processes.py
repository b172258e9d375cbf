"""A set of child processes that live and die together."""

import os
import signal
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from django.core.management import CommandError

GRACE_SECONDS = 3
FINISHING_SECONDS = 27
"""For the web server's requests under way. Compose kills a service after 30."""
SETTLED_SECONDS = 10
MOST_EARLY_EXITS = 3

# Leads the children's process group and kills it when its input closes, which happens however
# this process ends, `kill -9` included.
_GUARD = ["/bin/sh", "-c", "trap '' TERM HUP; read -r _; kill -KILL 0"]


@dataclass(frozen=True)
class Program:
    name: str
    command: Sequence[str | Path]
    descriptors: Sequence[int] = ()
    """Open files that the child inherits."""
    variables: Mapping[str, str] = field(default_factory=dict)
    """Its own additions to the shared environment."""
    grace: float = GRACE_SECONDS
    """The seconds that it has to end, once it is asked to."""


@dataclass
class _Child:
    program: Program
    process: subprocess.Popen[bytes]
    started: float
    early_exits: int


class ProcessTree:
    """Children run outside the terminal's process group, so that only we hear Ctrl-C."""

    def __init__(self, environment: Mapping[str, str], folder: Path, log: Path) -> None:
        self._environment = environment
        self._folder = folder
        self._log = log
        self._services: dict[str, _Child] = {}
        self._processes: list[subprocess.Popen[bytes]] = []
        self._guard = subprocess.Popen(_GUARD, stdin=subprocess.PIPE, process_group=0)

    def run(self, program: Program) -> subprocess.Popen[bytes]:
        """Start a program that is expected to end."""
        with self._log.open("ab") as log:
            process = subprocess.Popen(
                program.command,
                env={**self._environment, **program.variables},
                cwd=self._folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                pass_fds=program.descriptors,
                process_group=self._guard.pid,
            )
        self._processes.append(process)
        return process

    def serve(self, program: Program, early_exits: int = 0) -> None:
        """Start a program that is kept running."""
        child = _Child(program, self.run(program), time.monotonic(), early_exits)
        self._services[program.name] = child

    def tend_until(self, condition: Callable[[], object]) -> None:
        """Restart services that stop, but give up on one that cannot stay up."""
        while not condition():
            for child in list(self._services.values()):
                if child.process.poll() is not None:
                    self._restart(child)
            time.sleep(0.1)

    def stop(self, last: str) -> None:
        """Ask the children to end, then kill all that is left, `last` among it."""
        asked = [child for name, child in self._services.items() if name != last]
        started = time.monotonic()
        for child in asked:
            child.process.terminate()
        for child in asked:
            with suppress(subprocess.TimeoutExpired):
                child.process.wait(max(started + child.program.grace - time.monotonic(), 0))
        with suppress(ProcessLookupError):
            os.killpg(self._guard.pid, signal.SIGKILL)
        self._guard.communicate()
        for process in self._processes:
            process.wait()
        _wait(self._group_is_empty)

    def failure(self, name: str) -> CommandError:
        ending = self._log.read_text(errors="replace").splitlines()[-15:]
        return CommandError("\n".join([f"The {name} failed. {self._log} ends with:", *ending]))

    def _restart(self, child: _Child) -> None:
        settled = time.monotonic() - child.started > SETTLED_SECONDS
        early_exits = 0 if settled else child.early_exits + 1
        if early_exits >= MOST_EARLY_EXITS:
            raise self.failure(child.program.name)
        self.serve(child.program, early_exits)

    def _group_is_empty(self) -> bool:
        try:
            os.killpg(self._guard.pid, 0)
        except (ProcessLookupError, PermissionError):
            return True
        return False


def _wait(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + GRACE_SECONDS
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
