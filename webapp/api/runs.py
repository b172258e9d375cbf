"""Runs, their results and their exports."""

from typing import Annotated, Any

from django.db.models import QuerySet
from django.http import HttpResponse
from ninja import Query, Router
from ninja.pagination import paginate

from webapp.api.access import Call, found, listed, named
from webapp.api.errors import Refusal, as_conflict
from webapp.api.paging import Pages
from webapp.api.schemas import runs as schemas
from webapp.api.schemas.shared import Id, State
from webapp.campaigns import operations
from webapp.campaigns.models import Campaign, Run
from webapp.downloads import CONTENT_TYPES
from webapp.jobs.operations import cancel
from webapp.packs import files
from webapp.packs.contents import run_pack
from webapp.results.exports import export

router = Router()

_FILES: dict[str, Any] = {
    content_type.partition(";")[0]: {"schema": {}} for content_type in CONTENT_TYPES.values()
}


@router.get("/runs", response=list[schemas.Run])
@paginate(Pages)
def list_runs(
    request: Call, campaign: Id | None = None, state: State | None = None
) -> QuerySet[Run]:
    """Without what-ifs, which can be read by their ids, and without scores."""
    if campaign:
        named(request.auth.team, Campaign.objects.all(), campaign, "campaign")
    runs = _runs().filter(what_if__isnull=True, repeat_of__what_if__isnull=True)
    return listed(request, runs, campaign=campaign, job__state=state)


@router.post("/runs", response={201: schemas.Run})
def start_run(request: Call, body: schemas.NewRun) -> Run:
    """Run a campaign on its newest data, and poll the run that you get.

    If a run is doing just that already, you get that one, so asking twice does no harm.
    """
    campaign = named(request.auth.team, Campaign.objects.all(), body.campaign, "campaign")
    with as_conflict():
        return operations.start_run(campaign)


@router.get("/runs/{int:id}", response=schemas.Run)
def get_run(request: Call, id: int) -> Run:
    return found(request, _runs(), id)


@router.post("/runs/{int:id}/cancel", response=schemas.Run)
def cancel_run(request: Call, id: int) -> Run:
    """A run that has ended stays as it is."""
    cancel(get_run(request, id).job)
    return get_run(request, id)


@router.post("/runs/{int:id}/repeat", response={201: schemas.Run})
def repeat_run(request: Call, id: int) -> Run:
    """Start a run on this one's frozen settings, data and random seed."""
    with as_conflict():
        return operations.repeat_run(get_run(request, id))


@router.get("/runs/{int:id}/result", response=schemas.Result)
def get_result(request: Call, id: int) -> schemas.Result:
    """Answers 409 unless the run is done."""
    return schemas.Result.of(_done(get_run(request, id)))


@router.get("/runs/{int:id}/export", openapi_extra={"responses": {200: {"content": _FILES}}})
def export_run(
    request: Call,
    id: int,
    format: schemas.Format = "csv",
    k: Annotated[int | None, Query(ge=1, description="Only the first so many seeds.")] = None,
) -> HttpResponse:
    """The result as a file. `json` has all of it, with the settings that repeat the run.

    `deck` and `workbook` are the client pack, whose layout is for people and may change.
    """
    run = _done(get_run(request, id))
    if format in files.FORMATS:
        return files.download(run_pack(run, k), format)
    return export(run, format, k)


def _runs() -> QuerySet[Run]:
    """Not those that scored a list, whose seeds Seedwise did not choose."""
    runs = Run.objects.filter(scored=None).select_related("job", "network", "source")
    return runs.defer("result")


def _done(run: Run) -> Run:
    if not run.job.done:
        why = "Poll it until its state is done." if run.job.active else run.job.error
        raise Refusal(409, f"Run {run.pk} has no result: it is {run.job.state}. {why}".strip())
    return run
