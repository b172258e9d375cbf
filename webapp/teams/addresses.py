"""The addresses of links that are passed on by hand."""

from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse

from webapp.teams import mail
from webapp.teams.environment import THIS_MACHINE


def address_of(request: HttpRequest, route: str, token: str) -> str:
    """With no public address, the best guess is the one that the link's maker uses."""
    path = reverse(route, args=[token])
    return mail.absolute(path) if settings.PUBLIC_URL else request.build_absolute_uri(path)


def shown_once(request: HttpRequest, route: str, token: str) -> dict[str, object]:
    """The context of `teams/secret.html`."""
    address = address_of(request, route, token)
    return {"secret": address, "only_here": urlsplit(address).hostname in THIS_MACHINE}
