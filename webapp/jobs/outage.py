"""Telling a database that is away from one that refuses, and what to do meanwhile."""

import logging
import sqlite3
import time
from collections.abc import Callable
from typing import Any, TypeVar

from django.conf import settings
from django.db import Error, InterfaceError, OperationalError, connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

log = logging.getLogger(__name__)

Value = TypeVar("Value")
View = Callable[[HttpRequest], HttpResponse]

RETRY_AFTER_SECONDS = 10
_MESSAGE = "Seedwise cannot reach its database just now. Try again in a moment."
# PostgreSQL's codes for a lost connection, a shutdown, a deadlock, too many connections,
# a lock that is held too long, a transaction left idle, and a server that has become a standby.
_PASSING = ("08", "57P", "40", "53300", "55P03", "25P03", "25006")


def is_outage(error: BaseException | None) -> bool:
    """Whether the same statement may well succeed later."""
    if not isinstance(error, Error):
        return False
    if isinstance(cause := error.__cause__, sqlite3.Error):
        return getattr(cause, "sqlite_errorname", "").startswith(("SQLITE_BUSY", "SQLITE_LOCKED"))
    if code := getattr(cause, "sqlstate", None):
        return bool(code.startswith(_PASSING))
    return isinstance(error, OperationalError | InterfaceError)


def patiently(action: Callable[[], Value]) -> Value:
    """Repeat `action` until the database is there for it. A transaction cannot be resumed."""
    told = False
    while True:
        try:
            return action()
        except Error as error:
            if not is_outage(error) or connection.in_atomic_block:
                raise
            if not told:
                log.warning("Waiting for the database: %s", error)
                told = True
        connection.close()
        time.sleep(min(settings.HEARTBEAT_SECONDS, 1))


def unavailable_in_outage(get_response: View) -> View:
    """Middleware that answers 503 in place of 500, where the database was to blame.

    Django and the API have by then made the exception into a response, so it watches the queries.
    """

    def respond(request: HttpRequest) -> HttpResponse:
        errors: list[Error] = []

        def watch(execute: Callable[..., Any], *query: Any) -> Any:
            try:
                return execute(*query)
            except Error as error:
                errors.append(error)
                raise

        with connection.execute_wrapper(watch):
            response = get_response(request)
        if response.status_code == 500 and (any(map(is_outage, errors)) or _is_cut_off()):
            return _unavailable(request)
        return response

    return respond


def _is_cut_off() -> bool:
    """Connecting and committing can fail too, and are no queries."""
    return connection.errors_occurred and not (connection.connection and connection.is_usable())


def _unavailable(request: HttpRequest) -> HttpResponse:
    headers = {"Retry-After": str(RETRY_AFTER_SECONDS), "Cache-Control": "no-store"}
    if request.path_info.startswith("/api/"):
        errors = [{"field": None, "message": _MESSAGE}]
        return JsonResponse({"errors": errors}, status=503, headers=headers)
    # Without the request, whose user is in the database.
    page = render_to_string("503.html", {"message": _MESSAGE})
    return HttpResponse(page, status=503, headers=headers)
