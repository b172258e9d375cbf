"""Clients."""

from base64 import b64decode
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from ninja import Router
from ninja.pagination import paginate

from engine.facade.basics import InputError
from webapp.api.access import Call, found, listed
from webapp.api.paging import Pages
from webapp.api.schemas import clients as schemas
from webapp.api.schemas.shared import Name
from webapp.clients import operations
from webapp.clients.logos import clean_logo
from webapp.clients.models import Client

router = Router()


@router.get("/clients", response=list[schemas.Client])
@paginate(Pages)
def list_clients(request: Call, name: Name | None = None) -> QuerySet[Client]:
    return listed(request, Client.objects.all(), name=name)


@router.post("/clients", response={201: schemas.Client})
def create_client(request: Call, body: schemas.NewClient) -> Client:
    """No two of a team's clients have the same name, whatever its letter case."""
    return _save(Client(team=request.auth.team), _stored(body.given()))


@router.get("/clients/{int:id}", response=schemas.Client)
def get_client(request: Call, id: int) -> Client:
    return found(request, Client.objects.all(), id)


@router.patch("/clients/{int:id}", response=schemas.Client)
def update_client(request: Call, id: int, body: schemas.ClientChanges) -> Client:
    """Change only the fields that are given; null clears one."""
    values = _stored(body.given())
    with transaction.atomic():
        return _save(found(request, Client.objects.select_for_update(), id), values)


@router.delete("/clients/{int:id}", response={204: None})
def delete_client(request: Call, id: int) -> None:
    """Its campaigns stay, with no client."""
    operations.delete_client(get_client(request, id))


def _stored(given: dict[str, Any]) -> dict[str, Any]:
    """The values as the model holds them."""
    if "colour" in given:
        given["colour"] = given["colour"] or ""
    if "logo" in given:
        given["logo"] = b"" if given["logo"] is None else clean_logo(_decoded(given["logo"]))
    return given


def _decoded(logo: str) -> bytes:
    try:
        return b64decode("".join(logo.split()), validate=True)
    except ValueError:
        raise InputError("Send the file's bytes in base64, and only those.", field="logo") from None


def _save(client: Client, values: dict[str, Any]) -> Client:
    for name, value in values.items():
        setattr(client, name, value)
    return operations.save_client(client)
