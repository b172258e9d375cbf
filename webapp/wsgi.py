"""The WSGI application."""

import os
from importlib import import_module
from typing import Any

from django.core.exceptions import TooManyFieldsSent
from django.core.handlers.wsgi import WSGIRequest
from django.core.wsgi import get_wsgi_application


class Request(WSGIRequest):
    """Drops the parameters of a Content-Type that Django cannot work with.

    Given a charset, Django decodes the query with it before anything can answer an error, and
    it takes any codec for a charset, even rot13.
    """

    def __init__(self, environ: dict[str, Any]) -> None:
        try:
            super().__init__(environ)
            b"\xff".decode(self.encoding or "utf-8", "replace")  # as it will the fields of a form
        except (LookupError, ValueError, TooManyFieldsSent):
            vars(self).clear()
            bare = environ.get("CONTENT_TYPE", "").partition(";")[0]
            super().__init__(environ | {"CONTENT_TYPE": bare})


os.environ["DJANGO_SETTINGS_MODULE"] = "webapp.settings"
application = get_wsgi_application()
application.request_class = Request
import_module("webapp.intake").guard_bodies()  # It needs the models, which are only now ready.
