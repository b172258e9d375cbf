"""The operations, and the OpenAPI schema that describes them."""

from functools import cache
from typing import Any

from django.http import Http404
from django.urls.resolvers import RoutePattern, URLResolver
from ninja import NinjaAPI
from ninja.errors import HttpError, ValidationError
from ninja.operation import Operation

from webapp.api import campaigns, cards, clients, datasets, rosters, runs, scores, sharing, topics
from webapp.api.access import Token
from webapp.api.errors import Errors, respond
from webapp.api.validation import MOST_JSON_BYTES, MULTIPART, ROOT

_ERRORS = {
    400: "The body is malformed.",
    401: "The token is missing, wrong or revoked.",
    403: "The token is a viewer's, which only reads.",
    404: "Your team has no such thing.",
    405: "The path does not take this method.",
    409: "The thing's present state, or something that depends on it, does not allow this.",
    413: f"The body is too large. JSON may be up to {MOST_JSON_BYTES >> 20} MiB.",
    415: f"Files must come as {MULTIPART}.",
    422: "A field is missing, unknown or wrong.",
    429: "The token has made too many requests this minute, or the team has too many jobs waiting.",
    500: "Seedwise hit an error of its own.",
    503: "The database or the bucket is away. Try again soon.",
    507: "The disk is full.",
}
_RETRY_AFTER = {"description": "The seconds to wait.", "schema": {"type": "integer"}}


class _Api(NinjaAPI):
    def get_openapi_operation_id(self, operation: Operation) -> str:
        """Generated clients name their methods by it, so a view's name is part of the API."""
        return operation.view_func.__name__


api = _Api(
    title="Seedwise",
    version="1",
    description="Push data, define and schedule campaigns, start runs and fetch their results. "
    "Make a token on your Account page. Lists come newest first.",
    auth=Token(),
    openapi_url=None,
    docs_url=None,
)
for _noun, _module in (
    ("datasets", datasets),
    ("topics", topics),
    ("clients", clients),
    ("campaigns", campaigns),
    ("runs", runs),
    ("scores", scores),
    ("rosters", rosters),
    ("accounts", cards),
    ("share links", sharing),
):
    api.add_router("", _module.router, tags=[_noun])
for _kind in (Exception, Http404, HttpError, ValidationError):
    api.add_exception_handler(_kind, respond)


@cache
def schema() -> dict[str, Any]:
    """Ninja's schema, with what the gate adds: the errors, and that no field may be unknown."""
    described = dict(api.get_openapi_schema(path_prefix=ROOT))
    errors = Errors.model_json_schema(ref_template="#/components/schemas/{model}")
    described["components"]["schemas"] |= {**errors.pop("$defs"), "Errors": errors}
    content = {"application/json": {"schema": {"$ref": "#/components/schemas/Errors"}}}
    for path, methods in described["paths"].items():
        for method, operation in methods.items():
            upload = operation.get("requestBody", {}).get("content", {}).get(MULTIPART)
            if upload:
                upload["schema"]["additionalProperties"] = False
            applies = {403: method != "get", 404: "{" in path, 415: upload}
            for status, description in _ERRORS.items():
                if applies.get(status, True):
                    operation["responses"][status] = {
                        "description": description,
                        "content": content,
                    }
            operation["responses"][429]["headers"] = {"Retry-After": _RETRY_AFTER}
    return described


resolver = URLResolver(RoutePattern(ROOT), api.urls[0])
