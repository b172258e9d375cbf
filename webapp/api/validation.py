"""Refuses what Ninja would ignore, misread or hand to a database that cannot store it."""

import json
import math
import re
from collections.abc import Collection
from typing import Any

from django.conf import settings
from django.core import exceptions
from django.http import HttpRequest, UnreadablePostError
from django.http.multipartparser import MultiPartParserError
from django.utils.datastructures import MultiValueDict

from engine.facade.basics import InputError, describe_size
from webapp.api.errors import Refusal

ROOT = "/api/v1/"
MOST_JSON_BYTES = 4 * 2**20
MULTIPART = "multipart/form-data"

_END_BYTES = 1024
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def screen(request: HttpRequest, operation: dict[str, Any]) -> None:
    """Check a request against its operation, as the OpenAPI schema describes it."""
    parameters = operation["parameters"]
    try:
        query = request.GET
    except exceptions.TooManyFieldsSent as error:
        raise Refusal(400, "The address has too many parameters.") from error
    _screen_fields(query, {p["name"]: p["schema"] for p in parameters if p["in"] == "query"})

    content = operation.get("requestBody", {}).get("content", {})
    if MULTIPART in content:
        _screen_upload(request, content[MULTIPART]["schema"]["properties"])
        return
    body = _json_of(request)
    if content and body is None:
        raise Refusal(400, "The body is empty. Send a JSON object, such as {}.")
    if body and not content:
        raise _unknown(next(iter(body)), ())


def too_large() -> str:
    most = describe_size(settings.MOST_UPLOAD_BYTES)
    return f"An upload may be up to {most}. Compress it, or export a smaller part."


def _json_of(request: HttpRequest) -> dict[str, Any] | None:
    """Whatever the content type says, since `curl -d` sends a wrong one."""
    if _length(request) > MOST_JSON_BYTES:
        raise Refusal(413, f"A JSON body may be up to {MOST_JSON_BYTES >> 20} MiB.")
    if not request.body:
        return None
    try:
        body = json.loads(request.body, object_pairs_hook=_without_repeats)
        if not isinstance(body, dict):
            raise Refusal(400, "The body must be a JSON object, in curly brackets.")
        for name, value in body.items():
            _screen_value(name, name)
            _screen_value(value, name)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise Refusal(400, f"The body is not JSON. {error}.") from error
    except UnicodeDecodeError as error:
        raise Refusal(400, "The body is not JSON in UTF-8.") from error
    except (ValueError, RecursionError) as error:
        raise Refusal(400, "The JSON nests too deeply, or has too long a number.") from error
    return body


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    values = {}
    for name, value in pairs:
        if name in values:
            raise _repeated(name)
        values[name] = value
    return values


def _screen_value(value: Any, field: str) -> None:
    if isinstance(value, str) and _UNSTORABLE.search(value):
        raise InputError("Text cannot hold a NUL character or half a surrogate pair.", field=field)
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError("A number cannot be NaN or infinite.", field=field)
    if isinstance(value, dict):
        value = [*value, *value.values()]
    if isinstance(value, list):
        for each in value:
            _screen_value(each, field)


def _screen_upload(request: HttpRequest, known: dict[str, Any]) -> None:
    if request.content_type != MULTIPART:
        raise Refusal(415, f"Send the file and its settings as {MULTIPART}.", "file")
    if _length(request) > settings.MOST_UPLOAD_BYTES:
        raise Refusal(413, too_large(), "file")
    try:
        texts, files = _whole_form(request)
    except exceptions.TooManyFilesSent as error:
        most = settings.DATA_UPLOAD_MAX_NUMBER_FILES
        raise Refusal(413, f"An upload may have up to {most} files.", "file") from error
    except (exceptions.RequestDataTooBig, exceptions.TooManyFieldsSent) as error:
        raise Refusal(413, "The fields are too large. Give each file a file name.") from error
    except (MultiPartParserError, UnreadablePostError, LookupError, ValueError) as error:
        raise Refusal(400, f"The body is not well-formed {MULTIPART}.") from error
    _screen_fields(texts, known)
    _screen_fields(files, known)
    for name, schema in known.items():
        takes_files = '"binary"' in json.dumps(schema)
        if takes_files and name in texts:
            raise InputError("Send this as a file, with a file name.", field=name)
        if not takes_files and name in files:
            raise InputError("Send this as text, not as a file.", field=name)


def _whole_form(request: HttpRequest) -> tuple[MultiValueDict[str, Any], MultiValueDict[str, Any]]:
    """Django makes do with a body that breaks off, which would lose posts without a word."""
    read, end = request.read, b""

    def read_and_remember(*size: Any) -> bytes:
        nonlocal end
        chunk = read(*size)
        end = (end + chunk[-_END_BYTES:])[-_END_BYTES:]
        return chunk

    vars(request)["read"] = read_and_remember
    texts, files = request.POST, request.FILES
    boundary = (request.content_params or {}).get("boundary")
    if f"--{boundary}--".encode() not in end:
        raise MultiPartParserError
    return texts, files


def _screen_fields(given: MultiValueDict[str, Any], known: dict[str, Any]) -> None:
    for name, values in given.lists():
        if name not in known:
            raise _unknown(name, known)
        if len(values) > 1 and known[name].get("type") != "array":
            raise _repeated(name)
        _screen_value([str(value) for value in values], name)  # A file gives its name.


def _length(request: HttpRequest) -> int:
    declared = request.META.get("CONTENT_LENGTH") or "0"
    if not re.fullmatch("[0-9]{1,30}", str(declared)):
        raise Refusal(400, "The Content-Length header is not a number of bytes.")
    return int(declared)


def _unknown(name: str, known: Collection[str]) -> InputError:
    choices = f"It takes {', '.join(known)}." if known else "Leave it out."
    return InputError(f"This request has no such field. {choices}", field=name)


def _repeated(name: str) -> InputError:
    return InputError("This is given more than once. Keep one.", field=name)
