"""A member's own account: password, mail and API tokens."""

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache

from webapp.forms import submitted
from webapp.navigation import post_only
from webapp.teams import mail, passwords, tokens
from webapp.teams.access import membership_of, open_to_viewers
from webapp.teams.forms import PasswordForm, TokenForm
from webapp.teams.models import Membership


@open_to_viewers
def account(request: HttpRequest) -> HttpResponse:
    me = membership_of(request)
    if request.method == "POST":
        wanted = "wants_mail" in request.POST
        Membership.objects.filter(pk=me.pk).update(wants_mail=wanted)
        messages.success(request, f"Campaign mail is {'on' if wanted else 'off'} for you.")
        return redirect("account")
    context = {"me": me, "tokens": me.tokens.order_by("-pk"), "can_mail": mail.is_configured()}
    return render(request, "teams/account.html", context)


@open_to_viewers
def change_password(request: HttpRequest) -> HttpResponse:
    user = membership_of(request).user
    form = PasswordForm(request, *submitted(request))
    if form.is_valid():
        passwords.set_password(user, form.cleaned_data["new_password1"])
        update_session_auth_hash(request, user)
        messages.success(request, "Your password is changed, and other browsers are signed out.")
        return redirect("account")
    return render(request, "teams/change_password.html", {"form": form})


@open_to_viewers
@never_cache
def new_token(request: HttpRequest) -> HttpResponse:
    form = TokenForm(*submitted(request))
    if form.is_valid():
        name = form.cleaned_data["name"]
        secret = tokens.create_token(membership_of(request), name)
        # Not by redirect, which would have to store the secret on the way.
        return render(request, "teams/token_made.html", {"name": name, "secret": secret})
    return render(request, "teams/new_token.html", {"form": form})


@open_to_viewers
@post_only
def revoke_token(request: HttpRequest, pk: int) -> HttpResponse:
    token = get_object_or_404(tokens.managed_by(membership_of(request)), pk=pk)
    token.delete()
    messages.success(request, f"The token “{token.name}” is revoked.")
    return redirect("team" if "on_team_page" in request.POST else "account")
