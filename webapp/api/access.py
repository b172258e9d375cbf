"""Who is asking, and which things are theirs."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from ninja.security import HttpBearer

from engine.facade.basics import InputError
from webapp.api.errors import Refusal
from webapp.api.rate import count_request
from webapp.teams.access import OwnedModel
from webapp.teams.models import Membership, Team
from webapp.teams.tokens import membership_for


class Call(HttpRequest):
    """A request that was admitted."""

    auth: Membership


class Token(HttpBearer):
    """Declares the scheme. `admit` has checked the token by the time that Ninja asks."""

    def authenticate(self, request: Any, token: str) -> Membership:
        membership: Membership = request.auth
        return membership


def bearer_secret(authorization: str) -> str:
    scheme, _, secret = authorization.partition(" ")
    return secret.strip() if scheme.lower() == "bearer" else ""


def admit(request: HttpRequest) -> Membership:
    secret = bearer_secret(request.headers.get("Authorization", ""))
    membership = membership_for(secret) if secret else None
    if membership is None:
        raise Refusal(
            401,
            'Send the header "Authorization: Bearer TOKEN", with a token from your Account page '
            "that has not been revoked.",
            headers={"WWW-Authenticate": "Bearer"},
        )
    count_request(secret)
    return membership


def found(call: Call, among: QuerySet[OwnedModel], pk: int) -> OwnedModel:
    """What the path names. Another team's looks just as if it did not exist."""
    if thing := among.filter(team=call.auth.team, pk=pk).first():
        return thing
    raise Refusal(404, f"There is no {among.model._meta.verbose_name} {pk}.", "id")


def named(team: Team, among: QuerySet[OwnedModel], pk: int, field: str) -> OwnedModel:
    """What a field names."""
    if thing := among.filter(team=team, pk=pk).first():
        return thing
    raise InputError(f"There is no {among.model._meta.verbose_name} {pk}.", field=field)


def listed(call: Call, among: QuerySet[OwnedModel], **filters: Any) -> QuerySet[OwnedModel]:
    """The team's, newest first, under those filters that were given."""
    given = {name: value for name, value in filters.items() if value is not None}
    return among.filter(team=call.auth.team, **given).order_by("-pk")
