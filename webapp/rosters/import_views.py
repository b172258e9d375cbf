"""Statuses, fees and notes from a sheet."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse


def import_sheet(request: HttpRequest, **path: Any) -> HttpResponse:
    raise Http404
