from datetime import datetime
from typing import Any

from django.core.paginator import Page, Paginator
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from engine.facade.basics import InputError
from webapp.datasets import degrees, drafts, operations
from webapp.datasets.activity import activity_in
from webapp.datasets.forms import FilesForm
from webapp.datasets.inbox import folders
from webapp.datasets.models import Dataset, Draft, Kind, Origin, Version
from webapp.datasets.reading import DIRECTIONS, Reading, describe_rule, kind_label
from webapp.datasets.version_views import version_named
from webapp.forms import go_to, submitted
from webapp.navigation import post_only
from webapp.teams.access import for_editors, membership_of, owned_or_404, team_of

_VERSIONS_A_PAGE = 10


def index(request: HttpRequest) -> HttpResponse:
    team = team_of(request)
    context = {
        "datasets": [
            (dataset, dataset.newest_version(), dataset.good_version(), dataset.trouble())
            for dataset in Dataset.objects.filter(team=team)
        ],
        "drafts": Draft.objects.filter(team=team, imported=False, dataset=None)
        if membership_of(request).may_edit
        else [],
    }
    return render(request, "datasets/index.html", context)


@for_editors
def new(request: HttpRequest, kind: str) -> HttpResponse:
    if kind not in Kind.values:
        raise Http404
    form = FilesForm(*submitted(request), kind=kind)
    if form.is_valid():
        return go_to(request, drafts.start_draft(team_of(request), kind, form.cleaned_data["file"]))
    return render(request, "datasets/new.html", {"form": form, "kind": kind})


def detail(request: HttpRequest, pk: int) -> HttpResponse:
    """The report of the version in use, and all versions. Files posted to it make another."""
    dataset = owned_or_404(request, Dataset, pk)
    newest = dataset.newest_version()
    version = dataset.good_version() or newest
    is_log = dataset.is_log()
    form = FilesForm(*submitted(request), kind=dataset.kind, adding_to=version, is_log=is_log)
    if form.is_valid():
        try:
            return go_to(request, _take_files(dataset, form.cleaned_data))
        except InputError as error:
            form.refuse(str(error))
    versions = _page_of_versions(dataset, request.GET.get("page"))
    context = {
        "dataset": dataset,
        "version": version,
        "newest": newest,
        "versions": versions,
        "restorable": [each for each in versions if _may_restore(each, version, newest)],
        "kept_count": dataset.versions.filter(kept=True).count(),
        "good_count": dataset.good_versions().count(),
        "lags_behind": _lags_behind(version),
        "inbox": folders.path_of(dataset),
        "arrivals": dataset.arrivals.filter(taken_at=None).select_related("job")[:20],
        "form": form,
        "is_log": is_log,
        "period": [datetime.fromisoformat(time) for time in version.report.get("period", [])],
        "networks": [network.current_version() for network in dataset.networks.all()],
    }
    if dataset.kind == Kind.NETWORK and version.job.done:
        context |= _network_facts(version)
    elif (made := dataset.networks.first()) and (in_use := made.good_version()):
        context["activity"] = activity_in(in_use)
    return render(request, "datasets/detail.html", context)


@post_only
def reopen(request: HttpRequest, pk: int) -> HttpResponse:
    return redirect(drafts.reopen(version_named(request, owned_or_404(request, Dataset, pk))))


@post_only
@transaction.atomic
def make_network(request: HttpRequest, pk: int) -> HttpResponse:
    posts = owned_or_404(request, Dataset.objects.filter(kind=Kind.POSTS).select_for_update(), pk)
    learned = operations.Material([], Reading(probabilities="learned"))
    return redirect(posts.networks.first() or operations.make_network(posts, learned))


def _page_of_versions(dataset: Dataset, number: str | None) -> "Page[Version]":
    versions = dataset.versions.select_related("job", "restores").order_by("-number")
    return Paginator(versions, _VERSIONS_A_PAGE).get_page(number)


def _may_restore(version: Version, in_use: Version, newest: Version) -> bool:
    """The newest, if it is held back, has its own button at the top of the page."""
    return version not in (in_use, in_use.restores, newest) and not operations.why_not_restore(
        version
    )


def _lags_behind(posts: Version) -> bool:
    """Whether it is a twin that lacks the files of its network, as release 1.0.0 left some."""
    network = posts.dataset.twin_of and posts.dataset.twin_of.good_version()
    return bool(network and posts.job.done and not set(network.digests()) <= set(posts.digests()))


def _take_files(dataset: Dataset, files: dict[str, Any]) -> Dataset | Draft:
    """Give the page to go on to."""
    if files.get("accounts"):
        operations.add_accounts_table(dataset, files["accounts"])
    elif files.get("more"):
        operations.add_files(dataset, files["more"], append=True, origin=Origin.BROWSER)
    elif dataset.usable_version() or dataset.made_from:
        operations.add_files(dataset, files["file"], origin=Origin.BROWSER)
    else:  # Its settings have never read a file, so they are nothing to go by.
        return drafts.start_over(dataset, files["file"])
    return dataset


def _network_facts(version: Version) -> dict[str, Any]:
    report, how = version.report, version.how
    return {
        "direction": DIRECTIONS.get(report["direction"]),
        "reactions": [kind_label(name).lower() for name in how.reactions],
        "rule": describe_rule(how.probabilities),
        "plot": degrees.plot(*report["degrees"]),
        "activity": activity_in(version),
        "own_posts": version.dataset.own_posts(),
    }
