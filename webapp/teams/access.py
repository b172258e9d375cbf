"""The one place that decides what a request may see and do."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.utils.deprecation import MiddlewareMixin
from django.utils.functional import SimpleLazyObject

from webapp.teams.models import Membership, Owned, Team

OwnedModel = TypeVar("OwnedModel", bound=Owned)
View = TypeVar("View", bound=Callable[..., Any])

READING_METHODS = ("GET", "HEAD", "OPTIONS")


def membership_of(request: HttpRequest) -> Membership:
    membership = _membership(request)
    if membership is None:
        raise PermissionDenied("Your account is not in a team. Ask an owner for an invitation.")
    return membership


def team_of(request: HttpRequest) -> Team:
    return membership_of(request).team


def owned_or_404(
    request: HttpRequest, among: type[OwnedModel] | QuerySet[OwnedModel], pk: int
) -> OwnedModel:
    """Fetch something of the user's team. Another team's looks just as if it did not exist."""
    return get_object_or_404(among, pk=pk, team=team_of(request))


def require_editor(membership: Membership) -> None:
    if not membership.may_edit:
        raise PermissionDenied(
            "You are a viewer, so you can read and export everything but not change it. "
            "An owner of your team can make you an analyst."
        )


def require_owner(membership: Membership | None) -> None:
    if membership is None or not membership.is_owner:
        raise PermissionDenied("Only an owner can manage the team and its members.")


def for_editors(view: View) -> View:
    """Keep viewers from even opening a page, because it is a form that they could not send."""

    @wraps(view)
    def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        require_editor(membership_of(request))
        return view(request, *args, **kwargs)

    return cast(View, guarded)


def open_to_viewers(view: View) -> View:
    """Let viewers post to a view, because it changes nothing but their own account."""
    vars(view)["open_to_viewers"] = True
    return view


class ViewersOnlyRead(MiddlewareMixin):
    """Refuses a viewer's changes by default, so that a new view cannot forget to."""

    def process_view(self, request: HttpRequest, view: Any, args: Any, kwargs: Any) -> None:
        # A view that needs no sign-in does not act for the session's user.
        exempt = getattr(view, "open_to_viewers", not getattr(view, "login_required", True))
        if request.method not in READING_METHODS and not exempt:
            require_editor(membership_of(request))


def template_context(request: HttpRequest) -> dict[str, Any]:
    """Gives every template `may_edit`, for hiding the buttons that a viewer cannot use."""

    def may_edit() -> bool:
        membership = _membership(request)
        return membership is not None and membership.may_edit

    return {"may_edit": SimpleLazyObject(may_edit)}


def _membership(request: HttpRequest) -> Membership | None:
    """Read once for each request, so that a change of role holds from the next one."""
    if not hasattr(request, "user") or not request.user.is_authenticated:
        return None
    if "_membership" not in vars(request):
        memberships = Membership.objects.select_related("team", "user")
        vars(request)["_membership"] = memberships.filter(user=request.user.pk).first()
    return vars(request)["_membership"]
