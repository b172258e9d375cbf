from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.test import Client
from django.utils import timezone

from tests.webapp.member import text
from webapp.teams.passwords import set_password

pytestmark = pytest.mark.postgres


def test_sign_in_ignores_the_case_of_the_email_but_not_of_the_password(client, owner):
    owner.user.set_password("tall green tea")
    owner.user.save()

    def attempt(password):
        return client.post("/sign-in/", {"username": "Owner@Example.com", "password": password})

    assert "don't match" in text(attempt("Tall green tea"))
    assert attempt("tall green tea").url == "/"


def test_signing_out_ends_the_session(owner):
    owner.post("/sign-out/")
    assert owner.get("/").url.startswith("/sign-in/")


def test_before_any_account_the_page_points_at_the_printed_link(client, db):
    assert "no account yet" in text(client.get("/sign-in/"))


def test_five_wrong_passwords_lock_one_account_at_one_address_for_a_while(owner, viewer):
    def attempt(email, password="tall green tea", **meta):
        return Client(**meta).post("/sign-in/", {"username": email, "password": password})

    for member in (owner, viewer):
        set_password(member.user, "tall green tea")
    names = ["owner", "Owner", "OWNER", " owner", "oWner"]
    statuses = [attempt(f"{name}@example.com", "a wrong guess").status_code for name in names]
    assert statuses == [200, 200, 200, 200, 429]
    assert "guess" not in str(list(AccessAttempt.objects.values()))

    assert "paused for 15 minutes" in text(attempt("owner@example.com"))
    assert attempt("viewer@example.com").status_code == 302
    assert attempt("owner@example.com", REMOTE_ADDR="127.0.0.2").status_code == 302
    assert attempt("owner@example.com").status_code == 429

    AccessAttempt.objects.update(attempt_time=timezone.now() - timedelta(minutes=16))
    assert attempt("owner@example.com").status_code == 302


def test_one_address_cannot_try_account_after_account(owner):
    def attempt(email, **meta):
        return Client(**meta).post("/sign-in/", {"username": email, "password": "tall green tea"})

    set_password(owner.user, "tall green tea")
    assert [attempt(f"{n}@example.com").status_code for n in range(50)] == [200] * 49 + [429]
    assert "to any account from here is paused" in text(attempt("owner@example.com"))
    assert attempt("owner@example.com", REMOTE_ADDR="127.0.0.2").status_code == 302

    AccessAttempt.objects.update(attempt_time=timezone.now() - timedelta(minutes=16))
    assert attempt("owner@example.com").status_code == 302


def test_wrong_old_passwords_count_as_wrong_sign_ins_and_are_not_kept(owner):
    def change(old):
        new = dict.fromkeys(("new_password1", "new_password2"), "a new guess")
        return owner.post("/account/password/", new | {"old_password": old}).status_code

    set_password(owner.user, "tall green tea")
    owner.force_login(owner.user)

    assert [change("a wrong guess") for _ in range(5)] == [200] * 4 + [429]
    assert change("tall green tea") == 429
    assert "guess" not in str(list(AccessAttempt.objects.values()))
    owner.user.refresh_from_db()
    assert owner.user.check_password("tall green tea")
