"""The runs or campaigns that a query string names."""

import re

from django.db.models import QuerySet
from django.http import HttpRequest

from engine.facade.basics import InputError
from webapp.teams.access import OwnedModel, team_of

_ID = re.compile(r"[0-9]{1,18}")


class NotFoundError(InputError):
    """Another team's thing looks just as if it did not exist."""


def picked(
    request: HttpRequest, among: QuerySet[OwnedModel], least: int, most: int
) -> list[OwnedModel]:
    """The team's things that the parameter named after their model gives, oldest first."""
    noun = str(among.model._meta.model_name)
    given = request.GET.getlist(noun)
    if not all(_ID.fullmatch(each) for each in given):
        raise InputError(
            f"This address names a {noun} by something that is not its number. It may have been "
            f"cut short or mistyped. Tick the {noun}s again."
        )
    ids = {int(each) for each in given}
    if not least <= len(ids) <= most:
        wanted = f"exactly {most}" if least == most else f"from {least} to {most}"
        raise InputError(f"Tick {wanted} {noun}s to compare. You picked {len(ids) or 'none'}.")
    found = list(among.filter(team=team_of(request), pk__in=ids).order_by("pk"))
    if missing := ids - {thing.pk for thing in found}:
        raise NotFoundError(
            f"Your team has no {noun} {min(missing)}. It may have been deleted, or belong to "
            "another team."
        )
    return found


def ticked(request: HttpRequest, name: str) -> list[int]:
    """Ids that only keep boxes ticked from page to page, so that a bad one is just dropped."""
    return [int(each) for each in request.GET.getlist(name) if _ID.fullmatch(each)]
