"""From the environment's variables to a real SMTP server on loopback."""

import re
import runpy
import socket
import ssl
import subprocess
from datetime import timedelta
from email import message_from_bytes, policy
from io import BytesIO

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from django.db.models import F
from django.utils import timezone

from tests.conftest import ROOT
from tests.webapp.member import Member, text
from tests.webapp.test_account import NEW
from tests.webapp.test_join import DETAILS
from tests.webapp.test_routes import everything
from webapp.backups import rows, schema
from webapp.teams import mail, outbox
from webapp.teams.models import Invitation, Letter, Membership
from webapp.teams.outbox import deliver

SENDER = "Seedwise <seedwise@example.com>"


class Inbox(list):
    refusal = ""
    """The answer to each letter while this is set. It quotes the last line, as filters may."""

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("gone@"):
            return "550 No such mailbox"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        letter = message_from_bytes(envelope.content, policy=policy.default)
        if self.refusal:
            return f"{self.refusal} {letter.get_content().split()[-1]}"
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
    deliver()

    assert [letter["To"] for letter in inbox] == ["owner@example.com", "last@example.com"]
    assert inbox[0]["Subject"] == "Café Bcc: eve@example.com"
    assert inbox[0]["From"] == SENDER
    assert "Reach is 12% higher." in inbox[0].get_content()

    viewer.post("/account/", {"wants_mail": "on"})
    mail.mail_team(owner.team, "Again", "")
    deliver()
    assert "viewer@example.com" in [letter["To"] for letter in inbox]


def wait_and_deliver():
    Letter.objects.exclude(due_at=None).update(due_at=timezone.now())
    deliver()


@pytest.mark.postgres
def test_mail_that_is_refused_for_a_while_arrives_once(owner, viewer, outsider, serve):
    inbox = serve()
    inbox.refusal = "451 Try later"
    viewer.post("/account/")
    mail.mail_team(owner.team, "Time to switch", "")
    assert "not been sent" not in owner.read("/team/")

    pauses = []
    for _ in range(10):
        wait_and_deliver()
        deliver()  # It is not due yet.
        pauses.append((Letter.objects.get().due_at - timezone.now()).total_seconds())
    assert pauses == pytest.approx([5, 10, 20, 40, 80, 160, 320, 640, 900, 900], abs=2)
    assert "mail has not been sent" in owner.read("/")
    assert all(words in owner.read("/team/") for words in ("Still trying", "451 Try later"))
    for member in (viewer, outsider):
        assert "not been sent" not in member.read("/team/") + member.read("/")

    inbox.refusal = ""
    wait_and_deliver()
    wait_and_deliver()
    assert [letter["Subject"] for letter in inbox] == ["Time to switch"]
    assert "not been sent" not in owner.read("/team/") + owner.read("/")


@pytest.mark.parametrize(("refusal", "hours_old"), [("554 Spam", 0), ("451 Try later", 24)])
def test_an_owner_sends_again_or_discards_what_was_given_up(
    owner, outsider, serve, refusal, hours_old
):
    inbox = serve()

    def give_up():
        inbox.refusal = refusal
        mail.mail_team(owner.team, "Hello", "")
        Letter.objects.update(give_up_at=F("give_up_at") - timedelta(hours=hours_old))
        deliver()
        inbox.refusal = ""
        wait_and_deliver()
        assert "Given up" in owner.read("/team/")

    give_up()
    outsider.post("/team/mail/", {"discard": ""})
    owner.post("/team/mail/")
    deliver()
    give_up()
    owner.post("/team/mail/", {"discard": ""})
    assert (len(inbox), Letter.objects.count()) == (1, 0)

    give_up()
    Letter.objects.update(give_up_at=timezone.now() - outbox.KEPT)
    deliver()
    assert not Letter.objects.exists()


@pytest.mark.postgres
def test_a_letter_is_left_to_its_sender_until_that_has_died(owner, serve, monkeypatch):
    inbox = serve()
    mail.mail_team(owner.team, "Hello", "")

    def die(*_, **__):
        deliver()  # as a second scheduler might, meanwhile
        raise SystemExit

    with monkeypatch.context() as patch:
        patch.setattr(outbox, "EmailMessage", die)
        with pytest.raises(SystemExit):
            deliver()
    assert not inbox
    wait_and_deliver()
    assert len(inbox) == 1


