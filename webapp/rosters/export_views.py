"""A roster as a file or a printed report."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse


def download(request: HttpRequest, **path: Any) -> HttpResponse:
    raise Http404


def report(request: HttpRequest, **path: Any) -> HttpResponse:
    raise Http404
