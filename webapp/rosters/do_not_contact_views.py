"""The team's do-not-contact list."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse


def index(request: HttpRequest, **path: Any) -> HttpResponse:
    raise Http404


def remove(request: HttpRequest, **path: Any) -> HttpResponse:
    raise Http404
