"""Run the whole application on this machine, as one tree of processes."""

import signal
from argparse import ArgumentParser
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, call_command
from django.db import DatabaseError

from webapp.cli import checks, data_folder, programs, web
from webapp.cli.processes import ProcessTree
from webapp.jobs import sweeper

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


class Command(BaseCommand):
    help = "Start the web server, the broker, the workers and the scheduler. Ctrl-C stops them."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--port",
            type=int,
            default=8000,
            help="the port on 127.0.0.1 (8000; 0 picks a free one)",
        )

    def handle(self, *, port: int, **options: Any) -> None:
        for number in STOP_SIGNALS:
            under_nohup = number == signal.SIGHUP and signal.getsignal(number) == signal.SIG_IGN
            if not under_nohup:
                signal.signal(number, _interrupt)
        try:
            with ExitStack() as cleanup:
                self._serve(port, cleanup)
        except KeyboardInterrupt:
            self._say("\nSeedwise has stopped. Your data is kept.")

    def _serve(self, port: int, cleanup: ExitStack) -> None:
        folder = settings.DATA_FOLDER
        lock = cleanup.enter_context(data_folder.taken(folder))
        listener = cleanup.enter_context(web.listen(web.HOST, port))
        address = web.local_address(listener)
        print(f"{address}/", end="", file=lock, flush=True)

        self._say(f"Starting Seedwise with the data folder {folder}")
        checks.require(checks.database, checks.storage, checks.inbox, checks.proxy)
        data_folder.keep_secret_key()
        _migrate()
        sweeper.forget_workers()
        cleanup.callback(sweeper.release_running)

        # A socket's path must be under 108 bytes, which rules out the data folder and TMPDIR.
        private = cleanup.enter_context(data_folder.own_folder("/tmp"))
        broker_socket = Path(private, "broker")
        broker = programs.broker(broker_socket)
        environment = programs.environment(broker_socket, data_folder.empty_scratch(folder))
        tree = ProcessTree(environment, programs.SOURCE_FOLDER, data_folder.log_file(folder))
        cleanup.callback(tree.stop, last=broker.name)

        self._say("Preparing the engine, which takes up to a minute the first time...")
        warm_up = programs.warm_up()
        warming = tree.run(warm_up)
        tree.serve(broker)
        tree.tend_until(broker_socket.exists)
        for program in (programs.web(listener), programs.beat()):
            tree.serve(program)
        tree.tend_until(lambda: warming.poll() is not None)
        if warming.returncode:
            raise tree.failure(warm_up.name)

        # The link comes before the worker, so it is on the screen once /healthz says all is up.
        self._say(web.welcome(settings.PUBLIC_URL or address))
        self._say("Press Ctrl-C to stop.")
        tree.serve(programs.worker())
        tree.tend_until(lambda: False)

    def _say(self, text: str) -> None:
        self.stdout.write(text)
        self.stdout.flush()


def _interrupt(number: int, frame: object) -> None:
    # A second Ctrl-C must not cut the cleaning up short.
    for stop_signal in STOP_SIGNALS:
        signal.signal(stop_signal, signal.SIG_IGN)
    raise KeyboardInterrupt


def _migrate() -> None:
    try:
        call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
    except DatabaseError as error:
        raise CommandError(f"Seedwise cannot open its database: {error}") from error
