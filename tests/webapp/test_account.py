from datetime import timedelta

from django.test import Client
from django.utils import timezone

from tests.webapp.member import text
from tests.webapp.test_manage_team import secret_in
from webapp.teams import passwords, tokens
from webapp.teams.models import ApiToken, ResetLink

NEW = {"new_password1": "short black coffee", "new_password2": "short black coffee"}


def test_changing_the_password_needs_the_old_one_and_signs_other_browsers_out(viewer):
    passwords.set_password(viewer.user, "tall green tea")
    passwords.new_link(viewer.user)
    elsewhere = Client()
    for browser in (viewer, elsewhere):
        browser.force_login(viewer.user)

    page = viewer.post("/account/password/", NEW | {"old_password": "wrong"})
    assert "not the password that you sign in with" in text(page)
    assert elsewhere.get("/").status_code == 200

    viewer.post("/account/password/", NEW | {"old_password": "tall green tea"})
    viewer.user.refresh_from_db()
    assert viewer.user.check_password(NEW["new_password1"])
    assert "Your password is changed" in viewer.read("/account/")
    assert elsewhere.get("/").status_code == 302
    assert not ResetLink.objects.exists()


def test_a_viewer_can_sign_out(viewer):
    viewer.post("/sign-out/")
    assert viewer.get("/").url.startswith("/sign-in/")


def test_a_token_is_shown_once_stored_hashed_and_revocable(viewer):
    secret = secret_in(viewer.post("/tokens/new/", {"name": "Nightly"}))
    assert secret[-20:] not in viewer.read("/account/") + str(ApiToken.objects.values().get())
    assert "never used" in viewer.read("/account/")

    assert tokens.membership_for(secret) == viewer.membership
    assert tokens.membership_for(secret[:-1]) is None
    assert "last used" in viewer.read("/account/")

    viewer.post(f"/tokens/{ApiToken.objects.get().pk}/revoke/")
    assert tokens.membership_for(secret) is None


def test_last_use_moves_on(owner):
    secret, now = tokens.create_token(owner.membership, "Nightly"), timezone.now()
    ApiToken.objects.update(last_used_at=now - timedelta(hours=1))
    tokens.membership_for(secret)

    assert ApiToken.objects.get().last_used_at >= now


def test_only_owners_see_and_revoke_the_tokens_of_others(owner, viewer, outsider):
    tokens.create_token(owner.membership, "Of the owner")
    tokens.create_token(viewer.membership, "Of the viewer")
    owners, viewers = (f"/tokens/{token.pk}/revoke/" for token in ApiToken.objects.order_by("pk"))

    for member in (viewer, outsider):
        assert "Of the owner" not in member.read("/team/") + member.read("/account/")
        assert member.post(owners).status_code == 404
    assert "Of the viewer" in owner.read("/team/")
    owner.post(viewers)
    assert ApiToken.objects.get().name == "Of the owner"
