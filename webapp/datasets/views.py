from datetime import datetime
from typing import Any

from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from engine.errors import InputError
from webapp.datasets import degrees, drafts, operations
from webapp.datasets.forms import FilesForm
from webapp.datasets.models import Dataset, Draft, Kind, Origin, Version
from webapp.datasets.reading import DIRECTIONS, REACTIONS, Reading, describe_rule
from webapp.forms import go_to, submitted
from webapp.teams.access import owned_or_404, team_of


def index(request: HttpRequest) -> HttpResponse:
    team = team_of(request)
    context = {
        "versions": [dataset.newest_version() for dataset in Dataset.objects.filter(team=team)],
        "drafts": Draft.objects.filter(team=team, imported=False, dataset=None),
    }
    return render(request, "datasets/index.html", context)


def new(request: HttpRequest, kind: str) -> HttpResponse:
    if kind not in Kind.values:
        raise Http404
    form = FilesForm(*submitted(request), kind=kind)
    if form.is_valid():
        return go_to(request, drafts.start_draft(team_of(request), kind, form.cleaned_data["file"]))
    return render(request, "datasets/new.html", {"form": form, "kind": kind})


def detail(request: HttpRequest, pk: int) -> HttpResponse:
    """The import report. Files that are posted to it make a new version."""
    dataset = owned_or_404(request, Dataset, pk)
    version = dataset.newest_version()
    form = FilesForm(*submitted(request), kind=dataset.kind, adding_to=version)
    if form.is_valid():
        try:
            _take_files(dataset, form.cleaned_data)
            return go_to(request, dataset)
        except InputError as error:
            form.refuse(str(error))
    context = {
        "dataset": dataset,
        "version": version,
        "in_use": dataset.usable_version(),
        "form": form,
        "period": [datetime.fromisoformat(time) for time in version.report.get("period", [])],
        "networks": [network.newest_version() for network in dataset.networks.all()],
    }
    if dataset.kind == Kind.NETWORK and version.job.done:
        context |= _network_facts(version)
    return render(request, "datasets/detail.html", context)


@require_POST
def reopen(request: HttpRequest, pk: int) -> HttpResponse:
    return redirect(drafts.reopen(owned_or_404(request, Dataset, pk)))


@require_POST
@transaction.atomic
def make_network(request: HttpRequest, pk: int) -> HttpResponse:
    posts = owned_or_404(request, Dataset.objects.filter(kind=Kind.POSTS).select_for_update(), pk)
    network = posts.networks.first()
    if network is None:
        network = operations.network_from(posts)
        operations.add_version(network, operations.Material([], Reading(probabilities="learned")))
    return redirect(network)


def _take_files(dataset: Dataset, files: dict[str, Any]) -> None:
    if files.get("accounts"):
        operations.add_accounts_table(dataset, files["accounts"])
    elif files.get("more"):
        operations.add_files(dataset, files["more"], append=True, origin=Origin.BROWSER)
    else:
        operations.add_files(dataset, files["file"], origin=Origin.BROWSER)


def _network_facts(version: Version) -> dict[str, Any]:
    report, how = version.report, version.how
    return {
        "direction": DIRECTIONS.get(report["direction"]),
        "reactions": [REACTIONS[name].lower() for name in how.reactions],
        "rule": describe_rule(how.probabilities),
        "plot": degrees.plot(*report["degrees"]),
        "own_posts": version.dataset.own_posts(),
    }
