"""The team's do-not-contact list."""

from urllib.parse import urlencode

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from engine.facade.basics import InputError, counted, quoted
from engine.facade.data import AccountList
from webapp.forms import show_error, submitted
from webapp.navigation import post_only
from webapp.rosters import operations
from webapp.rosters.blocked_entries import by_roster, entries_called
from webapp.rosters.models import Blocked, Status
from webapp.rosters.sheet_forms import BlockForm
from webapp.teams.access import membership_of, owned_or_404, team_of

NAMES_A_PAGE = 50


def index(request: HttpRequest) -> HttpResponse:
    team, form = team_of(request), BlockForm(*submitted(request))
    if form.is_valid():
        try:
            _add(request, form.cleaned_data["content"], form.cleaned_data["reason"])
            return redirect("do-not-contact")
        except InputError as error:
            show_error(form, error)
    search, names = request.GET.get("q", "").strip()[:200], team.do_not_contact.all()
    if search:
        names = names.filter(
            Q(name__icontains=search.lstrip("@") or search)
            | Q(reason__icontains=search)
            | Q(added_by__icontains=search)
        )
    page = Paginator(names, NAMES_A_PAGE).get_page(request.GET.get("page"))
    context = {
        "form": form,
        "search": search,
        "page": page,
        "rows": list(zip(page, entries_called(team, [each.name for each in page]), strict=True)),
    }
    return render(request, "rosters/do_not_contact.html", context)


def _add(request: HttpRequest, given: AccountList, reason: str) -> None:
    me = membership_of(request)
    before = dict(zip(given.names, entries_called(me.team, given.names), strict=True))
    new = operations.block(me.team, given.names, reason, me.user.email)
    held = [entry for each in new for entry in before.get(each.name, []) if entry.is_held]
    said = [f"Added {counted(len(new), 'name')}."]
    if known := len(given.names) - len(new):
        said.append(f"The list already had {counted(known, 'name')} of those given.")
    if ruled_out := [entry for entry in held if not entry.is_signed]:
        said.append(f"Now ruled out: {by_roster(ruled_out)}.")
    elif new and not held:
        said.append("No roster was affected.")
    messages.success(request, " ".join([*said, *given.notes]))
    if signed := [entry for entry in held if entry.is_signed]:
        messages.warning(request, f"Signed already, and so left as they are: {by_roster(signed)}.")


@post_only
def remove(request: HttpRequest, pk: int) -> HttpResponse:
    blocked = owned_or_404(request, Blocked, pk)
    (entries,) = entries_called(blocked.team, [blocked.name])
    operations.unblock(blocked)
    said = f"Took {quoted(blocked.name)} off the list."
    if ruled_out := [entry for entry in entries if entry.status == Status.RULED_OUT]:
        said += f" Still ruled out, until you change that on the roster: {by_roster(ruled_out)}."
    messages.success(request, said)
    place = urlencode({name: value for name in ("q", "page") if (value := request.GET.get(name))})
    return redirect(f"{reverse('do-not-contact')}?{place}".removesuffix("?"))
