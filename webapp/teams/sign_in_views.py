"""Getting in: signing in, joining by link and resetting a lost password."""

from typing import Any

from django.contrib import messages
from django.contrib.auth import login, logout
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from engine.facade.basics import InputError
from webapp.forms import show_error, submitted
from webapp.navigation import nearest_page, post_only
from webapp.teams import mail, operations, passwords
from webapp.teams.access import open_to_viewers
from webapp.teams.forms import JoinForm, NewTeamForm, ResetForm, ResetRequestForm, SignInForm
from webapp.teams.models import Invitation, ResetLink, User

BACKEND = "django.contrib.auth.backends.ModelBackend"


class SignIn(LoginView):
    template_name = "teams/sign_in.html"
    form_class = SignInForm
    redirect_authenticated_user = True

    def get_success_url(self) -> str:
        """Always a page: a button's address takes only POST, and a file would leave this one up."""
        return nearest_page(super().get_success_url())

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(nobody_yet=not User.objects.exists(), **kwargs)


@open_to_viewers
@post_only
def sign_out(request: HttpRequest) -> HttpResponse:
    logout(request)
    return redirect("sign-in")


@login_not_required
@never_cache
def join(request: HttpRequest, token: str) -> HttpResponse:
    invitation = Invitation.find(token)
    if invitation is None:
        return render(request, "teams/link_spent.html", {"invitation": True}, status=404)
    form = (JoinForm if invitation.team else NewTeamForm)(*submitted(request))
    if form.is_valid():
        user = form.save(commit=False)
        try:
            operations.join(invitation, user, form.cleaned_data.get("team_name", ""))
        except InputError as error:
            show_error(form, error)
        else:
            login(request, user, BACKEND)
            return redirect("home")
    return render(request, "teams/join.html", {"form": form, "invitation": invitation})


@login_not_required
def forgot_password(request: HttpRequest) -> HttpResponse:
    form = ResetRequestForm(*submitted(request)) if mail.is_configured() else None
    status = 200
    if form is not None and form.is_valid():
        email = form.cleaned_data["email"]
        try:
            passwords.mail_link(email, request.META.get("REMOTE_ADDR", ""))
        except InputError as error:
            show_error(form, error)
            status = 429
        else:
            messages.success(
                request,
                f"If {email} has an account, Seedwise will try to mail it a link. "
                "That usually takes less than a minute.",
            )
            return redirect("password-forgot")
    return render(request, "teams/forgot_password.html", {"form": form}, status=status)


@login_not_required
@never_cache
def reset_password(request: HttpRequest, token: str) -> HttpResponse:
    link = ResetLink.find(token)
    if link is None:
        return render(request, "teams/link_spent.html", status=404)
    form = ResetForm(link.user, *submitted(request))
    if form.is_valid():
        try:
            passwords.reset(link, form.cleaned_data["new_password1"])
        except InputError as error:
            show_error(form, error)
        else:
            login(request, link.user, BACKEND)
            messages.success(request, "Your new password is set.")
            return redirect("home")
    return render(request, "teams/reset_password.html", {"form": form, "email": link.user.email})
