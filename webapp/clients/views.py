from django.contrib import messages
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize

from engine.facade.basics import InputError
from webapp.clients import operations
from webapp.clients.forms import ClientForm
from webapp.clients.models import Client
from webapp.deleting import confirm_delete
from webapp.forms import show_error, submitted
from webapp.teams.access import for_editors, owned_or_404, team_of


def index(request: HttpRequest) -> HttpResponse:
    clients = Client.objects.filter(team=team_of(request)).annotate(count=Count("campaigns"))
    context = {"clients": sorted(clients.defer("logo"), key=Client.order)}
    return render(request, "clients/index.html", context)


@for_editors
def edit(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    client = Client(team=team_of(request)) if pk is None else owned_or_404(request, Client, pk)
    form = ClientForm(*submitted(request), client=client)
    context = {"form": form, "client": client, "logo": client.logo_uri}
    if form.is_valid():
        try:
            operations.save_client(form.fill(client))
            messages.success(request, "The client is saved.")
            return redirect(client)
        except InputError as error:
            show_error(form, error)
    return render(request, "clients/edit.html", context)


@for_editors
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    client = owned_or_404(request, Client, pk)
    count = client.campaigns.count()
    stays = f"Its {count:,} {pluralize(count, 'campaign stays,campaigns stay')}, with no client."
    goes = ["Its name, colour and logo"]
    delete = operations.delete_client
    return confirm_delete(request, client, delete, goes, "home", stays if count else "")
