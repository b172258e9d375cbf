"""What is done to a dataset as a whole, or to its versions."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import filesizeformat

from engine.facade.basics import InputError, counted
from webapp.datasets import operations, pruning
from webapp.datasets.inbox import folders
from webapp.datasets.models import Dataset, Version
from webapp.deleting import confirm_delete
from webapp.navigation import post_only
from webapp.teams.access import for_editors, owned_or_404

_RUNS_SHOWN = 20


@post_only
def accept(request: HttpRequest, pk: int) -> HttpResponse:
    dataset = owned_or_404(request, Dataset, pk)
    try:
        version = operations.accept_version(version_named(request, dataset))
        messages.success(request, f"Version {version.number} is now in use.")
    except InputError as error:
        messages.error(request, str(error))
    return redirect(dataset)


@post_only
def restore(request: HttpRequest, pk: int) -> HttpResponse:
    dataset = owned_or_404(request, Dataset, pk)
    try:
        operations.restore_version(version_named(request, dataset))
    except InputError as error:
        messages.error(request, str(error))
    return redirect(dataset)


@for_editors
def prune(request: HttpRequest, pk: int) -> HttpResponse:
    """Says what would go, and prunes once that is confirmed."""
    dataset = owned_or_404(request, Dataset, pk)
    keep = _whole_number(request, "keep")
    try:
        plan = pruning.Pruning.of(dataset, keep, _whole_number(request, "up_to") or None)
        if request.method != "POST":
            runs = Paginator(plan.runs(), _RUNS_SHOWN).page(1)
            context = {"dataset": dataset, "keep": keep, "pruning": plan, "runs": runs}
            return render(request, "datasets/prune.html", context)
        freed = filesizeformat(plan.freed_bytes())
        pruned = pruning.prune(dataset, keep, max((v.number for v in plan.versions), default=0))
    except InputError as error:
        messages.error(request, str(error))
    else:
        done = f"Pruning {counted(pruned, 'version')} freed {freed}. All results are kept."
        messages.success(request, done if pruned else "No version could be pruned.")
    return redirect(dataset)


@post_only
def rename(request: HttpRequest, pk: int) -> HttpResponse:
    dataset = owned_or_404(request, Dataset, pk)
    try:
        operations.rename(dataset, request.POST.get("name", ""))
        messages.success(request, f'The dataset is now called "{dataset}".')
    except InputError as error:
        messages.error(request, str(error))
    return redirect(dataset)


@for_editors
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    dataset = owned_or_404(request, Dataset, pk)
    goes = [f"Its {counted(dataset.versions.count(), 'version')}, with the uploaded files"]
    inbox = "Its inbox folder is no longer watched. Files in it are left there."
    stays = inbox if folders.path_of(dataset) else ""
    return confirm_delete(request, dataset, operations.delete_dataset, goes, "datasets", stays)


def version_named(request: HttpRequest, dataset: Dataset) -> Version:
    """The one that the page showed, so that a click never lands on one that has come since."""
    version = dataset.versions.filter(number=_whole_number(request, "version")).first()
    return version or dataset.newest_version()


def _whole_number(request: HttpRequest, name: str) -> int:
    given = (request.POST if request.method == "POST" else request.GET).get(name, "").strip()
    return int(given) if given.isdecimal() and len(given) < 10 else 0
