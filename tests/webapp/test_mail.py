"""From the environment's variables to a real SMTP server on loopback."""

import re
import runpy
import socket
import ssl
import subprocess
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from tests.conftest import ROOT
from tests.webapp.member import Member
from tests.webapp.test_account import NEW
from webapp.teams import mail

SENDER = "Seedwise <seedwise@example.com>"


class Inbox(list):
    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("gone@"):
            return "550 No such mailbox"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        letter = message_from_bytes(envelope.content, policy=policy.default)
        letter.signed_in = session.authenticated
        self.append(letter)
        return "250 OK"


@pytest.fixture
def configure(settings, monkeypatch):
    """Reads the settings file again under these variables, and takes its mail settings."""

    def configure(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(f"SEEDWISE_{name}", value)
        read = runpy.run_path(str(ROOT / "webapp" / "settings.py"))
        for name, value in read.items():
            if "EMAIL" in name or name == "PUBLIC_URL":
                setattr(settings, name, value)
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        return read

    return configure


@pytest.fixture
def serve(configure):
    servers = []

    def serve(scheme="smtp", **options):
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        servers.append(Controller(Inbox(), "127.0.0.1", port, **options))
        servers[-1].start()
        configure(MAIL_SERVER=f"{scheme}://127.0.0.1:{port}", MAIL_FROM=SENDER)
        return servers[-1].handler

    yield serve
    for server in servers:
        server.stop()


@pytest.fixture
def tls(tmp_path, monkeypatch):
    key, certificate = tmp_path / "key", tmp_path / "certificate"
    request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes"
    names = "-subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    command = [*request.split(), *names.split(), "-keyout", key, "-out", certificate]
    subprocess.run(command, check=True, capture_output=True)
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(certificate, key)
    return context


def test_each_member_who_wants_it_gets_a_copy(owner, viewer, outsider, serve):
    inbox = serve()
    Member("gone@example.com", owner.team, "analyst")
    Member("last@example.com", owner.team, "analyst")
    viewer.post("/account/")
    mail.mail_team(owner.team, "Café\r\nBcc: eve@example.com", "Reach is 12% higher.")

    assert [letter["To"] for letter in inbox] == ["owner@example.com", "last@example.com"]
    assert inbox[0]["Subject"] == "Café Bcc: eve@example.com"
    assert inbox[0]["From"] == SENDER
    assert "Reach is 12% higher." in inbox[0].get_content()

    viewer.post("/account/", {"wants_mail": "on"})
    mail.mail_team(owner.team, "Again", "")
    assert "viewer@example.com" in [letter["To"] for letter in inbox]


@pytest.mark.filterwarnings("ignore:Session.login_data")
@pytest.mark.parametrize("scheme", ["smtp+starttls", "smtps"])
def test_mail_is_sent_encrypted_and_signed_in(owner, serve, configure, tls, scheme):
    def check(server, session, envelope, mechanism, given):
        return AuthResult(success=(given.login, given.password) == (b"seedwise", b"p@ss/word"))

    implicit = {"ssl_context": tls, "auth_require_tls": False}
    upgraded = {"tls_context": tls, "require_starttls": True}
    inbox = serve(scheme, authenticator=check, **(implicit if scheme == "smtps" else upgraded))
    configure(MAIL_USER="seedwise", MAIL_PASSWORD="p@ss/word")
    mail.mail_team(owner.team, "Hello", "")

    assert [letter.signed_in for letter in inbox] == [True]


def test_a_reset_link_arrives_with_the_public_address(owner, client, serve, configure):
    inbox = serve()
    read = configure(URL="https://Seedwise.example.com/")
    client.post("/reset-password/", {"email": owner.user.email})
    mail.outbox.submit(int).result()

    path = re.search(r"https://seedwise.example.com(/\S+)", inbox[0].get_content())[1]
    assert client.post(path, NEW).url == "/"
    assert "seedwise.example.com" in read["ALLOWED_HOSTS"]


def test_a_silent_server_is_given_up_on_and_logged(owner, configure, settings, caplog):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        configure(MAIL_SERVER=f"smtp://127.0.0.1:{silent.getsockname()[1]}", MAIL_FROM=SENDER)
        settings.EMAIL_TIMEOUT /= 100
        mail.mail_team(owner.team, "Hello", "")

    assert "timed out" in caplog.text


def test_without_a_server_nothing_is_sent(owner, mailoutbox):
    mail.mail_team(owner.team, "Hello", "")
    assert not mailoutbox


def test_links_fall_back_to_the_address_that_is_served(settings, tmp_path):
    settings.LOCK_FILE = tmp_path / "lock"
    assert mail.absolute("/runs/1/") == "http://127.0.0.1:8000/runs/1/"

    settings.LOCK_FILE.write_text("http://127.0.0.1:8123/")
    assert mail.absolute("/runs/1/") == "http://127.0.0.1:8123/runs/1/"


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"URL": "seedwise.example.com"}, "SEEDWISE_URL must be"),
        ({"URL": "https://example.com/seedwise"}, "with no path"),
        ({"MAIL_SERVER": "mail.example.com:587"}, "must look like"),
        ({"MAIL_SERVER": "smtp://127.0.0.1:port"}, "must look like"),
        ({"MAIL_SERVER": "smtps://ana:secret@127.0.0.1"}, "go in SEEDWISE_MAIL_USER"),
        ({"MAIL_SERVER": "smtp://127.0.0.1"}, "Set SEEDWISE_MAIL_FROM"),
        ({"MAIL_SERVER": "smtp://127.0.0.1", "MAIL_USER": "ana"}, "Set both"),
        (
            {"MAIL_SERVER": "smtp://a.example", "MAIL_USER": "a", "MAIL_PASSWORD": "b"},
            "unencrypted",
        ),
    ],
)
def test_a_bad_setting_says_what_to_mend(configure, variables, message):
    with pytest.raises(SystemExit, match=message):
        configure(**variables)
