"""Deleting a thing: what stands in the way, and the one page that asks first."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.db import router
from django.db.models import Model, RestrictedError
from django.db.models.deletion import Collector
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from engine.facade.basics import InputError, listed


@dataclass(frozen=True)
class Dependent:
    kind: str
    name: str
    url: str
    through_runs: bool
    """Whether it is a campaign of which only past runs need the thing."""


def dependents(thing: Model) -> list[Dependent]:
    """What must be changed or deleted first. The models' `RESTRICT` keys are the only rule."""
    try:
        Collector(using=router.db_for_write(type(thing))).collect([thing])
    except RestrictedError as error:
        direct: set[Any] = set(error.restricted_objects)
        holders = {getattr(each, "campaign", each) for each in direct}
        found = [
            Dependent(
                each._meta.verbose_name, str(each), each.get_absolute_url(), each not in direct
            )
            for each in holders
        ]
        return sorted(found, key=lambda each: (each.kind, each.name, each.url))
    return []


def require_no_dependents(thing: Model) -> None:
    if found := dependents(thing):
        names = listed([f'the {each.kind} "{each.name}"' for each in found[:5]], len(found))
        raise InputError(f'"{thing}" is needed by {names}. Change or delete what needs it first.')


def confirm_delete(
    request: HttpRequest,
    thing: Model,
    delete: Callable[[Any], None],
    goes: Sequence[str],
    then: str,
    stays: str = "",
) -> HttpResponse:
    """The whole view. `goes` lists what is deleted with the thing, and `then` names a route."""
    refusal, name = None, str(thing)
    if request.method == "POST":
        try:
            delete(thing)
        except InputError as error:
            refusal = error
        else:
            messages.success(request, f'"{name}" was deleted.')
            return redirect(then)
    context = {
        "thing": thing,
        "kind": thing._meta.verbose_name,
        "dependents": dependents(thing),
        "goes": goes,
        "stays": stays,
        "refusal": refusal,
    }
    return render(request, "parts/delete.html", context, status=409 if refusal else 200)
