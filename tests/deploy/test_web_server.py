"""The web server around a small application, as a process."""

import re
import socket
import subprocess
import sys
import time
from contextlib import closing
from http.client import HTTPConnection

import pytest
from django.http.request import split_domain_port, validate_host

from tests.conftest import ROOT
from tests.services import PATIENCE, clean_environment
from webapp.teams.environment import host_of, public_url

PROGRAM = """
import socket, sys, time
from webapp.cli.web import serve
def app(environ, respond):
    body = environ["wsgi.input"].read()
    time.sleep(5.5 if body else 0)  # Longer than waitress would wait.
    respond("200 OK", [])
    return [body or environ["REMOTE_ADDR"].encode()]
serve(socket.socket(fileno=int(sys.argv[1])), app)
"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    variables = {"SEEDWISE_HOME": str(tmp_path_factory.mktemp("home"))}
    variables |= {"SEEDWISE_TRUSTED_PROXY": "127.0.0.1"}
    with socket.create_server(("127.0.0.1", 0)) as listener:
        process = subprocess.Popen(
            [sys.executable, "-c", PROGRAM, str(listener.fileno())],
            pass_fds=[listener.fileno()],
            env=clean_environment() | variables,
            cwd=ROOT,
        )
        process.port = listener.getsockname()[1]
    yield process
    process.kill()
    process.wait()


def connect(server):
    return closing(HTTPConnection("127.0.0.1", server.port, timeout=PATIENCE))


@pytest.mark.parametrize(
    ("forwarded", "address"),
    [
        ("::ffff:192.0.2.7", "192.0.2.7"),
        ("198.51.100.1, [::ffff:192.0.2.8]:443", "192.0.2.8"),
        ("192.0.2.9:5000", "192.0.2.9"),
        ("2001:DB8::1", "2001:db8::1"),
        ("unknown", "0.0.0.0"),
    ],
)
def test_each_client_behind_the_proxy_has_its_own_address(server, forwarded, address):
    with connect(server) as connection:
        connection.request("GET", "/", headers={"X-Forwarded-For": forwarded})
        assert connection.getresponse().read().decode() == address


def test_an_upload_that_is_under_way_at_sigterm_is_received_and_answered(server):
    with connect(server) as idle, connect(server) as connection:
        for each in (idle, connection):
            each.request("GET", "/")
            each.getresponse().read()
        connection.request("POST", "/", b"half", {"Content-Length": "8"})
        idle.request("GET", "/")  # By its answer, the server has seen the first half.
        idle.getresponse().read()
        server.terminate()
        time.sleep(0.5)
        connection.send(b"more")

        assert connection.getresponse().read() == b"halfmore"
        assert server.wait(PATIENCE) == 0


@pytest.mark.parametrize(
    ("given", "sent"),
    [
        ("http://[2001:DB8:0::1]:8000/", "http://[2001:db8::1]:8000"),
        ("https://Straße.example", "https://xn--strae-oqa.example"),
        ("https://Seedwise.example:443", "https://seedwise.example"),
    ],
)
def test_the_public_address_is_spelled_as_a_browser_sends_it(given, sent):
    assert public_url({"SEEDWISE_URL": given}) == sent
    host, _ = split_domain_port(re.sub("^.*//", "", sent))
    assert validate_host(host, [host_of(sent)])
