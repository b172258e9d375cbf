"""The one place that decides what a request may see."""

from typing import TypeVar

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from webapp.teams.models import Owned, Team

OwnedModel = TypeVar("OwnedModel", bound=Owned)


def team_of(request: HttpRequest) -> Team:
    team = Team.objects.filter(memberships__user=request.user.pk).first()
    if not request.user.is_authenticated or team is None:
        raise PermissionDenied
    return team


def owned_or_404(
    request: HttpRequest, among: type[OwnedModel] | QuerySet[OwnedModel], pk: int
) -> OwnedModel:
    """Fetch something of the user's team. Another team's looks just as if it did not exist."""
    return get_object_or_404(among, pk=pk, team=team_of(request))
