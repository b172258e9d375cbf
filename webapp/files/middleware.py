"""The answer to a request that meets a full disk, or a bucket that is away."""

import shutil
import sys
import tempfile
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.core.signals import got_request_exception
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from webapp.files.errors import DiskFull, StorageError, storage_trouble
from webapp.files.spooling import LostBody, survive_full_disk

View = Callable[[HttpRequest], HttpResponse]


def explain_storage_trouble(get_response: View) -> View:
    survive_full_disk()
    # Unlike `process_exception`, it also hears of middleware, where a form's files are first read.
    got_request_exception.connect(_note)

    def respond(request: HttpRequest) -> HttpResponse:
        if _lacks_room(request):
            return _refusal(request, DiskFull())
        response = get_response(request)
        trouble = vars(request).get("storage_trouble")
        return _refusal(request, trouble) if trouble else response

    return respond


def _note(request: HttpRequest | None, **signal: Any) -> None:
    if request is not None and (trouble := storage_trouble(sys.exception())):
        vars(request)["storage_trouble"] = trouble


def _lacks_room(request: HttpRequest) -> bool:
    """Django is about to copy the body, and would starve the database if it filled the disk."""
    if isinstance(request.META.get("wsgi.input"), LostBody):
        return True
    length = str(request.META.get("CONTENT_LENGTH", ""))
    return (
        request.content_type == "multipart/form-data"
        and length.isdecimal()
        and len(length) < 20
        and settings.FILE_UPLOAD_MAX_MEMORY_SIZE < int(length) <= settings.MOST_UPLOAD_BYTES
        and int(length) > shutil.disk_usage(tempfile.gettempdir()).free
    )


def _refusal(request: HttpRequest, trouble: StorageError) -> HttpResponse:
    if request.path_info.startswith("/api/"):
        errors = [{"field": None, "message": str(trouble)}]
        return JsonResponse({"errors": errors}, status=trouble.status)
    is_htmx_form = "HX-Request" in request.headers and request.method == "POST"
    # Without the request, since the database may be of no use just now.
    page = render_to_string("files/trouble.html", {"trouble": trouble, "in_place": is_htmx_form})
    if is_htmx_form:  # htmx shows only an answer that says all is well.
        swap = {"HX-Retarget": "#main", "HX-Reselect": "#main", "HX-Reswap": "outerHTML"}
        return HttpResponse(page, headers=swap)
    return HttpResponse(page, status=trouble.status)
