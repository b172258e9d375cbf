"""The Team page, and what owners do from it."""

from django.contrib import messages
from django.contrib.auth import logout
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache

from engine.facade.basics import InputError
from webapp.forms import submitted
from webapp.navigation import post_only
from webapp.teams import operations, outbox, passwords, tokens
from webapp.teams.access import membership_of, require_owner
from webapp.teams.addresses import shown_once
from webapp.teams.forms import ROLES, InvitationForm, RenameForm
from webapp.teams.models import Invitation, Membership

_LETTERS_SHOWN = 10


def team(request: HttpRequest) -> HttpResponse:
    me = membership_of(request)
    members = me.team.memberships.select_related("user").order_by("user__email")
    context = {
        "me": me,
        "members": members,
        "only_owner": sum(member.is_owner for member in members) == 1,
        "roles": Membership.Role.choices,
        "meanings": [meaning for _, meaning in ROLES],
        "invitations": Invitation.unexpired().filter(team=me.team).order_by("-pk"),
        "tokens": tokens.managed_by(me),
        "unsent": me.is_owner and Paginator(outbox.unsent(me.team), _LETTERS_SHOWN).page(1),
    }
    return render(request, "teams/team.html", context)


@post_only
def unsent_mail(request: HttpRequest) -> HttpResponse:
    me = _owner(request)
    if "discard" in request.POST:
        outbox.discard(me.team)
        messages.success(request, "The mail is discarded, and will not be sent.")
    else:
        outbox.try_again(me.team)
        messages.success(
            request, "Seedwise is trying again. Mail leaves this page once it is sent."
        )
    return redirect("team")


def rename(request: HttpRequest) -> HttpResponse:
    me = _owner(request)
    form = RenameForm(*submitted(request), initial={"name": me.team.name})
    if form.is_valid():
        operations.rename(me, form.cleaned_data["name"])
        messages.success(request, "The team is renamed.")
        return redirect("team")
    return render(request, "teams/rename.html", {"form": form})


@never_cache
def invite(request: HttpRequest) -> HttpResponse:
    me = _owner(request)
    form = InvitationForm(*submitted(request))
    if form.is_valid():
        if email := form.cleaned_data.pop("email", ""):
            operations.invite_by_mail(me, email=email, **form.cleaned_data)
            said = (
                f"The invitation is being mailed to {email}. If that fails, this page will say so."
            )
            messages.success(request, said)
            return redirect("team")
        token = operations.invite(me, **form.cleaned_data)
        context = shown_once(request, "join", token) | form.cleaned_data
        return render(request, "teams/invitation_made.html", context)
    return render(request, "teams/invite.html", {"form": form})


@post_only
def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    me = _owner(request)
    operations.withdraw(me, get_object_or_404(Invitation, pk=pk, team=me.team))
    messages.success(request, "The invitation is withdrawn. Its link no longer works.")
    return redirect("team")


@post_only
def change_role(request: HttpRequest, pk: int) -> HttpResponse:
    me, member = _owner_and_member(request, pk)
    role = request.POST.get("role", "")
    try:
        operations.change_role(me, member, role)
    except InputError as error:
        return _refused(request, error)
    messages.success(request, f"The role of {member.user.email} is now {role}.")
    return redirect("team")


def remove(request: HttpRequest, pk: int) -> HttpResponse:
    me, member = _owner_and_member(request, pk)
    try:
        if request.method != "POST":
            operations.require_another_owner(member)
            return render(request, "teams/remove.html", {"member": member, "me": me})
        operations.remove(me, member)
    except InputError as error:
        return _refused(request, error)
    if member == me:
        logout(request)
    messages.success(request, f"{member.user.email} is no longer in the team.")
    return redirect("sign-in" if member == me else "team")


@post_only
@never_cache
def reset_link(request: HttpRequest, pk: int) -> HttpResponse:
    me, member = _owner_and_member(request, pk)
    try:
        token = passwords.link_for_member(me, member)
    except InputError as error:
        return _refused(request, error)
    context = shown_once(request, "password-reset", token) | {"member": member}
    return render(request, "teams/reset_link_made.html", context)


def _owner(request: HttpRequest) -> Membership:
    me = membership_of(request)
    require_owner(me)
    return me


def _owner_and_member(request: HttpRequest, pk: int) -> tuple[Membership, Membership]:
    me = _owner(request)
    return me, get_object_or_404(me.team.memberships.select_related("user"), pk=pk)


def _refused(request: HttpRequest, error: InputError) -> HttpResponse:
    messages.error(request, str(error))
    return redirect("team")
