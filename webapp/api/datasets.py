"""Datasets and their versions."""

from typing import Annotated

from django.db.models import QuerySet
from ninja import File, Form, Query, Router, UploadedFile
from ninja.pagination import paginate

from engine.facade.basics import InputError
from webapp.api.access import Call, found, listed
from webapp.api.errors import Refusal, as_conflict
from webapp.api.paging import Pages
from webapp.api.schemas import datasets as schemas
from webapp.api.schemas.shared import Name
from webapp.datasets import operations, pruning
from webapp.datasets.models import Dataset, Origin, Version
from webapp.datasets.reading import Reading

router = Router()

Files = Annotated[
    list[UploadedFile], File(description="Several only for posts, or to append to a log.")
]


@router.get("/datasets", response=list[schemas.Dataset])
@paginate(Pages)
def list_datasets(
    request: Call, name: Name | None = None, kind: schemas.Kind | None = None
) -> QuerySet[Dataset]:
    return listed(request, Dataset.objects.all(), name=name, kind=kind)


@router.post("/datasets", response={201: schemas.Dataset})
def create_dataset(
    request: Call,
    file: Files,
    form: Form[schemas.NewDataset],
    accounts: File[UploadedFile | None] = None,
) -> Dataset:
    """A worker reads the file as version 1, which you can poll. Later versions take its settings.

    `accounts` is a table of labels, segments and fees, for a network.
    """
    try:
        return operations.create_dataset(
            request.auth.team, form.kind, form.name, file, form.reading(), accounts
        )
    except InputError as error:
        error.field = "accounts" if error.field == "accounts_table" else error.field
        raise


@router.get("/datasets/{int:id}", response=schemas.Dataset)
def get_dataset(request: Call, id: int) -> Dataset:
    return found(request, Dataset.objects.all(), id)


@router.delete("/datasets/{int:id}", response={204: None})
def delete_dataset(request: Call, id: int) -> None:
    """Refused while a topic, a campaign or a network needs it."""
    with as_conflict():
        operations.delete_dataset(get_dataset(request, id))


@router.post("/datasets/{int:id}/network", response={201: schemas.Dataset})
def create_network_from_posts(request: Call, id: int, body: schemas.NewNetwork) -> Dataset:
    """Who reacts to whom. The network gets a new version whenever the posts do."""
    posts, reading = get_dataset(request, id), Reading(**body.model_dump())
    reading.network_options(reading.probabilities)  # It refuses what makes no sense.
    with as_conflict("id"):
        return operations.make_network(posts, operations.Material([], reading), Origin.API)


@router.get("/datasets/{int:id}/prune", response=schemas.PruningPreview)
def preview_pruning(
    request: Call, id: int, keep: Annotated[int, Query(ge=1, lt=2**31)] = 1
) -> pruning.Pruning:
    """What pruning with this `keep` would drop, cost and free. Nothing is changed."""
    return pruning.Pruning.of(get_dataset(request, id), keep)


@router.post("/datasets/{int:id}/prune", response=schemas.Pruned)
def prune_dataset(request: Call, id: int, body: schemas.Pruning) -> dict[str, int]:
    """Drop the files of old versions. Results stay, but their runs can no longer be repeated."""
    return {"pruned": pruning.prune(get_dataset(request, id), body.keep)}


@router.get("/datasets/{int:id}/versions", response=list[schemas.Version])
@paginate(Pages)
def list_versions(request: Call, id: int) -> QuerySet[Version]:
    return get_dataset(request, id).versions.select_related("job").order_by("-number")


@router.post("/datasets/{int:id}/versions", response={201: schemas.Version})
def create_version(request: Call, id: int, file: Files, append: Form[bool] = False) -> Version:
    """Replace the data, or with `append` add to posts or a log. Poll the version that you get.

    One that fails or is held back leaves the last good one in use.
    """
    return operations.add_files(get_dataset(request, id), file, append)


@router.get("/datasets/{int:id}/versions/{int:number}", response=schemas.Version)
def get_version(request: Call, id: int, number: int) -> Version:
    if version := get_dataset(request, id).versions.filter(number=number).first():
        return version
    raise Refusal(404, f"Dataset {id} has no version {number}.", "number")


@router.post("/datasets/{int:id}/versions/{int:number}/accept", response=schemas.Version)
def accept_version(request: Call, id: int, number: int) -> Version:
    """Use a version that was held back."""
    with as_conflict():
        return operations.accept_version(get_version(request, id, number))


@router.post("/datasets/{int:id}/versions/{int:number}/restore", response=schemas.Version)
def restore_version(request: Call, id: int, number: int) -> Version:
    """Put a kept version back in use, as a new version with its files and settings. Poll that."""
    with as_conflict():
        return operations.restore_version(get_version(request, id, number), Origin.API)
