"""The real web server, under a cap on memory and time, against requests past the limits."""

import json
import socket
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPResponse
from types import SimpleNamespace

import pytest
import requests

from tests.limits import capped
from webapp.environment import size
from webapp.intake import ANYONES_BYTES

LIMIT, RATE = 50 * 10**6, 20
SERVER = """
import json, socket, waitress
from webapp.wsgi import application
from django.core.management import call_command
from django.test import Client
from webapp.api import rate
from webapp.teams.models import Membership, Team, User
from webapp.teams.tokens import create_token

rate.time = lambda: 0  # so that no minute ends in the middle of a test
call_command("migrate", verbosity=0)
team, keys = Team.objects.create(), {"stranger": ["none", "none"]}
for name in ("analyst", "viewer", "flooder"):
    user, client = User.objects.create(email=f"{name}@example.com"), Client()
    member = Membership.objects.create(team=team, user=user, role=name.replace("flooder", "viewer"))
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    keys[name] = [create_token(member, name), client.session.session_key]
listener = socket.create_server(("127.0.0.1", 0))
print(json.dumps([listener.getsockname()[1], keys]), flush=True)
waitress.serve(application, sockets=[listener], threads=8)
"""
UPLOADS = ["/api/v1/datasets", "/datasets/new/network/"]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    variables = {
        "SEEDWISE_HOME": str(tmp_path_factory.mktemp("home")),
        "SEEDWISE_UPLOAD_LIMIT": "50MB",
        "SEEDWISE_API_RATE": str(RATE),
        "DATABASE_URL": "",
        "REDIS_URL": "",
    }
    with capped.start(SERVER, variables=variables) as process:
        try:
            port, keys = json.loads(process.stdout.readline())
            yield SimpleNamespace(port=port, keys=keys, url=f"http://127.0.0.1:{port}")
            assert process.poll() is None
        finally:
            process.kill()


def headers_of(server, who):
    token, session = server.keys[who]
    return {
        "Authorization": f"Bearer {token}",
        "Cookie": f"seedwise_session={session}; csrftoken={'a' * 32}",
        "X-CSRFToken": "a" * 32,
    }


def begin(server, who, path, *more, body=b""):
    """Send a request that never ends, so that only a refusal of its start can be the answer."""
    headers = [f"{name}: {value}" for name, value in headers_of(server, who).items()]
    head = "\r\n".join([f"POST {path} HTTP/1.1", "Host: 127.0.0.1", *headers, *more, "", ""])
    with socket.create_connection(("127.0.0.1", server.port), timeout=60) as connection:
        connection.sendall(head.encode() + body)
        if connection.recv(12, socket.MSG_PEEK) == b"HTTP/1.1 100":
            return 100, ""
        answer = HTTPResponse(connection)
        answer.begin()
        return answer.status, answer.read().decode()


@pytest.mark.parametrize("path", UPLOADS)
@pytest.mark.parametrize("expect", [[], ["Expect: 100-continue"]])
@pytest.mark.parametrize(
    ("who", "size", "status", "words"),
    [
        ("analyst", LIMIT + 1, 413, "up to 50 MB"),
        ("viewer", ANYONES_BYTES + 1, 403, "Only an analyst"),
        ("stranger", ANYONES_BYTES + 1, 401, "Sign in"),
        ("stranger", 10**15, 401, "Sign in"),
    ],
)
def test_a_body_is_refused_from_its_length(server, path, expect, who, size, status, words):
    answer, text = begin(server, who, path, f"Content-Length: {size}", *expect)

    assert answer == status
    assert words in (json.loads(text)["errors"][0]["message"] if "api" in path else text)


@pytest.mark.parametrize("path", UPLOADS)
def test_an_analyst_is_asked_for_a_body_at_the_limit(server, path):
    assert (
        begin(server, "analyst", path, f"Content-Length: {LIMIT}", "Expect: 100-continue")[0] == 100
    )


def test_a_body_of_no_stated_length_is_cut_off(server):
    start = b"ffffffff\r\n"
    body = start.ljust(ANYONES_BYTES + 1, b"x")

    assert begin(server, "stranger", "/sign-in/", "Transfer-Encoding: chunked", body=body)[0] == 401


@pytest.mark.parametrize(("path", "status"), list(zip(UPLOADS, (413, 400), strict=True)))
@pytest.mark.parametrize(("files", "fields"), [(101, 1), (1, 1001)])
def test_too_many_files_or_fields(server, path, status, files, fields):
    answer = requests.post(
        server.url + path,
        data=[("kind", "posts")] * fields,
        files=[("file", ("a.csv", "a,b\n"))] * files,
        headers=headers_of(server, "analyst"),
    )

    assert answer.status_code == status
    assert "files" in answer.text or "fields" in answer.text


@pytest.mark.parametrize(
    ("body", "status"),
    [(b'{"a":' + b"[" * 10**6, 400), (b" " * (ANYONES_BYTES + 1), 413)],
    ids=["deep", "large"],
)
def test_json_past_the_limits(server, body, status):
    url, headers = f"{server.url}/api/v1/campaigns", headers_of(server, "analyst")

    assert requests.post(url, body, headers=headers).status_code == status


def test_parallel_requests_do_not_slip_past_the_rate(server):
    def ask(_):
        url = f"{server.url}/api/v1/runs"
        return requests.get(url, headers=headers_of(server, "flooder")).status_code

    with ThreadPoolExecutor(8) as pool:
        assert Counter(pool.map(ask, range(3 * RATE))) == {200: RATE, 429: 2 * RATE}


@pytest.mark.parametrize("given", ["lots", "20", "0GB"])
def test_a_bad_upload_limit_says_what_to_mend(given):
    with pytest.raises(SystemExit, match=r"LIMIT is .* must be a size of 1 MB or more"):
        size({"LIMIT": given}, "LIMIT", least=10**6)
