"""The one view of the API: token, rate, path, role and body, in that order, and then Ninja.

Ninja by itself answers an unknown path or method before it asks for a token, and not in JSON.
"""

import re

from django.contrib.auth.decorators import login_not_required
from django.http import HttpResponseBase, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt

from webapp.api.access import Call, admit
from webapp.api.errors import Refusal, respond
from webapp.api.validation import ROOT, screen


@csrf_exempt  # No cookie is ever looked at, so there is nothing to forge.
@login_not_required
@never_cache
def serve(request: Call) -> HttpResponseBase:
    try:
        return _answer(request)
    except Exception as error:
        return respond(request, error)


def _answer(request: Call) -> HttpResponseBase:
    # Its schemas take a second to build, which workers and commands should not have to wait for.
    from webapp.api.routes import resolver, schema

    path, method = request.path_info.removesuffix("/"), str(request.method)
    if path == f"{ROOT}openapi.json":
        if method not in ("GET", "HEAD"):
            raise _wrong_method(["get"])
        return JsonResponse(schema())

    request.auth = admit(request)
    match = resolver.resolve(path)
    operations = schema()["paths"][ROOT + re.sub(r"<\w+:(\w+)>", r"{\1}", match.route)]
    if method.lower() not in operations:
        raise _wrong_method(list(operations))
    if method != "GET" and not request.auth.may_edit:
        raise Refusal(403, "A viewer's token only reads. Use an analyst's or an owner's.")
    screen(request, operations[method.lower()])
    response: HttpResponseBase = match.func(request, **match.kwargs)
    return response


def _wrong_method(allowed: list[str]) -> Refusal:
    methods = ", ".join(allowed).upper()
    return Refusal(405, f"This path takes only {methods}.", headers={"Allow": methods})
