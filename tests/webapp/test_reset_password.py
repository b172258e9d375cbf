import re
from datetime import timedelta
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.test import Client
from django.utils import timezone

from engine.utils.errors import InputError
from tests.webapp.member import text
from tests.webapp.test_account import NEW
from tests.webapp.test_join import DETAILS
from tests.webapp.test_manage_team import address, secret_in
from webapp.teams import outbox, passwords
from webapp.teams.models import Letter, Membership, ResetLink, ResetRequest

pytestmark = pytest.mark.postgres


@pytest.fixture
def ask(db, settings, mailoutbox):
    """Asks for a reset by mail, which goes to Django's outbox in memory."""
    settings.EMAIL_HOST = "127.0.0.1"

    def ask(email, **meta):
        response = Client(**meta).post("/reset-password/", {"email": email}, follow=True)
        outbox.deliver()
        return response

    return ask


def printed(*command):
    output = StringIO()
    call_command(*command, stdout=output, stderr=StringIO())
    return output.getvalue().strip()


def test_an_owners_link_sets_a_password_once_and_ends_old_sessions(owner, viewer, client):
    replaced, link = (secret_in(owner.post(address(viewer, "reset-link"))) for _ in range(2))
    assert client.get(replaced).status_code == 404
    assert "too short" in text(client.post(link, dict.fromkeys(NEW, "abc")))
    assert viewer.get("/").status_code == 200

    client.post(link, NEW)
    viewer.user.refresh_from_db()
    assert viewer.user.check_password(NEW["new_password1"])
    assert viewer.user.email in client.get("/account/").text
    assert viewer.get("/").status_code == 302
    assert client.post(link, NEW).status_code == 404


def test_an_owner_gets_no_link_for_their_own_account(owner):
    assert "account page" in text(owner.post(address(owner, "reset-link"), follow=True))
    assert not ResetLink.objects.exists()


def test_a_link_expires(owner, client):
    token = passwords.new_link(owner.user)
    ResetLink.objects.update(expires_at=timezone.now())
    assert client.post(f"/reset-password/{token}/", NEW).status_code == 404


def test_of_two_who_opened_a_link_only_one_sets_the_password(owner):
    token = passwords.new_link(owner.user)
    first, second = ResetLink.find(token), ResetLink.find(token)
    passwords.reset(first, "the first password")

    with pytest.raises(InputError, match="has been used"):
        passwords.reset(second, "the second password")
    owner.user.refresh_from_db()
    assert owner.user.check_password("the first password")


def test_without_a_mail_server_the_page_says_whom_to_ask(owner, client, mailoutbox):
    assert "Ask an owner" in text(client.post("/reset-password/", {"email": owner.user.email}))
    assert not mailoutbox


def test_a_mailed_link_works_and_unknown_emails_get_the_same_answer(owner, client, ask, mailoutbox):
    for email in ("OWNER@example.com", "nobody@example.com"):
        assert f"If {email} has an account" in text(ask(email))

    (letter,) = mailoutbox
    assert letter.to == ["owner@example.com"]
    assert client.post(re.search(r"http\S+", letter.body)[0], NEW).url == "/"


def test_the_answer_waits_for_no_mail_and_a_new_password_calls_it_off(
    owner, client, ask, mailoutbox
):
    answer = client.post("/reset-password/", {"email": owner.user.email}, follow=True)
    assert "will try to mail" in text(answer)
    assert Letter.objects.exists()

    passwords.set_password(owner.user, "tall green tea")
    outbox.deliver()
    assert not mailoutbox


@pytest.mark.parametrize("email", ["owner@example.com", "nobody@example.com"])
def test_requests_for_one_email_are_throttled_for_an_hour(owner, ask, email):
    assert [ask(email).status_code for _ in range(3)] == [200] * 3
    refusal = ask(email.upper(), REMOTE_ADDR="127.0.0.2")
    assert refusal.status_code == 429
    assert "too many requests" in text(refusal)

    ResetRequest.objects.update(created_at=timezone.now() - timedelta(hours=1))
    assert ask(email).status_code == 200


def test_requests_from_one_address_are_throttled(ask):
    assert [ask(f"{n}@example.com").status_code for n in range(21)] == [200] * 20 + [429]
    assert ask("20@example.com", REMOTE_ADDR="127.0.0.2").status_code == 200


def test_the_command_lets_a_locked_out_owner_back_in(owner, client):
    def sign_in(password):
        return Client().post("/sign-in/", {"username": owner.user.email, "password": password})

    assert [sign_in("wrong").status_code for _ in range(5)][-1] == 429
    client.post(printed("reset_password", "Owner@example.com"), NEW)

    assert sign_in(NEW["new_password1"]).url == "/"
    with pytest.raises(CommandError, match="No account has the email"):
        printed("reset_password", "nobody@example.com")


def test_the_command_sets_up_a_further_team(owner, client):
    client.post(printed("new_team"), DETAILS | {"team_name": "Second"})

    joined = Membership.objects.exclude(team=owner.team).get()
    assert (joined.team.name, joined.role) == ("Second", "owner")
