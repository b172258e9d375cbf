import re
from html import unescape

import pytest
from django.core.exceptions import PermissionDenied
from django.test import Client
from django.utils import timezone

from engine.utils.errors import InputError
from tests.webapp.member import Member, text
from tests.webapp.test_join import DETAILS
from webapp.teams import operations, passwords, tokens
from webapp.teams.models import Invitation, Membership, ResetLink, Team, User

pytestmark = pytest.mark.postgres


def secret_in(response):
    assert "no-store" in response["Cache-Control"]
    return unescape(re.search(r'id="secret"[^>]*>(.*?)<', response.text)[1])


def invite(owner, role="analyst", **fields):
    return secret_in(owner.post("/invitations/new/", {"role": role, **fields}))


def address(member, action):
    return f"/members/{member.membership.pk}/{action}/"


def roles(team):
    return list(team.memberships.order_by("pk").values_list("role", flat=True))


@pytest.fixture
def partner(owner):
    return Member("partner@example.com", owner.team, "owner")


def test_the_teams_name_is_changed_and_stays_text(owner):
    page = owner.post("/team/rename/", {"name": "<b>Growth</b>"}, follow=True)

    assert "<h1>&lt;b&gt;Growth&lt;/b&gt;</h1>" in page.text
    assert "required" in text(owner.post("/team/rename/", {"name": " "}))


@pytest.mark.parametrize("role", Membership.Role.values)
def test_an_invitation_lets_one_person_in_with_its_role(owner, client, role):
    link = invite(owner, role, note="Ana from sales")
    assert "Ana from sales" in owner.read("/team/")
    assert link.split("/")[-2] not in str(Invitation.objects.values().get())

    assert client.post(link, DETAILS | {"role": "owner"}).url == "/"
    assert roles(Team.objects.get()) == ["owner", role]
    assert "Ana from sales" not in owner.read("/team/")
    assert Client().get(link).status_code == 404


def test_links_use_the_public_address(owner, settings):
    settings.PUBLIC_URL = "https://seedwise.example.com"
    assert invite(owner).startswith("https://seedwise.example.com/join/")


def test_withdrawn_and_expired_invitations_are_neither_listed_nor_accepted(owner, client):
    links = [invite(owner, note=note) for note in ("Withdrawn one", "Expired one")]
    owner.post(f"/invitations/{Invitation.objects.get(note='Withdrawn one').pk}/withdraw/")
    Invitation.objects.filter(note="Expired one").update(expires_at=timezone.now())

    assert not re.search("(Withdrawn|Expired) one", owner.read("/team/"))
    assert [client.post(link, DETAILS).status_code for link in links] == [404, 404]


def test_of_two_who_opened_an_invitation_only_one_joins(owner):
    token = operations.invite(owner.membership, "viewer")
    first, second = Invitation.find(token), Invitation.find(token)
    operations.join(first, User(email="ana@example.com"))

    with pytest.raises(InputError, match="has been used"):
        operations.join(second, User(email="ben@example.com"))
    assert User.objects.count() == 2


def test_an_email_is_taken_in_any_case_and_the_invitation_stays_open(owner, client):
    link = invite(owner)
    page = client.post(link, DETAILS | {"email": "OWNER@example.com"})
    assert text(page).count("already has an account") == 1

    # As when it is taken between the form's check and the save.
    with pytest.raises(InputError, match="already has an account"):
        operations.join(Invitation.objects.get(), User(email="Owner@Example.com"))
    assert client.post(link, DETAILS).status_code == 302


def test_removal_ends_sessions_and_tokens_and_frees_the_email(owner, partner, client):
    network = partner.upload(name="Partner's network")
    secret = tokens.create_token(partner.membership, "Nightly")
    assert "Nightly" in owner.read(address(partner, "remove"))
    owner.post(address(partner, "remove"))

    assert partner.get("/").url.startswith("/sign-in/")
    assert tokens.membership_for(secret) is None
    assert "Partner's network" in owner.read(network)

    client.post(invite(owner, "viewer"), DETAILS | {"email": partner.user.email})
    assert roles(owner.team) == ["owner", "viewer"]
    assert partner.get("/").url.startswith("/sign-in/")
    assert tokens.membership_for(secret) is None


@pytest.mark.parametrize("action", ["remove", "role"])
def test_an_owners_links_end_with_their_ownership(owner, partner, action):
    invite(partner, "owner")
    passwords.link_for_member(partner.membership, owner.membership)
    owner.post(address(partner, action), {"role": "analyst"})

    assert not Invitation.objects.exists()
    assert not ResetLink.objects.exists()


@pytest.mark.parametrize("action", ["remove", "role"])
def test_the_last_owner_stays(owner, viewer, action):
    page = owner.post(address(owner, action), {"role": "analyst"}, follow=True)

    assert "A team needs an owner" in text(page)
    assert roles(owner.team) == ["owner", "viewer"]


def test_an_owner_may_leave_a_team_that_has_another(owner, partner):
    assert "no longer in the team" in text(owner.post(address(owner, "remove"), follow=True))
    assert Membership.objects.get() == partner.membership


def test_two_owners_cannot_demote_each_other_at_once(owner, partner):
    operations.change_role(owner.membership, partner.membership, "viewer")

    with pytest.raises(PermissionDenied):
        operations.change_role(partner.membership, owner.membership, "viewer")
    assert roles(owner.team) == ["owner", "viewer"]


def test_a_new_role_holds_at_once_for_sessions_and_tokens(owner, viewer):
    secret = tokens.create_token(viewer.membership, "Nightly")
    refusal = viewer.post("/campaigns/new/")
    assert refusal.status_code == 403
    assert "You are a viewer" in text(refusal)
    assert not viewer.get("/team/").context["may_edit"]

    page = owner.post(address(viewer, "role"), {"role": "king"}, follow=True)
    assert "Choose a role" in text(page)
    owner.post(address(viewer, "role"), {"role": "analyst"})

    assert viewer.post("/campaigns/new/").status_code == 200
    assert viewer.get("/team/").context["may_edit"]
    assert tokens.membership_for(secret).may_edit


@pytest.mark.parametrize("role", ["analyst", "viewer", "outsider"])
def test_only_the_teams_owners_manage_it(owner, partner, outsider, role):
    invite(owner, note="Secret")
    actions = [address(partner, action) for action in ("role", "remove", "reset-link")]
    actions.append(f"/invitations/{Invitation.objects.get().pk}/withdraw/")
    if role == "outsider":
        member, status = outsider, 404
    else:
        member, status = Member("ben@example.com", owner.team, role), 403
        actions += ["/team/rename/", "/invitations/new/"]

    for action in actions:
        assert member.post(action, {"role": "viewer", "name": "Mine"}).status_code == status
        assert member.get(action).status_code in (status, 405)
    assert roles(owner.team)[:2] == ["owner", "owner"]
    assert not re.search("Secret|/members/", member.read("/team/"))
