"""Every refusal and failure, as JSON of one shape."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.http import Http404, HttpRequest, JsonResponse
from ninja.errors import ValidationError
from pydantic import BaseModel, Field

from engine.facade.basics import InputError
from webapp.files.errors import storage_trouble
from webapp.jobs.quota import QueueFull

log = logging.getLogger(__name__)

_MOST_PROBLEMS = 20
_LONGEST_FIELD = 200


class Problem(BaseModel):
    field: str | None = Field(
        description="The field or parameter at fault, such as `k` or `include.3`, if there is one."
    )
    message: str


class Errors(BaseModel):
    errors: list[Problem]


class Refusal(Exception):
    """An answer other than 422, which is what an `InputError` gets."""

    def __init__(
        self,
        status: int,
        message: str,
        field: str | None = None,
        headers: dict[str, str] | None = None,
    ) -> None:
        super().__init__(message)
        self.status, self.field, self.headers = status, field, headers


def respond(request: HttpRequest, error: Any) -> JsonResponse:
    if isinstance(error, Refusal):
        return _json(error.status, [(error.field, str(error))], error.headers)
    if trouble := storage_trouble(error):
        return _json(trouble.status, [(None, str(trouble))])
    if isinstance(error, QueueFull):
        return _json(429, [(None, str(error))], {"Retry-After": "60"})
    if isinstance(error, InputError):
        return _json(422, [(error.field, str(error))])
    if isinstance(error, ValidationError):
        return _json(422, [_worded(each) for each in error.errors[:_MOST_PROBLEMS]])
    if isinstance(error, Http404):
        return _json(404, [(None, "There is no such path. /api/v1/openapi.json lists them all.")])
    log.error("%s %r failed", request.method, request.path, exc_info=error)
    return _json(500, [(None, "Seedwise hit an error of its own. Its log has the details.")])


def _worded(error: dict[str, Any]) -> tuple[str | None, str]:
    source, *place = error["loc"]
    if source in ("body", "form") and place[:1] == [source]:  # It names the view's argument.
        place = place[1:]
    message = {
        "missing": "This is required.",
        "extra_forbidden": "There is no such field. Check its spelling, or leave it out.",
    }.get(error["type"], error["msg"].removeprefix("Value error, ").rstrip(".") + ".")
    return ".".join(str(part) for part in place if part != "[key]") or None, message


def _json(
    status: int, problems: list[tuple[str | None, str]], headers: dict[str, str] | None = None
) -> JsonResponse:
    errors = [
        {"field": field and _echoed(field), "message": message} for field, message in problems
    ]
    return JsonResponse({"errors": errors}, status=status, headers=headers)


def _echoed(field: str) -> str:
    """An unknown field can be any text, and many JSON parsers reject half a surrogate pair."""
    return field[:_LONGEST_FIELD].encode(errors="replace").decode()


@contextmanager
def as_conflict(field: str | None = None) -> Iterator[None]:
    """For an operation that takes no fields, so that only the state of things can be at fault."""
    try:
        yield
    except InputError as error:
        raise Refusal(409, str(error), error.field or field) from error
