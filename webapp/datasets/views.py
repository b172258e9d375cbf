from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from webapp.datasets import operations
from webapp.datasets.forms import UploadForm
from webapp.datasets.models import Dataset, Kind
from webapp.datasets.reading import DIRECTIONS, Reading, describe_rule
from webapp.forms import submitted
from webapp.teams.access import owned_or_404, team_of


def index(request: HttpRequest) -> HttpResponse:
    datasets = Dataset.objects.filter(team=team_of(request))
    versions = [dataset.newest_version() for dataset in datasets]
    return render(request, "datasets/index.html", {"versions": versions})


def new(request: HttpRequest, kind: str) -> HttpResponse:
    if kind not in Kind.values:
        raise Http404
    team = team_of(request)
    form = UploadForm(*submitted(request), kind=kind)
    if form.is_valid():
        file, name = form.cleaned_data["file"], form.cleaned_data["name"]
        return redirect(operations.add_dataset(team, kind, file, form.reading(), name))
    return render(request, "datasets/new.html", {"form": form, "kind": kind})


def detail(request: HttpRequest, pk: int) -> HttpResponse:
    """What was read, with the form that reads it again."""
    dataset = owned_or_404(request, Dataset, pk)
    version = dataset.newest_version()
    reading = Reading(**version.reading)
    form = UploadForm(*submitted(request), kind=dataset.kind, previous=reading)
    if form.is_valid():
        operations.add_version(dataset, form.reading(), form.cleaned_data["file"])
        return redirect(dataset)
    context = {
        "dataset": dataset,
        "version": version,
        "in_use": dataset.usable_version(),
        "direction": DIRECTIONS.get(version.report.get("direction")),
        "rule": describe_rule(reading.probabilities),
        "form": form,
    }
    return render(request, "datasets/detail.html", context)