def test_mail_that_nothing_comes_to_send_is_shown(owner, serve):
    serve()
    mail.mail_team(owner.team, "Hello", "")
    Letter.objects.update(due_at=timezone.now() - timedelta(minutes=3))
    assert "check that the scheduler is running" in owner.read("/team/")


def test_links_are_mailed_but_never_stored_or_backed_up(owner, client, serve):
    inbox = serve()
    inbox.refusal = "451 Doubtful link"
    client.post("/reset-password/", {"email": owner.user.email})
    for email in ("withdrawn@example.com", "new@example.com"):
        made = owner.post("/invitations/new/", {"role": "viewer", "email": email}, follow=True)
    assert "being mailed to new@example.com" in text(made)
    deliver()
    assert "Doubtful link" in owner.read("/team/")
    assert not re.search(r"/[0-9a-f]{40}", str(everything()))
    rows.dump(schema.tables_after(schema.applied()), backup := BytesIO())
    assert b"new@example.com" not in backup.getvalue()

    owner.post(f"/invitations/{Invitation.objects.earliest('pk').pk}/withdraw/")
    inbox.refusal = ""
    wait_and_deliver()
    assert [letter["To"] for letter in inbox] == [owner.user.email, "new@example.com"]
    reset, join = (letter.get_content().split()[-1] for letter in inbox)
    assert not any(link.split("/")[-2] in str(everything()) for link in (reset, join))
    assert client.post(reset, NEW).url == client.post(join, DETAILS).url == "/"
    assert Membership.objects.filter(team=owner.team, role="viewer").count() == 1


@pytest.mark.filterwarnings("ignore:Session.login_data")
@pytest.mark.parametrize("scheme", ["smtp+starttls", "smtps"])
def test_mail_is_sent_encrypted_and_signed_in(owner, serve, configure, tls, monkeypatch, scheme):
    def check(server, session, envelope, mechanism, given):
        is_right = (given.login, given.password) == (b"seedwise", b"p@ss/word")
        return AuthResult(success=is_right, handled=False)

    implicit = {"ssl_context": tls, "auth_require_tls": False}
    upgraded = {"tls_context": tls, "require_starttls": True}
    inbox = serve(scheme, authenticator=check, **(implicit if scheme == "smtps" else upgraded))
    configure(MAIL_USER="seedwise", MAIL_PASSWORD="mistyped")
    mail.mail_team(owner.team, "Hello", "")
    deliver()
    assert "refused Seedwise's user or password" in owner.read("/team/")

    configure(MAIL_PASSWORD="p@ss/word")
    with monkeypatch.context() as untrusting:
        untrusting.delenv("SSL_CERT_FILE")
        wait_and_deliver()
    assert "No secure connection" in owner.read("/team/")
    assert not inbox

    wait_and_deliver()
    assert [letter.signed_in for letter in inbox] == [True]


def test_a_reset_link_arrives_with_the_public_address(owner, client, serve, configure):
    inbox = serve()
    read = configure(URL="https://Seedwise.example.com/")
    client.post("/reset-password/", {"email": owner.user.email})
    deliver()

    path = re.search(r"https://seedwise.example.com(/\S+)", inbox[0].get_content())[1]
    assert client.post(path, NEW).url == "/"
    assert "seedwise.example.com" in read["ALLOWED_HOSTS"]


def test_a_silent_server_is_left_for_later_and_logged(owner, configure, settings, caplog):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        configure(MAIL_SERVER=f"smtp://127.0.0.1:{silent.getsockname()[1]}", MAIL_FROM=SENDER)
        settings.EMAIL_TIMEOUT /= 100
        mail.mail_team(owner.team, "Hello", "")
        deliver()

    assert "timed out" in caplog.text
    assert Letter.objects.get().due_at > timezone.now()


def test_without_a_server_nothing_is_sent(owner):
    mail.mail_team(owner.team, "Hello", "")
    assert not Letter.objects.exists()
    assert 'name="email"' not in owner.read("/invitations/new/")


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
