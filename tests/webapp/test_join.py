import pytest
from django.utils import timezone

from tests.webapp.member import text
from webapp.teams.models import Invitation, Membership, User
from webapp.teams.operations import invite_first_user

pytestmark = [pytest.mark.django_db, pytest.mark.postgres]
DETAILS = {"email": "ana@example.com", "password1": "tall green tea", "password2": "tall green tea"}


def test_the_link_makes_an_owner_and_signs_them_in(client):
    response = client.post(f"/join/{invite_first_user()}/", DETAILS, follow=True)

    assert "Try with sample data" in text(response)
    assert Membership.objects.get().role == "owner"
    assert invite_first_user() is None


def test_the_link_works_once(client):
    link = f"/join/{invite_first_user()}/"
    client.post(link, DETAILS)

    assert client.post(link, DETAILS | {"email": "ben@example.com"}).status_code == 404
    assert User.objects.count() == 1


def test_replaced_and_expired_links_are_refused(client):
    replaced, latest = invite_first_user(), invite_first_user()
    assert client.get(f"/join/{replaced}/").status_code == 404
    assert client.get(f"/join/{latest}/").status_code == 200

    Invitation.objects.update(expires_at=timezone.now())
    assert client.post(f"/join/{latest}/", DETAILS).status_code == 404


def test_a_weak_password_keeps_the_link_and_the_email(client):
    link = f"/join/{invite_first_user()}/"
    page = text(client.post(link, DETAILS | {"password1": "123", "password2": "123"}))

    assert page.index("too short") < page.index("Password again")
    assert "ana@example.com" in page
    assert client.post(link, DETAILS).status_code == 302
