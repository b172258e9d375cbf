"""Saving, finding and deleting clients."""

import re
import unicodedata

from django.db import transaction

from engine.facade.basics import InputError
from webapp.clients.models import Client
from webapp.teams.models import Team

_COLOUR = re.compile(r"#?([0-9a-f]{6}|[0-9a-f]{3})")


@transaction.atomic
def save_client(client: Client) -> Client:
    client.name, client.colour = " ".join(client.name.split()), _colour(client.colour)
    if not client.name:
        raise InputError("Give the client a name.", field="name")
    if (twin := _namesake(client)) and twin.pk != client.pk:
        raise InputError(
            f'Your team already has a client called "{twin}". Choose another name.', field="name"
        )
    client.save()
    return client


@transaction.atomic
def find_or_save(client: Client) -> Client:
    """The team's client of that name, which is this one if it had none."""
    return _namesake(client) or save_client(client)


def delete_client(client: Client) -> None:
    """Its campaigns stay, with no client."""
    client.delete()


def _namesake(client: Client) -> Client | None:
    """It locks the team, so that two people cannot add one name at once."""
    team = Team.objects.select_for_update(no_key=True).get(pk=client.team_id)
    others = Client.objects.filter(team=team).defer("logo")
    return next((each for each in others if _key(each.name) == _key(client.name)), None)


def _key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _colour(typed: str) -> str:
    if not (typed := typed.strip().lower()):
        return ""
    if not (match := _COLOUR.fullmatch(typed)):
        raise InputError("Give the colour as a hex code, such as #1a5fb4.", field="colour")
    digits = match[1]
    return "#" + (digits if len(digits) == 6 else "".join(2 * digit for digit in digits))
