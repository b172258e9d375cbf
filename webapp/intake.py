"""How large a body the web server takes, decided from the headers alone.

Waitress spools a whole body to disk before the application sees the request, so a limit in a
view would come too late.
"""

import json
import logging
from copy import copy
from importlib import import_module
from typing import Any

from django.conf import settings
from django.contrib.auth import get_user
from django.db import Error, connections
from django.http import HttpRequest, parse_cookie
from django.template.loader import render_to_string
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.utilities import RequestEntityTooLarge

from engine.facade.basics import describe_size
from webapp.api.access import bearer_secret
from webapp.api.validation import MOST_JSON_BYTES, ROOT, too_large
from webapp.jobs.outage import RETRY_AFTER_SECONDS
from webapp.teams.hashing import digest
from webapp.teams.models import Membership

log = logging.getLogger(__name__)

ANYONES_BYTES = MOST_JSON_BYTES
"""Up to this size a body is taken from anyone, and the application answers."""


def guard_bodies() -> None:
    """Make every waitress server of this process ask who is sending before it spools."""
    HTTPChannel.parser_class = _Parser


class _Refusal:
    """One of waitress's errors, in words for people and, under the API's root, in its shape."""

    def __init__(self, status: str, message: str, as_json: bool) -> None:
        self.status, self.message, self.as_json = status, message, as_json

    def to_response(self, ident: str | None = None) -> tuple[str, list[tuple[str, str]], bytes]:
        if not self.as_json:
            page = render_to_string("refused.html", {"message": self.message})
            return self.status, [("Content-Type", "text/html; charset=utf-8")], page.encode()
        headers = [("Content-Type", "application/json")]
        if self.status.startswith("401"):
            headers.append(("WWW-Authenticate", "Bearer"))
        if self.status.startswith("503"):
            headers.append(("Retry-After", str(RETRY_AFTER_SECONDS)))
        errors = [{"field": None, "message": self.message}]
        return self.status, headers, json.dumps({"errors": errors}).encode()


class _Parser(HTTPRequestParser):
    _why = ("413 Content Too Large", "")
    adj: Any
    error: Any

    def parse_header(self, header_plus: bytes) -> None:
        super().parse_header(header_plus)
        most, self._why = self._allowance()
        self.adj = copy(self.adj)
        self.adj.max_request_body_size = most + 1  # Waitress refuses this size itself.

    def received(self, data: bytes) -> int:
        consumed: int = super().received(data)
        if isinstance(self.error, RequestEntityTooLarge):
            self.error = _Refusal(*self._why, as_json=self._is_for_api())
        if self.error:
            # Or waitress would invite the body that it has just refused, and spool it.
            self.expect_continue = False
        return consumed

    def _allowance(self) -> tuple[int, tuple[str, str]]:
        """The most bytes that this sender may send, and the answer to any more."""
        upload = settings.MOST_UPLOAD_BYTES, ("413 Content Too Large", too_large())
        if not self.chunked and self.content_length <= ANYONES_BYTES:
            return upload
        little = min(ANYONES_BYTES, settings.MOST_UPLOAD_BYTES)
        try:
            sender = self._sender()
        except Error as error:
            log.warning("An upload was refused, as the database is away: %s", error)
            return little, ("503 Service Unavailable", "The database is away. Try again soon.")
        finally:
            connections.close_all()  # No request ends in this thread to do it.
        if sender and sender.may_edit:
            return upload
        rule = f"Only an analyst or an owner may send over {describe_size(little)}."
        if sender:
            return little, ("403 Forbidden", rule)
        return little, ("401 Unauthorized", f"{rule} Sign in, or send a valid token to the API.")

    def _sender(self) -> Membership | None:
        if self._is_for_api():
            secret = bearer_secret(self.headers.get("AUTHORIZATION", ""))
            return Membership.objects.filter(tokens__token_hash=digest(secret)).first()
        key = parse_cookie(self.headers.get("COOKIE", "")).get(settings.SESSION_COOKIE_NAME, "")
        if not key.isalnum():
            return None
        request = HttpRequest()
        request.session = import_module(settings.SESSION_ENGINE).SessionStore(key)
        return Membership.objects.filter(user=get_user(request).pk).first()

    def _is_for_api(self) -> bool:
        return f"{self.path}".startswith(f"/{ROOT.strip('/')}")
