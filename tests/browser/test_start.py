import os
import signal
import socket
import subprocess
import sys

from tests.browser.server import living_processes
from tests.browser.steps import click, join, see, start_long_run
from tests.conftest import ROOT
from tests.services import PATIENCE, wait_for


def test_stopping_in_the_middle_of_a_run_and_starting_again(page, start, tmp_path):
    first = start().ready()
    join(page, first)
    start_long_run(page, tmp_path)
    assert first.is_healthy()
    children = first.descendants()

    first.process.send_signal(signal.SIGINT)

    assert first.process.wait(PATIENCE) == 0
    assert not children.keys() & living_processes().keys()
    assert first.last_job()["state"] == "queued"
    see(page, "Seedwise is not answering")

    second = start(port=first.port).ready()
    assert "/join/" not in second.output
    wait_for(lambda: second.last_job()["attempt"] == 2)
    page.reload()  # Still signed in, so the secret key was kept.
    page.faults.clear()  # The browser complained while the server was away.
    click(page, "Cancel")
    see(page, "was cancelled")
    page.close()
    log = second.home / "seedwise.log"
    wait_for(lambda: "was cancelled" in log.read_text().partition("attempt 2 begins")[2])

    a_start_is_refused_beside(second, start)
    it_keeps_its_children_alive_and_takes_them_with_it(second)


def a_start_is_refused_beside(running, start):
    other = start()
    assert other.process.wait(PATIENCE) == 1
    assert "already running" in other.output
    assert running.address in other.output


def it_keeps_its_children_alive_and_takes_them_with_it(server):
    def brokers():
        return {pid for pid, command in server.descendants().items() if "unixsocket:" in command}

    (broker,) = brokers()
    os.kill(broker, signal.SIGKILL)
    wait_for(lambda: brokers() - {broker})
    wait_for(server.is_healthy)

    children = server.descendants()
    server.process.kill()
    wait_for(lambda: not children.keys() & living_processes().keys())


def test_a_taken_port_gets_a_plain_message(start):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        server = start(port=port)
        assert server.process.wait(PATIENCE) == 1

    assert f"Port {port} is already in use" in server.output
    assert "Traceback" not in server.output


def test_other_commands_make_no_data_folder(tmp_path):
    environment = os.environ | {"SEEDWISE_HOME": str(tmp_path / "data")}
    subprocess.run([sys.executable, ROOT / "manage.py", "check"], env=environment, check=True)

    assert not (tmp_path / "data").exists()
