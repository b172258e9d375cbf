"""What becomes of a request that needs a sign-in and has none, as when it has expired."""

from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from webapp.navigation import page_behind
from webapp.teams.access import READING_METHODS


class SignInRequired(LoginRequiredMiddleware):
    def handle_no_permission(self, request: HttpRequest, view_func: Any) -> Any:
        return to_sign_in(request)


def needs_sign_in(request: HttpRequest) -> bool:
    view = request.resolver_match and request.resolver_match.func
    return getattr(view, "login_required", True) and not request.user.is_authenticated


def to_sign_in(request: HttpRequest) -> HttpResponse:
    if "HX-Request" in request.headers:
        return HttpResponse(status=401)  # The page says so, and keeps what was typed in it.
    if request.path == reverse("sign-out"):
        return redirect("sign-in")
    if request.method in READING_METHODS:
        return redirect(reverse("sign-in", query={"next": request.get_full_path()}))
    return redirect(reverse("sign-in", query={"next": page_behind(request), "unsaved": 1}))
