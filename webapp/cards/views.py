"""The card, and the search for an account."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse


def card(request: HttpRequest, **path: Any) -> HttpResponse:
    raise Http404


def search(request: HttpRequest, **path: Any) -> HttpResponse:
    raise Http404


def safety_words(request: HttpRequest, **path: Any) -> HttpResponse:
    raise Http404
