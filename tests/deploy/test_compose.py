"""The Compose file, run from an installed wheel, as it would be behind an HTTPS proxy."""

import os
import re
import subprocess
import sys
from contextlib import ExitStack, closing
from http.client import HTTPConnection

import pytest

from tests.deploy.compose import FILE, Compose, read_services
from tests.deploy.visitor import EMAIL, Visitor, make_decoys, set_up_link
from tests.services import PASSWORD, clean_environment, wait_for

HOST = "seedwise.test"  # Only ever a header: every connection goes to loopback.
SECRETS = {"SEEDWISE_SECRET_KEY": "abcdefgh" * 8, "POSTGRES_PASSWORD": "horse"}
HTTPS = {"SEEDWISE_URL": f"https://{HOST}", "SEEDWISE_TRUSTED_PROXY": "127.0.0.1"}


def behind_proxy(compose, client="192.0.2.1"):
    forwarded = {"X-Forwarded-Proto": "https", "X-Forwarded-For": client}
    return Visitor(compose.address, {"Host": HOST, "Origin": f"https://{HOST}"} | forwarded)


@pytest.fixture(scope="module")
def compose(tmp_path_factory, installed):
    with ExitStack() as cleanup:
        compose = Compose(tmp_path_factory.mktemp("compose"), installed, SECRETS | HTTPS, cleanup)
        compose.up(worker=2)
        compose.link = set_up_link(compose.processes["web"][0].output)
        compose.owner = behind_proxy(compose)
        compose.api = compose.owner.join(compose.link)
        yield compose


def test_the_file_fits_the_compose_schema():
    checker = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    subprocess.run([*checker, FILE], check=True)


@pytest.mark.parametrize("secret", SECRETS)
def test_no_secret_has_a_default(secret):
    with pytest.raises(LookupError, match=secret):
        read_services(SECRETS | {secret: ""})


def test_only_the_web_port_is_published_and_each_lasting_service_is_checked():
    services = read_services(SECRETS)

    ports = {name: service["ports"] for name, service in services.items() if "ports" in service}
    assert ports == {"web": ["127.0.0.1:8000:8000"]}
    assert [name for name in services if "healthcheck" not in services[name]] == ["migrate"]
    assert all("migrate" in services[name]["depends_on"] for name in ("web", "worker", "beat"))


def test_an_installed_copy_keeps_its_data_in_a_folder_of_the_user(installed, tmp_path):
    variables = clean_environment() | {"PYTHONPATH": str(installed), "HOME": str(tmp_path)}
    variables.pop("XDG_DATA_HOME", None)
    code = "from django.conf import settings; print(settings.DATA_FOLDER)"
    command = [installed / "bin/seedwise", "shell", "--no-imports", "-c", code]

    folder = subprocess.check_output(command, env=variables, cwd=make_decoys(tmp_path), text=True)

    assert re.fullmatch(f"{re.escape(str(tmp_path.resolve()))}/.+/seedwise", folder.strip())


def test_from_the_link_in_the_log_to_a_result(compose):
    assert compose.link.startswith(f"https://{HOST}/join/")

    compose.owner.do_the_main_job(compose.api)

    logs = "".join(worker.output for worker in compose.processes["worker"])
    assert re.search(r"INFO \S+ \[job 1\]: .*done", logs), logs


def test_plain_http_is_sent_to_https_where_cookies_are_secure(compose):
    plain = Visitor(compose.address).send("GET", "/sign-in/")

    assert (plain.status_code, plain.headers["Location"]) == (301, f"https://{HOST}/sign-in/")
    assert "max-age=31536000" in compose.owner.send("GET", "/").headers["Strict-Transport-Security"]
    secure = {name: cookie.secure for name, cookie in compose.owner.cookies.items()}
    assert secure == {"csrftoken": True, "seedwise_session": True}


@pytest.mark.skipif(sys.platform != "linux", reason="needs a second loopback address")
@pytest.mark.parametrize(("sender", "status"), [("127.0.0.1", 200), ("127.0.0.2", 301)])
def test_only_the_proxy_is_believed(compose, sender, status):
    with closing(HTTPConnection("127.0.0.1", compose.port, source_address=(sender, 0))) as web:
        web.request("GET", "/sign-in/", headers=behind_proxy(compose).headers)
        assert web.getresponse().status == status


def test_the_throttle_counts_by_the_address_that_the_proxy_saw(compose):
    visitor = behind_proxy(compose, client="192.0.2.66, 192.0.2.7")

    visitor.submit("/sign-in/", username=EMAIL, password=f"not {PASSWORD}")

    counted = compose.postgres.query("SELECT host(ip_address) FROM axes_accessattempt")
    assert counted == [("192.0.2.7",)]


def test_no_request_fails_after_the_database_has_restarted(compose):
    compose.postgres.stop()
    assert not compose.is_healthy("postgres")
    assert not compose.is_healthy("web")

    compose.postgres.start()

    assert {compose.api.send("GET", "datasets").status_code for _ in range(16)} == {200}
    wait_for(lambda: compose.is_healthy("web"))


def test_a_stopped_worker_ends_cleanly_and_fails_its_check(compose):
    worker = compose.processes["worker"][1]

    assert worker.stop() == 0, worker.output

    os.utime(worker.log.with_name("healthy"), (0, 0))  # As if the minute had passed.
    assert not compose.is_healthy("worker", 1)
    assert compose.is_healthy("worker", 0)
    assert not list(worker.log.parent.glob("seedwise-scratch-*"))
